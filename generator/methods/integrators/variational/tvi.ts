// The Lagrangian Taylor variational integrators of Schmitt, Properties of Hamiltonian Variational Integrators, chapter 3.
// A series starts with the velocity of a shooting momentum, and p1 is the multiplier that ties its end to q1.
import { expansionObjection, taylorCoefficients } from "../../../calculus/taylor.js";
import { add, divide, multiply, negate, subtract } from "../../../graph/arithmetic.js";
import { constant, ONE, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { dot, halves, minus, placeholders, plus, scaled, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import type { Workbench } from "../../workbench.js";
import { fromScheme, substituted, unknownsOf, type Scheme } from "../scheme.js";
import { stepMethod } from "../stepping.js";
import { lagrangianObjection, lagrangianOf, NEEDS_LAGRANGIAN } from "./lagrangian.js";
import { accuracyOf, integral, keepsMomenta, Shot, slopesBy, TAYLOR_OPTIONS, type Accuracy } from "./shared.js";
import { HAMILTONIAN_VARIATIONAL } from "../sources.js";

function tviScheme(bench: Workbench<Dynamics>, { degree, rule }: Accuracy): Scheme {
  const { problem, h } = bench;
  const [[q, p], lagrangian] = [halves(problem.variables), bench.shared(lagrangianOf)];
  const shot = new Shot(taylorCoefficients(problem, degree + 1));
  const [shift, gain] = [shot.shift(h, degree + 1), shot.gain(h, degree)];
  const action = integral(bench, rule, (node, span, time) =>
    lagrangian.at(plus(q, node === 1 ? shift : shot.shift(span, degree)), shot.velocity(span, degree), time),
  );
  // The unknowns are u - p0, and p1 less the momentum at the end of the series.
  const [pushes, gaps, held] = [placeholders("push", p), placeholders("gap", p), placeholders("held", p)];
  const [kick, byShot] = halves(
    replace(slopesBy(subtract(action, dot(held, shift)), problem.variables)[0], pairUp(held, plus(p, gain, gaps))),
  );
  const gap = plus(gaps, lagrangian.mass(scaled(divide(ONE, h), byShot)));
  const scheme = {
    summary: `The Taylor series of degree ${degree + 1} from (q0, u) moves by Q. The discrete Lagrangian is h*sum(b*L), over ${rule.nodes.length} nodes on it.\nLess p1.Q, it is stationary in u, and its derivative by q0 is p1 - p0.`,
    unknowns: unknownsOf([...pushes, ...gaps], [...minus(kick, plus(gain, gap)), ...gap], [...p, ...p]),
    change: [...shift, ...kick],
    action: () => action,
  };
  return substituted(scheme, pairUp(p, plus(p, pushes)));
}

function symmetricScheme(bench: Workbench<Dynamics>, { degree, rule }: Accuracy): Scheme {
  const { problem, h } = bench;
  const [[q, p], lagrangian] = [halves(problem.variables), bench.shared(lagrangianOf)];
  const [last, tie, held] = ["last", "tie", "held"].map((label) => placeholders(label, p)) as [Node[], Node[], Node[]];
  const rows = taylorCoefficients(problem, degree);
  const forward = new Shot(rows);
  const shift = forward.shift(h, degree);
  const atEnd = pairUp([...q, ...p, problem.time], [...plus(q, shift), ...last, add(problem.time, h)]);
  const images = replace(rows.flat(), atEnd);
  const backward = new Shot(rows.map(({ length }) => images.splice(0, length)));
  const mix = (...terms: [number, Tuple][]): Node[] =>
    plus(...terms.map(([weight, tuple]) => scaled(constant(weight), tuple)));
  // The share of the forward series at a node. At an end, the series that starts there serves alone.
  const weightAt = (node: number): number => (node === 0 || node === 1 ? 1 - node : node);
  const action = integral(bench, rule, (node, span, time) => {
    const [weight, back] = [weightAt(node), multiply(constant(node - 1), h)];
    const moved = mix([weight, forward.shift(span, degree)], [1 - weight, plus(shift, backward.shift(back, degree))]);
    return lagrangian.at(
      plus(q, moved),
      mix([weight, forward.velocity(span, degree - 1)], [1 - weight, backward.velocity(back, degree - 1)]),
      time,
    );
  });
  const miss = plus(shift, backward.shift(negate(h), degree));
  const [kick, byFirst, byLast] = slopesBy(add(action, subtract(dot(tie, miss), dot(held, shift))), q, p, last);
  const [first, second, apart] = [byFirst, byLast, miss].map((each) =>
    lagrangian.mass(scaled(divide(ONE, h), each)),
  ) as [Node[], Node[], Node[]];

  // Newton's step for the leading terms: first = a*u0 + b*u1 + tie - p1, second = b*u0 + a*u1 - tie, apart = u0 - u1.
  const a = rule.nodes.reduce((total, node, place) => total + rule.weights[place]! * weightAt(node) ** 2, 0);
  const [pushes, lastPushes, ties, kicks] = ["push", "lastPush", "tiePush", "kick"].map((label) =>
    placeholders(label, p),
  ) as [Node[], Node[], Node[], Node[]];
  const mean = minus(minus(kick, kicks), plus(first, second));
  const [step, lastStep] = [mix([1, mean], [-0.5, apart]), mix([1, mean], [0.5, apart])];
  const improved = [
    plus(pushes, step),
    plus(lastPushes, lastStep),
    mix([1, ties], [1, second], [0.5 - a, step], [a, lastStep]),
    kick,
  ];
  const scheme = {
    summary: `Taylor series of degree ${degree} run from (q0, u0) to q1, and back from (q1, u1) to q0.\nThe discrete Lagrangian is h*sum(b*L), over ${rule.nodes.length} nodes on a blend of the two.`,
    unknowns: unknownsOf(
      [...pushes, ...lastPushes, ...ties, ...kicks],
      improved.flat(),
      improved.flatMap(() => p),
    ),
    change: [...shift, ...kick],
    action: () => action,
  };
  return substituted(
    scheme,
    pairUp(
      [...p, ...last, ...tie, ...held],
      [...plus(p, pushes), ...plus(p, lastPushes), ...mix([0.5, p], [1, ties]), ...plus(p, kicks)],
    ),
  );
}

export const tvi = stepMethod({
  id: "tvi",
  summary: "Lagrangian Taylor variational integrator: any order, symplectic",
  source: HAMILTONIAN_VARIATIONAL,
  options: TAYLOR_OPTIONS,
  objection: (problem) => lagrangianObjection(problem) ?? expansionObjection(problem.rates),
  stepping(problem, options) {
    const accuracy = accuracyOf(options, (degree) => degree + 1);
    // With straight lines and the trapezoid rule, it is Verlet's discrete Lagrangian.
    const symmetric = accuracy.variant === "degree 0 lobatto 2";
    return {
      ...fromScheme((bench) => tviScheme(bench, accuracy)),
      title: "The Lagrangian Taylor variational integrator",
      variant: accuracy.variant,
      order: symmetric ? 2 : accuracy.order,
      symplectic: true,
      symmetric,
      againstPoincare: NEEDS_LAGRANGIAN,
      keeps: keepsMomenta(problem),
    };
  },
});

export const symmetricTvi = stepMethod({
  id: "symmetric-tvi",
  summary: "Symmetric Lagrangian Taylor variational integrator: any even order, symplectic",
  source: HAMILTONIAN_VARIATIONAL,
  options: TAYLOR_OPTIONS.extend({
    degree: TAYLOR_OPTIONS.shape.degree.refine((degree) => degree !== 0, "Give a whole number from 1 up"),
    quadrature: TAYLOR_OPTIONS.shape.quadrature.unwrap().extract(["gauss", "lobatto"]).default("gauss"),
  }),
  objection: (problem) => lagrangianObjection(problem) ?? expansionObjection(problem.rates),
  stepping(problem, options) {
    const accuracy = accuracyOf(options, (degree) => degree + (degree % 2), 1);
    return {
      ...fromScheme((bench) => symmetricScheme(bench, accuracy)),
      title: "The symmetric Taylor variational integrator",
      variant: accuracy.variant,
      order: accuracy.order,
      symplectic: true,
      symmetric: true,
      againstPoincare: NEEDS_LAGRANGIAN,
      keeps: keepsMomenta(problem),
    };
  },
});
