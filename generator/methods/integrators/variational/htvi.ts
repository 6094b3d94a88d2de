// The Hamiltonian Taylor variational integrators of Schmitt, Shingel and Leok, as in Duruisseaux, Schmitt and Leok,
// Adaptive Hamiltonian Variational Integrators and Applications to Symplectic Accelerated Optimization. The unknowns are
// the gaps between the step and a Taylor series. They are as small as the series' error, so few rounds find them.
import { z } from "zod";
import { expansionObjection, taylorCoefficients } from "../../../calculus/taylor.js";
import { add, subtract } from "../../../graph/arithmetic.js";
import { opposite } from "../../../graph/arrays.js";
import type { Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { dot, halves, minus, placeholders, plus, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import type { Workbench } from "../../workbench.js";
import { VERLET } from "../coefficients.js";
import { composedOf } from "../composition.js";
import { lagrangianAlongFlow } from "../modified-hamiltonian.js";
import { fromScheme, substituted, unknownsOf, type Scheme } from "../scheme.js";
import { adjointOf, needsHamiltonian, stepMethod, type Stepping } from "../stepping.js";
import { accuracyOf, integral, keepsMomenta, Shot, slopesBy, TAYLOR_OPTIONS, type Accuracy } from "./shared.js";
import { HAMILTONIAN_VARIATIONAL } from "../sources.js";

interface Series {
  readonly shift: Tuple;
  readonly gain: Tuple;
  /** h*sum(b*(p.dH/dp - H)) */
  readonly action: Node;
  readonly summary: string;
}

/** The series from the problem's variables. */
function seriesOf(bench: Workbench<Dynamics>, { degree, rule }: Accuracy): Series {
  const { problem, h } = bench;
  const [shot, lagrangian] = [new Shot(taylorCoefficients(problem, degree + 1)), lagrangianAlongFlow(problem)];
  const action = integral(bench, rule, (node, span, time) => {
    // A node at the end takes the end's own position, of the higher degree.
    const state = plus(problem.variables, [
      ...shot.shift(span, node === 1 ? degree + 1 : degree),
      ...shot.gain(span, degree),
    ]);
    return replace([lagrangian], pairUp([...problem.variables, problem.time], [...state, time]))[0]!;
  });
  const summary = `moves by Q to the momentum P, with degree ${degree + 1} for Q and ${degree} for P.\nA = h*sum(b*(p.dH/dp - H)) is its action, over ${rule.nodes.length} quadrature nodes.`;
  return { shift: shot.shift(h, degree + 1), gain: shot.gain(h, degree), action, summary };
}

export function rightScheme(bench: Workbench<Dynamics>, accuracy: Accuracy): Scheme {
  const [q, p] = halves(bench.problem.variables);
  const { shift, gain, action, summary } = seriesOf(bench, accuracy);
  const [gaps, pushes, held] = [placeholders("gap", q), placeholders("push", p), placeholders("held", p)];
  const end = plus(p, gain);
  // With d = Q + gap held fixed, P.(Q - d) changes as P.Q - P.gap does with the first P held.
  const total = add(dot(end, gaps), action);
  const [byPosition, byShot] = halves(
    replace(slopesBy(subtract(dot(held, shift), total), [...q, ...p])[0], pairUp(held, end)),
  );
  const [gap, kick] = [plus(gaps, byShot), byPosition.map(opposite)];
  const scheme = {
    summary: `The Taylor series from (q0, u) ${summary}\nThe right discrete Hamiltonian is P.(q0 + Q) - A. Less q1.P, it is stationary in u, and its derivative by q0 is p0.`,
    unknowns: unknownsOf([...gaps, ...pushes], [...gap, ...minus(kick, gain)], [...q, ...p]),
    change: [...plus(shift, gap), ...kick],
    action: () => total,
  };
  return substituted(scheme, pairUp(p, plus(p, pushes)));
}

function leftScheme(bench: Workbench<Dynamics>, accuracy: Accuracy): Scheme {
  const [q, p] = halves(bench.problem.variables);
  const { shift, gain, action, summary } = seriesOf(bench, accuracy);
  const [offsets, gaps, held] = [placeholders("offset", q), placeholders("gap", p), placeholders("held", p)];
  const [byShot, offset] = halves(
    replace(slopesBy(subtract(dot(held, shift), action), [...q, ...p])[0], pairUp(held, plus(p, gain, gaps))),
  );
  const kick = byShot.map(opposite);
  const scheme = {
    summary: `The Taylor series from (u, p0) ${summary}\nThe left discrete Hamiltonian is -p0.u - A. Plus p1.(u + Q), it is stationary in u, and its derivative by p0 is -q0.`,
    unknowns: unknownsOf([...offsets, ...gaps], [...offset, ...minus(kick, gain)], [...q, ...p]),
    change: [...plus(offset, shift), ...kick],
    action: () => add(dot(p, offsets), action),
  };
  return substituted(scheme, pairUp(q, plus(q, offsets)));
}

export const htvi = stepMethod({
  id: "htvi",
  summary: "Hamiltonian Taylor variational integrator: any order, symplectic; right, left or symmetric",
  source: `${HAMILTONIAN_VARIATIONAL}; Duruisseaux, Schmitt and Leok, Adaptive Hamiltonian Variational Integrators and Applications to Symplectic Accelerated Optimization`,
  options: TAYLOR_OPTIONS.extend({ type: z.enum(["right", "left", "symmetric"]).default("right") }),
  objection: (problem) => needsHamiltonian(problem) ?? expansionObjection(problem.rates),
  stepping(problem, { type, ...options }) {
    // A symmetric method has an even order, so its halves may have one less.
    const accuracy = accuracyOf(options, (degree) => (type === "symmetric" ? degree + 2 - (degree % 2) : degree + 1));
    const title = `The ${type} Hamiltonian Taylor variational integrator`;
    const stepping: Stepping = {
      ...fromScheme((bench) => (type === "left" ? leftScheme : rightScheme)(bench, accuracy)),
      title,
      variant: `${type} ${accuracy.variant}`,
      order: accuracy.order,
      symplectic: true,
      symmetric: false,
      keeps: keepsMomenta(problem),
    };
    // The adjoint of the right form is a left one.
    return type === "symmetric" ? composedOf(adjointOf(stepping), title, stepping.variant, VERLET) : stepping;
  },
});
