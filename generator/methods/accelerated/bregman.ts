// The Bregman Hamiltonian H = p*|r|^2/(2*t^(p + 1)) + C*p*t^(2*p - 1)*f(q), in a fictive time with dt = t^(1 - k)/k for
// k = pHat/p. Duruisseaux, Schmitt and Leok, Adaptive Hamiltonian Variational Integrators and Applications to Symplectic
// Accelerated Optimization, section 4.
import { z } from "zod";
import { gradient } from "../../calculus/gradient.js";
import { add, multiply, multiplyAll, negate, power, square } from "../../graph/arithmetic.js";
import { constant, Depends, input, ZERO, type Node } from "../../graph/node.js";
import { pairUp, replace } from "../../graph/rewrite.js";
import { hamiltonianMotion } from "../../spec/motion.js";
import type { Dynamics } from "../../spec/problem.js";
import { positive } from "../../spec/schema.js";
import { code, list, object, type Code } from "../code.js";
import { COMPOSITIONS } from "../integrators/coefficients.js";
import { poincareMotion } from "../integrators/monitor.js";
import { collected, madeExplicit, substituted } from "../integrators/scheme.js";
import { rightScheme } from "../integrators/variational/htvi.js";
import { accuracyOf } from "../integrators/variational/shared.js";
import { assign, type Kernel } from "../kernel.js";
import { optimizer, type Choices } from "../optimizers/plan.js";
import { Workbench } from "../workbench.js";
import { BREGMAN_OPTIONS, GLIDE_OPTIONS, gliding } from "./shared.js";
import { ADAPTIVE_ACCELERATION } from "../manifolds/sources.js";

const OPTIONS = BREGMAN_OPTIONS.extend({ pHat: positive.optional() });
type Bregman = Choices<z.output<typeof OPTIONS>>;

/**
 * The right Taylor variational integrator of degree 0, as the factors of its kick and its drift. Such a step sees only the
 * cost's gradient at its start, and treats all entries alike, so one entry with a linear cost stands for the problem.
 */
function deriveIncrements({ bench, options: { p, pHat = p, C } }: Bregman): Node[] {
  const [q, r, slope] = [input("q", Depends.coordinate), input("r", Depends.momentum), input("slope", Depends.other)];
  const time = input("t", Depends.time);
  const term = (factor: number, exponent: number, ...rest: Node[]): Node =>
    multiplyAll([constant(factor), power(time, constant(exponent)), ...rest]);
  const hamiltonian = add(term(p / 2, -p - 1, square(r)), term(C * p, 2 * p - 1, multiply(slope, q)));
  const plain: Dynamics = {
    ...bench.problem,
    ...hamiltonianMotion(hamiltonian, [q, r]),
    kind: "dynamics",
    time,
    invariants: new Map(),
    habitats: new Map(),
    events: [],
  };
  const { motion, timeMomentum } = poincareMotion(plain, () => term(p / pHat, 1 - pHat / p));
  const extended = new Workbench<Dynamics>({ ...plain, ...motion });
  const scheme = rightScheme(
    extended,
    accuracyOf({ order: 1, quadrature: "left" }, (degree) => degree + 1),
  );

  // The time's momentum acts on nothing else, so it is left out.
  const idle = scheme.unknowns.find(({ like }) => like === timeMomentum)!;
  const { change } = madeExplicit(
    substituted(
      { ...scheme, unknowns: scheme.unknowns.filter((unknown) => unknown !== idle) },
      new Map([[idle.guess, ZERO]]),
    ),
  )!;
  const [shift, tick, gain] = change as [Node, Node, Node];
  const values = replace(
    [tick, negate(gradient(gain, [slope])[0]!), gradient(shift, [r])[0]!],
    pairUp(
      [q, r, slope, timeMomentum, motion.variables[1]!, extended.h],
      [ZERO, ZERO, ZERO, ZERO, bench.time, bench.h],
    ),
  );
  return values.map((value) => collected(value, [bench.h, bench.time]));
}

/** The runtime's `BregmanSystem`. */
function systemOf(choices: Bregman): Code {
  const { bench, request, options } = choices;
  const labels = ["tick", "kick", "drift"];
  const block = bench.storage.block(
    "increments",
    labels.map((label) => input(label, Depends.other)),
  );
  const values = deriveIncrements(choices);
  const kernel: Kernel = {
    name: `${request.exportName}Increments`,
    summary:
      "A step of the right discrete Hamiltonian of the Bregman Hamiltonian, after the Poincaré transform:\nt += tick, momentum -= kick*gradient, and then point += drift*momentum.",
    formulas: labels.map((label, place) => [label, values[place]!]),
    steps: [assign(block.parts, values)],
  };
  return object({ kernel, increments: code`(w) => w.${block.whole}`, startTime: options.startTime, p: options.p });
}

function titleOf({ options: { p, pHat = p } }: Bregman, method: string): string {
  return `${method} for the Bregman dynamics of order ${p}${pHat === p ? "" : `, at the pace of order ${pHat}`}`;
}

export const bregmanHtvi = optimizer({
  id: "bregman-htvi",
  summary: "Accelerated: the Bregman dynamics by a Hamiltonian variational integrator, direct or adaptive",
  source: ADAPTIVE_ACCELERATION,
  options: OPTIONS,
  solving: (choices) =>
    gliding(
      choices,
      titleOf(choices, "A Hamiltonian Taylor variational integrator"),
      code`new BregmanGlide(landscape, ${systemOf(choices)})`,
    ),
});

export const bregmanSplitting = optimizer({
  id: "bregman-splitting",
  summary: "Accelerated: the Bregman dynamics by a symmetric splitting",
  source: ADAPTIVE_ACCELERATION,
  options: OPTIONS,
  solving(choices) {
    const { p, pHat = p } = choices.options;
    return gliding(
      choices,
      titleOf(choices, "A symmetric splitting"),
      code`new BregmanSplitting(landscape, ${systemOf(choices)}, ${pHat / p})`,
    );
  },
});

const CLONING_SETS: Readonly<Record<number, string>> = { 2: "halves", 4: "triple-jump-4", 6: "yoshida-6-7" };

export const bregmanCloning = optimizer({
  id: "bregman-cloning",
  summary: "Accelerated: the Bregman dynamics on two copies of the phase space, of order 2, 4 or 6",
  source: ADAPTIVE_ACCELERATION,
  options: OPTIONS.extend({
    order: z
      .number()
      .refine((order) => order in CLONING_SETS, "Give 2, 4 or 6")
      .default(2),
  }),
  solving(choices) {
    const { order } = choices.options;
    const shares = COMPOSITIONS.get(CLONING_SETS[order]!)!.weights.flatMap((half, place) =>
      place % 2 ? [] : [2 * half],
    );
    const glide = code`new BregmanCloning(landscape, ${systemOf(choices)}, ${list(shares)})`;
    return gliding(choices, titleOf(choices, `A splitting of order ${order} of a cloned phase space`), glide);
  },
});

export const nesterov = optimizer({
  id: "nesterov",
  summary: "Accelerated: Nesterov's gradient method",
  source: `Nesterov's method, as in ${ADAPTIVE_ACCELERATION}`,
  options: GLIDE_OPTIONS,
  solving: (choices) => gliding(choices, "Nesterov's accelerated gradient method", code`new NesterovGlide(landscape)`),
});
