// Symmetric multistep methods for M*q'' = F(q, t). The coefficients of order 8 are Quinlan and Tremaine's.
import { z } from "zod";
import { code, list, object } from "../code.js";
import { palindrome, COMPOSITIONS } from "./coefficients.js";
import { velocityAndForce } from "./constrained/rattle.js";
import { lagrangeBasis, gaussRule } from "./quadrature.js";
import { inSection } from "./sources.js";
import { splitting } from "./splitting.js";
import { needsConstantMass, stepMethod, type Stepping } from "./stepping.js";
import { totalOf } from "./numbers.js";

/** The sum of alpha[j]*q[n + j] is h^2 times that of beta[j]*F[n + j]/denominator. Each lists up to its middle. */
const SETS = {
  sy8b: { alpha: [1, 0, 0, -0.5, -1], beta: [0, 192481, 6582, 816783, -156812], denominator: 120960 },
  sy8: { alpha: [1, -2, 2, -1, 0], beta: [0, 17671, -23622, 61449, -50516], denominator: 12096 },
  sy8c: { alpha: [1, -1, 0, 0, 0], beta: [0, 13207, -8934, 42873, -33812], denominator: 8640 },
  sy4: { alpha: [1, -2, 2], beta: [0, 7, -2], denominator: 6 },
};
type SetName = keyof typeof SETS;

/** Central differences of the coordinates, by their number on each side. */
const DIFFERENCES: Record<number, number[]> = { 2: [8 / 12, -1 / 12], 4: [672 / 840, -168 / 840, 32 / 840, -3 / 840] };

/** The quotient of a polynomial by z - 1. */
function deflated(coefficients: readonly number[]): number[] {
  return coefficients.slice(1).map((_, j) => totalOf(coefficients.slice(j + 1)));
}

/** Row j has the weights of the forces at 0 to k in the integral of (1 - s)*F(j + s) over s from 0 to 1. */
function startingWeights(k: number): number[] {
  const [points, { nodes, weights }] = [[...Array(k + 1).keys()], gaussRule(k)];
  return points
    .slice(0, k)
    .flatMap((j) =>
      points.map((i) => totalOf(nodes.map((s, at) => weights[at]! * (1 - s) * lagrangeBasis(points, i, j + s)))),
    );
}

export const multistep = stepMethod({
  id: "multistep",
  summary: "Symmetric multistep methods: order 4 or 8 from one force for each step; not symplectic, yet with no drift",
  source: inSection("XV.1"),
  options: z.object({
    order: z
      .number()
      .refine((order) => order === 4 || order === 8, "Give 4 or 8")
      .optional(),
    coefficients: z.enum(Object.keys(SETS) as SetName[]).optional(),
  }),
  objection: needsConstantMass,
  stepping(problem, options, request) {
    const name = options.coefficients ?? (options.order === 4 ? "sy4" : "sy8b");
    const { alpha, beta, denominator } = SETS[name];
    const order = 2 * (alpha.length - 1);
    if (order !== (options.order ?? order))
      throw request.entry.get("order")!.error(`${name} has order ${order}.`, 'Remove "order" or "coefficients".');
    const differences = DIFFERENCES[order / 2]!;
    const tables = {
      alpha: list(deflated(deflated(palindrome(alpha)))),
      beta: list(palindrome(beta).map((each) => each / denominator)),
      momenta: list(differences.map((_, j) => totalOf(differences.slice(j)))),
      starting: list(startingWeights(order)),
    };
    const starter = splitting(
      problem,
      "",
      "",
      COMPOSITIONS.get(order === 4 ? "kahan-li-6-9" : "sofroniou-spaletta-10-35")!,
    );
    const build: Stepping["build"] = (bench, setup) => {
      const { stepper } = starter.build(bench, { name: `${setup.name}Starter`, compensated: false });
      const scheme = object({ ...velocityAndForce(bench), ...tables, compensated: setup.compensated });
      return { stepper: code`symmetricMultistep(frame, ${stepper}, ${scheme})`, explicit: true, isSerial: true };
    };
    return {
      title: `The symmetric multistep method ${name}`,
      variant: name,
      order,
      symplectic: false,
      // Its formula is, but a turn of direction starts it anew.
      symmetric: false,
      keeps: () => false,
      againstChange: "it needs earlier states at even steps",
      build,
    };
  },
});
