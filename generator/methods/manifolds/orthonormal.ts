// The manifolds of matrices with orthonormal columns.
import { z } from "zod";
import { add, subtract } from "../../graph/arithmetic.js";
import { normalize } from "../../graph/indices.js";
import { isConstant, ONE, type Node } from "../../graph/node.js";
import { code, type Code } from "../code.js";
import { integrated, manifoldKind, type Curvature, type ManifoldKind, type Retractions, type Setup } from "./kind.js";
import { LIE_GROUP_ACCELERATION, MATRIX_MANIFOLDS, PROJECTED_POLYNOMIALS } from "./sources.js";

export function unlessTall([n, k, more]: readonly Node[]): string | undefined {
  return !n || !k || more || (isConstant(n) && isConstant(k) && k.value > n.value)
    ? "the shape [n, k] with k <= n"
    : undefined;
}

export function unlessSquare(shape: readonly Node[]): string | undefined {
  return shape.length === 2 && shape[0] === shape[1] ? undefined : "the shape [n, n]";
}

/** `polynomial` makes the runtime's projected polynomial, from its degree and the projection. */
function orthonormalMoves(polynomial: Code, more: Retractions = {}): Pick<Curvature, "retractions" | "transports"> {
  return {
    retractions: {
      qr: () => code`qrRetraction`,
      polar: ({ polar }) => code`differenced(polarMove(${polar()}))`,
      cayley: () => code`differenced(cayleyMove)`,
      polynomial: ({ degree, polar }) => code`differenced(${polynomial}(${degree()}, ${polar()}))`,
      ...more,
    },
    transports: { implicit: code`implicitTransport` },
  };
}

function groupCurvature(n: Node, isComplex: boolean): Curvature {
  const isSmall = !isComplex && isConstant(n) && (n.value === 2 || n.value === 3);
  const exponential = isSmall ? code`smallTurn` : code`matrixExponential`;
  return {
    ...orthonormalMoves(code`groupPolynomial`),
    exponential: code`groupExponential(${exponential})`,
    logarithm: code`groupLogarithm(${isSmall ? code`smallTurnLogarithm` : code`unitaryLogarithm`})`,
    carry: code`groupCarry(${exponential})`,
  };
}

function group(id: string, summary: string, make: Code, takesComplex = false): ManifoldKind {
  return {
    id,
    summary,
    source: PROJECTED_POLYNOMIALS,
    takesComplex,
    misfit: unlessSquare,
    structure: ({ shape, isComplex }) => ({
      layout: code`wholly(${make})`,
      curvature: groupCurvature(shape[0]!, isComplex),
    }),
  };
}

const LOGARITHMS = {
  algebraic: code`algebraicLogarithm(plainTurn, matrixExponential)`,
  sylvester: code`algebraicLogarithm(sylvesterTurn, matrixExponential)`,
  "sylvester-cayley": code`algebraicLogarithm(sylvesterTurn, cayleyTransform)`,
  shooting: code`shootingLogarithm`,
  "p-shooting": code`reducedShootingLogarithm`,
  "geodesic-newton": code`newtonLogarithm(geodesicMiss, EXACT_CHART)`,
  "euclidean-newton": code`newtonLogarithm(euclideanMiss, EXACT_CHART)`,
  "geodesic-newton-cayley": code`newtonLogarithm(geodesicMiss, CAYLEY_CHART)`,
  "euclidean-newton-cayley": code`newtonLogarithm(euclideanMiss, CAYLEY_CHART)`,
};

const GRID = "Give a whole number from 2 to 100";
const STIEFEL_OPTIONS = z.object({
  metric: z.enum(["euclidean", "canonical"]).optional(),
  alpha: z.number().gt(-1, "Give a number above -1: below that there is no metric").optional(),
  logarithm: z.enum(Object.keys(LOGARITHMS) as (keyof typeof LOGARITHMS)[]).optional(),
  gridPoints: z.number().int(GRID).min(2, GRID).max(100, GRID).optional(),
});

function stiefelLogarithm({ options, placement }: Setup<z.output<typeof STIEFEL_OPTIONS>>, alpha: number): Code {
  const { logarithm = alpha === 0 ? "sylvester" : alpha < 0 ? "p-shooting" : "geodesic-newton", gridPoints } = options;
  const at = (key: string): ReturnType<typeof placement.declaration.get> => placement.declaration.get(key);
  if (/^(algebraic|sylvester)/.test(logarithm) && alpha !== 0)
    throw at("logarithm")!.error(
      `${logarithm} needs the canonical metric.`,
      'Add "metric: canonical", or use p-shooting.',
    );
  if (logarithm.endsWith("shooting")) return code`${LOGARITHMS[logarithm]}(${gridPoints ?? 4})`;
  if (gridPoints === undefined) return LOGARITHMS[logarithm];
  throw at("gridPoints")!.key!.error(
    `"gridPoints" does not apply to ${logarithm}.`,
    'Add "logarithm: p-shooting", or remove it.',
  );
}

export const stiefel = manifoldKind({
  id: "stiefel",
  summary: "Matrices with orthonormal columns",
  source: `${MATRIX_MANIFOLDS}; Zimmermann and Hüper, Computing the Riemannian Logarithm on the Stiefel Manifold: Metrics, Methods and Performance`,
  options: STIEFEL_OPTIONS,
  takesComplex: true,
  misfit: unlessTall,
  structure(setup) {
    const { metric, alpha = metric === "canonical" ? 0 : -0.5 } = setup.options;
    if (metric && alpha !== (metric === "canonical" ? 0 : -0.5))
      throw setup.placement.declaration
        .get("alpha")!
        .error(`This is not the ${metric} metric's alpha.`, "Give just one of the two.");
    return {
      layout: alpha === -0.5 ? code`wholly(stiefel)` : code`wholly((form) => stiefelWithMetric(form, ${alpha}))`,
      curvature: {
        ...orthonormalMoves(code`stiefelPolynomial`),
        ...integrated(code`stiefelAcceleration`),
        exponential: code`stiefelExponential`,
        logarithm: stiefelLogarithm(setup, alpha),
      },
    };
  },
});

export const grassmann: ManifoldKind = {
  id: "grassmann",
  summary: "Subspaces, each given by orthonormal columns that span it",
  source: `${MATRIX_MANIFOLDS}; ${PROJECTED_POLYNOMIALS}`,
  takesComplex: true,
  misfit: unlessTall,
  structure: () => ({
    layout: code`wholly(grassmann)`,
    curvature: {
      ...orthonormalMoves(code`grassmannPolynomial`, {
        "polynomial-qr": ({ degree }) => code`differenced(grassmannPolynomial(${degree()}, orthonormalFactor))`,
      }),
      exponential: code`grassmannExponential`,
      logarithm: code`grassmannLogarithm`,
      carry: code`grassmannCarry`,
    },
  }),
};

export const rotations = group("rotations", "Orthogonal matrices of determinant 1", code`rotations`);
export const orthogonal = group("orthogonal", "Square matrices with orthonormal columns", code`stiefel`);
export const unitary = group("unitary", "Square complex matrices with orthonormal columns", code`stiefel`, true);

export const rigidMotions: ManifoldKind = {
  id: "rigid-motions",
  summary: "A rotation with a translation beside it, with or without the row 0, ..., 0, 1 below",
  source: LIE_GROUP_ACCELERATION,
  misfit: ([rows, columns, more]) =>
    rows && columns && !more && columns !== ONE && (rows === columns || normalize(add(rows, ONE)) === columns)
      ? undefined
      : "the shape [n, n + 1] or [n + 1, n + 1], such as [4, 4]",
  structure: ({ shape }) => ({
    layout: code`rigidMotions`,
    curvature: groupCurvature(normalize(subtract(shape[1]!, ONE)), false),
  }),
};
