import { z } from "zod";
import { constant, isConstant, type Node } from "../../graph/node.js";
import { sameNodes } from "../../graph/indices.js";
import { entry, flag, positive } from "../../spec/schema.js";
import { code, type Code } from "../code.js";
import {
  integrated,
  manifoldKind,
  type Curvature,
  type ManifoldKind,
  type Retractions,
  type Structure,
} from "./kind.js";
import {
  grassmann,
  orthogonal,
  rigidMotions,
  rotations,
  stiefel,
  unitary,
  unlessSquare,
  unlessTall,
} from "./orthonormal.js";
import {
  BOUNDED_CURVATURE,
  CONTINUATION,
  MATRIX_MANIFOLDS,
  PATH_FOLLOWING,
  SMOOTH_MANIFOLDS,
  STANDARD,
} from "./sources.js";

const unlessArray = (shape: readonly Node[]): string | undefined =>
  shape.length === 0 ? "an array, such as shape: 3" : undefined;
const unlessMatrix = (shape: readonly Node[]): string | undefined =>
  shape.length === 2 ? undefined : "the shape [m, n]";

/** For a manifold whose closed forms in the runtime share a name. */
function closedForms(name: string, retractions: Retractions): Curvature {
  return {
    retractions,
    exponential: code([`${name}Exponential`]),
    logarithm: code([`${name}Logarithm`]),
    carry: code([`${name}Carry`]),
  };
}

// On one column, the polar and QR factors are both the normalised vector.
const SPHERICAL = closedForms("sphere", {
  projection: () => code`sphereRetraction`,
  polar: () => code`sphereRetraction`,
  qr: () => code`sphereRetraction`,
});

function symmetry(sign: 1 | -1): Code {
  return code`wholly((form) => symmetricMatrices(form, ${sign}))`;
}

const euclidean = manifoldKind({
  id: "euclidean",
  summary: "Any values, of any shape",
  source: STANDARD,
  options: z.object({ symmetric: flag.optional(), skew: flag.optional() }),
  takesComplex: true,
  structure({ shape, options: { symmetric, skew }, placement: { declaration } }) {
    if (!symmetric && !skew) return { layout: code`euclidean` };
    if (symmetric && skew) throw declaration.error("Only 0 is both symmetric and skew.", "Keep one of the two.");
    if (unlessSquare(shape))
      throw declaration.error("Only a square matrix can be symmetric or skew.", "Give it a shape such as [n, n].");
    return { layout: symmetry(skew ? -1 : 1), equations: skew ? "skew" : "symmetric" };
  },
});

function plane(id: string, summary: string, sign: 1 | -1): ManifoldKind {
  return {
    id,
    summary,
    source: STANDARD,
    takesComplex: true,
    misfit: unlessSquare,
    structure: () => ({ layout: symmetry(sign) }),
  };
}

const oblique = manifoldKind({
  id: "oblique",
  summary: "Matrices whose columns, or rows, each have norm 1",
  source: MATRIX_MANIFOLDS,
  options: z.object({ unit: z.enum(["columns", "rows"]).default("columns") }),
  takesComplex: true,
  misfit: unlessMatrix,
  structure: ({ options }) => ({
    layout: options.unit === "rows" ? code`unitRows` : code`unitColumns`,
    equations: `unit ${options.unit}`,
    curvature: SPHERICAL,
  }),
});

const symplecticStiefel = manifoldKind({
  id: "symplectic-stiefel",
  summary: "2n by 2k matrices with X'*J*X = J",
  source: "Yamada and Sato, Conjugate Gradient Methods for Optimization Problems on Symplectic Stiefel Manifold",
  options: z.object({ rho: positive.default(0.5) }),
  misfit: (shape) =>
    unlessTall(shape) || shape.some((extent) => isConstant(extent) && extent.value % 2)
      ? "the shape [2*n, 2*k] with k <= n"
      : undefined,
  structure: ({ options }) => ({
    layout: code`wholly((form) => symplecticStiefel(form, ${options.rho}))`,
    curvature: {
      retractions: { cayley: () => code`differenced(symplecticCayley)` },
      ...integrated(code`symplecticAcceleration`),
    },
  }),
});

function factored(height: Node): Structure {
  return {
    height,
    equations: "factors",
    layout: code`wholly((form${isConstant(height) ? code`` : code`, sizes`}) => factoredRank(form, ${height}))`,
    curvature: {
      retractions: { svd: () => code`differenced(truncatedFactors)` },
      ...integrated(code`factoredAcceleration`),
    },
  };
}

const fixedRank = manifoldKind({
  id: "fixed-rank",
  summary: "Matrices of a given rank",
  source: `The embedded geometry, as in ${CONTINUATION}`,
  options: z.object({ rank: entry, factored: flag.optional() }),
  misfit: unlessMatrix,
  structure({ shape, options, placement }) {
    if (!options.rank) throw placement.entry.error("fixed-rank needs a rank.", 'Add one, as in "rank: 2".');
    const rank = placement.extent(options.rank);
    const extents = options.factored ? placement.declaration.get("shape")!.list().map(placement.extent) : shape;
    if (isConstant(rank) && extents.some((extent) => isConstant(extent) && extent.value < rank.value))
      throw options.rank.error("The rank is more than the matrix has rows or columns.", "Give a lower one.");
    if (options.factored) return factored(extents[0]!);
    return {
      rank,
      layout: code`wholly((form${isConstant(rank) ? code`` : code`, sizes`}) => fixedRank(form, ${rank}))`,
      curvature: {
        retractions: { svd: () => code`differenced(truncatedMove)` },
        ...integrated(code`fixedRankAcceleration`),
      },
    };
  },
});

export const MANIFOLDS: readonly ManifoldKind[] = [
  euclidean,
  plane("symmetric", "Symmetric or Hermitian matrices", 1),
  plane("skew", "Skew-symmetric or skew-Hermitian matrices", -1),
  {
    id: "sphere",
    summary: "Arrays of norm 1",
    source: MATRIX_MANIFOLDS,
    takesComplex: true,
    misfit: unlessArray,
    structure: () => ({ layout: code`oneSphere`, curvature: SPHERICAL }),
  },
  oblique,
  stiefel,
  grassmann,
  rotations,
  orthogonal,
  unitary,
  rigidMotions,
  {
    id: "essential",
    summary: "3 by 3 matrices with the singular values 1, 1 and 0",
    source: PATH_FOLLOWING,
    misfit: (shape) => (sameNodes(shape, [constant(3), constant(3)]) ? undefined : "the shape [3, 3]"),
    structure: () => ({
      layout: code`wholly(essential)`,
      curvature: {
        retractions: { svd: () => code`differenced(essentialMove)` },
        ...integrated(code`essentialAcceleration`),
      },
    }),
  },
  symplecticStiefel,
  {
    id: "positive-definite",
    summary: "Symmetric or Hermitian matrices with positive eigenvalues",
    source: BOUNDED_CURVATURE,
    takesComplex: true,
    misfit: unlessSquare,
    structure: () => ({
      layout: code`wholly(positiveDefinite)`,
      curvature: closedForms("definite", { quadratic: () => code`definiteRetraction` }),
    }),
  },
  {
    id: "positive",
    summary: "Positive numbers, of any shape",
    source: BOUNDED_CURVATURE,
    structure: () => ({
      layout: code`wholly(positiveEntries)`,
      curvature: closedForms("positive", { exponential: () => code`positiveExponential` }),
    }),
  },
  {
    id: "hyperbolic",
    summary: "Vectors on the hyperboloid, whose last entry is sqrt(1 + the sum of the others' squares)",
    source: SMOOTH_MANIFOLDS,
    misfit: (shape) => (shape.length === 1 ? undefined : "a vector, such as shape: 3"),
    structure: () => ({
      layout: code`wholly(hyperbolic)`,
      curvature: closedForms("hyperbolic", { exponential: () => code`hyperbolicExponential` }),
    }),
  },
  fixedRank,
  {
    id: "simplex",
    summary: "Positive numbers whose sum is 1",
    source: STANDARD,
    misfit: unlessArray,
    structure: () => ({
      layout: code`wholly(simplex)`,
      curvature: closedForms("simplex", { softmax: () => code`simplexRetraction` }),
    }),
  },
];
