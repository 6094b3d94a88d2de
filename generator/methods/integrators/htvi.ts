// The Hamiltonian Taylor variational integrator of Schmitt, Shingel and Leok, as in Duruisseaux, Schmitt and Leok,
// Adaptive Hamiltonian Variational Integrators and Applications to Symplectic Accelerated Optimization.
import { z } from "zod";
import { gradient } from "../../calculus/gradient.js";
import { invariantForm } from "../../calculus/structure.js";
import { taylorCoefficients } from "../../calculus/taylor.js";
import { add, addAll, multiply, subtract } from "../../graph/arithmetic.js";
import { entrywise, innerProduct, opposite, zeros } from "../../graph/arrays.js";
import { constant, isStatic, ZERO, type Node } from "../../graph/node.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import type { Dynamics } from "../../spec/problem.js";
import { code, object, type Code } from "../code.js";
import { halves } from "../derivatives.js";
import { assign, type Kernel } from "../kernel.js";
import type { Method } from "../plan.js";
import type { Block } from "../storage.js";
import type { Workbench } from "../workbench.js";
import { fixedStepPlan, isCompensated, needsHamiltonian, orderOption, STEP_OPTIONS } from "./integrator.js";
import { gaussRule, lobattoRule, type Rule } from "./quadrature.js";

const OPTIONS = STEP_OPTIONS.extend({
  type: z.enum(["right"]).default("right"),
  order: orderOption(1, 24).default(4),
  quadrature: z.enum(["gauss", "lobatto"]).default("gauss"),
});

function blocks({
  storage,
  problem: { variables },
}: Workbench<Dynamics>): Record<"unknowns" | "change" | "shot", Block> {
  return {
    unknowns: storage.blockLike("unknown", variables),
    change: storage.blockLike("change", variables),
    shot: storage.blockLike("shot", halves(variables)[1]),
  };
}

const each = (combine: (a: Node, b: Node) => Node, a: readonly Node[], b: readonly Node[]): Node[] =>
  a.map((node, place) => entrywise([node, b[place]!], combine));
const dot = (a: readonly Node[], b: readonly Node[]): Node =>
  addAll(a.map((node, place) => innerProduct(node, b[place]!)));

/**
 * A Taylor series of degree r from (q0, u) ends at the momentum P, and one of degree r + 1 at the position q0 + Q. The
 * right discrete Hamiltonian is W = P.(q0 + Q) - h*sum(b*(p.dH/dp - H)), over the quadrature nodes on the series. With
 * d = q1 - q0, the step makes S = W - q1.P stationary in u, and has p1 - p0 = -dS/dq0 at fixed d.
 */
function stationaryKernel(bench: Workbench<Dynamics>, name: string, degree: number, rule: Rule): Code {
  const { problem, result, h } = bench;
  const { unknowns, change, shot } = bench.shared(blocks);
  const [[coordinates, momenta], [moves, pushes]] = [halves(problem.variables), halves(unknowns.parts)];
  const start = [...coordinates, ...shot.parts];
  const rates = replace(problem.rates, pairUp(momenta, shot.parts));
  const coefficients = taylorCoefficients({ variables: start, rates, time: problem.time }, degree + 1);
  const increments = (span: Node, positionDegree: number): Node[] =>
    start.map((variable, place) => {
      const terms = coefficients
        .slice(1, 1 + (place < coordinates.length ? positionDegree : degree))
        .map((row) => row[place]!);
      const horner = (...entries: Node[]): Node =>
        entries.reduceRight((inner, entry) => multiply(span, add(entry, inner)), ZERO);
      return terms.length === 0 ? zeros(variable.shape) : entrywise(terms, horner);
    });

  const lagrangian = subtract(dot(momenta, halves(problem.rates)[0]), problem.hamiltonian!);
  const samples = rule.nodes.map((node, place) => {
    const span = multiply(constant(node), h);
    // A node at the end takes the end's own position, of the higher degree.
    const state = each(add, start, increments(span, node === 1 ? degree + 1 : degree));
    const [value] = replace(
      [lagrangian],
      pairUp([...problem.variables, problem.time], [...state, add(problem.time, span)]),
    );
    return multiply(constant(rule.weights[place]!), value!);
  });
  const [shifts, gains] = halves(increments(h, degree + 1));
  const action = subtract(
    dot(each(add, shot.parts, gains), each(subtract, shifts, moves)),
    multiply(h, addAll(samples)),
  );
  const [byPosition, byShot] = halves(gradient(action, start));
  const [moved, kicked] = [each(add, moves, byShot), byPosition.map(opposite)];
  const improve: Kernel = {
    name: `${name}Iteration`,
    summary: [
      `One round of the fixed point of ${name}. The unknowns are d = q1 - q0 and u - p0, for a shooting momentum u.`,
      `The Taylor series from (q0, u) ends at (q0 + Q, P), with degree ${degree + 1} for Q and ${degree} for P.`,
      `S = P.(Q - d) - h*sum(b*(p.dH/dp - H)), over ${rule.nodes.length} quadrature nodes, is the discrete Hamiltonian less q1.P.`,
      "The step solves dS/du = 0 and P = p0 - dS/dq0.",
    ].join("\n"),
    steps: [
      assign(shot.parts, each(add, momenta, pushes)),
      assign([...change.parts, ...result.parts], [...moved, ...kicked, ...moved, ...each(subtract, kicked, gains)]),
    ],
  };
  return object({ improve, unknowns: code`instance.w.${unknowns.whole}`, change: code`instance.w.${change.whole}` });
}

export const htvi: Method<Dynamics> = {
  id: "htvi",
  summary: "Hamiltonian Taylor variational integrator: any order, implicit, symplectic",
  options: OPTIONS,
  objection: needsHamiltonian,
  plan(bench, request) {
    const { type, order, quadrature, ...options } = request.options(OPTIONS);
    const rule = quadrature === "gauss" ? gaussRule(Math.ceil(order / 2)) : lobattoRule(Math.ceil(order / 2) + 1);
    const [, momenta] = halves(bench.problem.variables);
    const atRest = pairUp(
      momenta,
      momenta.map(({ shape }) => zeros(shape)),
    );
    const integration = {
      comment: `The Hamiltonian Taylor variational integrator of order ${order}, from the ${type} discrete Hamiltonian. Implicit and symplectic.`,
      variant: `${type} order ${order} ${quadrature}`,
      claims: { order, symplectic: true },
      // The momenta p.(A*q + a) of affine symmetries, by the discrete Noether theorem.
      keeps: (invariant: Node) =>
        /linear$/.test(invariantForm(invariant) ?? "") && isStatic(replace([invariant], atRest)[0]!),
    };
    const kernel = stationaryKernel(bench, request.exportName, order - 1, rule);
    return fixedStepPlan(
      bench,
      request,
      options,
      integration,
      code`variational(instance, ${kernel}, ${isCompensated(options, order)})`,
    );
  },
};
