// The modified Hamiltonian of backward error analysis. Along its flow, the integral of p.q' - H over k steps is the sum
// of their discrete Lagrangians. So H = p.q' - d(action)/dt, as in Skeel and Hardy, Practical Construction of Modified
// Hamiltonians. The h^m term of k steps is a polynomial of degree m in k, so m steps give its derivative exactly.
import { z } from "zod";
import { PathExpansion } from "../../calculus/taylor.js";
import { add, addAll, multiply, subtract } from "../../graph/arithmetic.js";
import { constant, ZERO, type Node } from "../../graph/node.js";
import { dot, halves, plus, powerSeries, scaled, zerosLike, type Tuple } from "../../graph/tuples.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { code, object } from "../code.js";
import { assign } from "../kernel.js";
import type { Export } from "../plan.js";
import type { Workbench } from "../workbench.js";
import { needsHamiltonian, orderOption, type Stepping } from "./stepping.js";

export const MODIFIED_OPTIONS = z.object({ modifiedHamiltonian: orderOption(0, 10).optional() });

/** A part of a step with one stage, which lies at these shares of the part's change. */
export interface Stage {
  readonly share: number;
  readonly atCoordinates: number;
  readonly atMomenta: number;
}

/** p.dH/dp - H */
export function lagrangianAlongFlow({ variables, rates, hamiltonian }: Dynamics): Node {
  return subtract(dot(halves(variables)[1], halves(rates)[0]), hamiltonian!);
}

/** `rows[m - 1]` is the h^m term of the change of the variables, and then of the action. */
function takeStage(
  problem: Dynamics,
  rows: readonly Tuple[],
  elapsed: number,
  { share, atCoordinates, atMomenta }: Stage,
): Tuple[] {
  const { variables, rates, time } = problem;
  const path = new PathExpansion([...rates, lagrangianAlongFlow(problem)], [...variables, time]);
  return rows.map((row, below) => {
    const change = scaled(constant(share), path.at(below));
    const [moves, kicks] = halves(change.slice(0, -1));
    const stage = plus(row.slice(0, -1), [
      ...scaled(constant(atCoordinates), moves),
      ...scaled(constant(atMomenta), kicks),
    ]);
    if (below + 1 < rows.length) path.extend([...stage, constant(below === 0 ? elapsed + atCoordinates * share : 0)]);
    return plus(row, change);
  });
}

/** Its terms from h^1 to h^degree. */
function corrections(problem: Dynamics, stages: readonly Stage[], degree: number): Node[] {
  const [, momenta] = halves(problem.variables);
  const terms: Node[][] = Array.from({ length: degree + 1 }, () => []);
  let [rows, elapsed]: [Tuple[], number] = [terms.map(() => [...zerosLike(problem.variables), ZERO]), 0];
  const binomial = (m: number, k: number): number => (k === 0 ? 1 : (binomial(m, k - 1) * (m - k + 1)) / k);
  for (let k = 1; k <= degree + 1; k++) {
    for (const stage of stages) [rows, elapsed] = [takeStage(problem, rows, elapsed, stage), elapsed + stage.share];
    rows.forEach((row, below) => {
      const excess = subtract(dot(momenta, row.slice(0, momenta.length)), row.at(-1)!);
      terms[below]!.push(multiply(constant(((-1) ** (k + 1) * binomial(below + 1, k)) / k), excess));
    });
  }
  const isSymmetric = stages.length > 1 || stages[0]!.atCoordinates === 0.5;
  return terms.map((each, power) => (isSymmetric && power % 2 === 1 ? ZERO : addAll(each))).slice(1);
}

export function modifiedHamiltonian(
  problem: Dynamics,
  request: MethodRequest,
  options: z.output<typeof MODIFIED_OPTIONS>,
  stages: readonly Stage[],
): Stepping["modified"] {
  const degree = options.modifiedHamiltonian;
  if (degree === undefined) return undefined;
  const changed = ["monitor", "adjoint"].find((key) => request.entry.get(key));
  const reason = needsHamiltonian(problem) ?? (changed && `it does not go with "${changed}"`);
  if (reason)
    throw request.entry
      .get("modifiedHamiltonian")!
      .key!.error(`There is no modified Hamiltonian here: ${reason}.`, "Remove it.");
  const build = ({ h, value }: Workbench<Dynamics>, name: string): Export => {
    const terms = corrections(problem, stages, degree);
    const kernel = {
      name: `${name}Modified`,
      summary: `Writes the modified Hamiltonian of ${name} to \`value\`.`,
      steps: [
        assign(
          [value],
          [
            add(
              problem.hamiltonian!,
              powerSeries(
                h,
                terms.map((term) => [term]),
                [ZERO],
              )[0]!,
            ),
          ],
        ),
      ],
      cold: true,
    };
    return {
      name: `${name}ModifiedHamiltonian`,
      comment: `The Hamiltonian whose flow ${name} follows with steps of h, up to its term in h^${degree}.`,
      signature: "(point: StateInput, h: number, parameters?: ParameterValues, t?: number, sizes?: Sizes): number",
      body: ({ kernels }) =>
        code`valueAt(instanceAt(model, ${object({ kernels })}, { point, parameters, t, h, sizes }), ${kernel})`,
    };
  };
  return { degree, export: build };
}
