// The averaged integrators of Schmitt, Properties of Hamiltonian Variational Integrators, section 2.3.2. H is a set of
// harmonic oscillators plus a potential V. The generating function is theirs, with the integral of V along their path.
import { z } from "zod";
import { trigonometricIntegral } from "../../../calculus/closed-form.js";
import { dependents } from "../../../calculus/forward.js";
import { Jacobian } from "../../../calculus/jacobian.js";
import { holdsAtSamples, samplesOf } from "../../../calculus/sample.js";
import { add, addAll, divide, multiply, negate, square, squareRoot, subtract } from "../../../graph/arithmetic.js";
import { entrywise, opposite, read, sum, tabulate, tabulateTerms } from "../../../graph/arrays.js";
import { compare, where } from "../../../graph/conditions.js";
import { sameNodes } from "../../../graph/indices.js";
import {
  constant,
  data,
  Depends,
  input,
  isArray,
  isStatic,
  named,
  reachable,
  ZERO,
  type Node,
} from "../../../graph/node.js";
import { apply } from "../../../graph/operations.js";
import { expand, fromMonomials } from "../../../graph/polynomial.js";
import { printNode } from "../../../graph/print.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import {
  dot,
  flatten,
  halves,
  minus,
  outerIndex,
  placeholders,
  plus,
  zerosLike,
  zipEntries,
  type Tuple,
} from "../../../graph/tuples.js";
import type { Entry } from "../../../spec/document.js";
import type { Dynamics, MethodRequest } from "../../../spec/problem.js";
import { entry } from "../../../spec/schema.js";
import type { Workbench } from "../../workbench.js";
import { gaussRule } from "../quadrature.js";
import { fromScheme, substituted, unknownsOf, type Scheme } from "../scheme.js";

import { needsHamiltonian, ofForms, orderOption, stepMethod, structureOf } from "../stepping.js";
import { slopesBy } from "./shared.js";
import { HAMILTONIAN_VARIATIONAL } from "../sources.js";

/** Below this angle the terms of an antiderivative cancel, and a rule of this many points is exact to rounding. */
const [SMALL_ANGLE, SMALL_POINTS] = [0.3, 8];
const HALF = constant(0.5);

const times = (a: Tuple, b: Tuple): Node[] => zipEntries([a, b], multiply);
const over = (a: Tuple, b: Tuple): Node[] => zipEntries([a, b], divide);
const ofEach = (a: Tuple, f: (entry: Node) => Node): Node[] => zipEntries([a], f);

function inverseMasses({ variables, rates }: Dynamics): Tuple | undefined {
  return new Jacobian(halves(rates)[0], halves(variables)[1]).diagonal;
}

function objection(problem: Dynamics): string | undefined {
  if (!problem.hamiltonian) return needsHamiltonian(problem);
  const [{ coupling, constantMass }, [, momenta]] = [structureOf(problem), halves(problem.variables)];
  if (coupling) return `${printNode(coupling)} ties coordinates to momenta`;
  const masses = constantMass ? inverseMasses(problem) : undefined;
  const drift = flatten(replace(halves(problem.rates)[0], pairUp(momenta, zerosLike(momenta))));
  const isPlain =
    masses &&
    !holdsAtSamples(flatten(masses), (entries) => entries.includes(0)) &&
    holdsAtSamples(drift, (entries) => entries.every((each) => each === 0));
  return isPlain ? undefined : "it needs a kinetic energy of the form sum(p^2/(2*m))";
}

/** Those that are written, or else those of each coordinate's own stiffness at the origin. */
function frequenciesOf(problem: Dynamics, request: MethodRequest, written: Entry | undefined): Tuple {
  const [q] = halves(problem.variables);
  if (written) {
    const entries = written.isList && q.length > 1 ? written.list() : q.map(() => written);
    return q.map(({ shape }, place) => {
      const value = entries.length === q.length ? request.formula(entries[place]!) : undefined;
      if (value && isStatic(value) && (!isArray(value) || sameNodes(value.shape, shape)))
        return isArray(value) ? value : tabulate(shape, [], () => value);
      throw written.error(
        "This does not give a frequency to each coordinate.",
        "Give one formula of the parameters for all, or a list with one for each.",
      );
    });
  }
  const slopes = new Jacobian(halves(problem.rates)[1].map(opposite), q).diagonalEntries();
  const stiffness = replace(slopes, pairUp([...q, problem.time], [...zerosLike(q), constant(problem.run.from)]));
  const samples = samplesOf(flatten(stiffness));
  if (samples.length > 0 && !samples.some((entries) => entries.every(Number.isFinite))) {
    throw request.entry.error(
      "The potential has no stiffness at the origin, so it shows no oscillator.",
      'Give "frequency".',
    );
  }
  return ofEach(times(stiffness, inverseMasses(problem)!), (squared) => squareRoot(apply("max", squared, ZERO)));
}

const cosines = (frequencies: Tuple, span: Node): Node[] =>
  ofEach(frequencies, (omega) => apply("cos", multiply(omega, span)));
/** sin(omega*t)/omega */
const sines = (frequencies: Tuple, span: Node): Node[] =>
  ofEach(frequencies, (omega) =>
    omega === ZERO
      ? span
      : where(compare("equal", omega, ZERO), span, divide(apply("sin", multiply(omega, span)), omega)),
  );

/** The integral of a potential along q*cos(omega*t) + v*sin(omega*t)/omega, and how it is found. */
function pathIntegral(
  { problem, h }: Workbench<Dynamics>,
  potential: Node,
  frequencies: Tuple,
  v: Tuple,
  points: number,
): [Node, string] {
  const [q] = halves(problem.variables);
  const along = (cosine: Tuple, sine: Tuple, time: Node): Node =>
    replace([potential], pairUp([...q, problem.time], [...plus(times(q, cosine), times(v, sine)), time]))[0]!;
  const byRule = (count: number): Node => {
    const [rule, k] = [gaussRule(count), outerIndex(constant(count))];
    const column = (key: "nodes" | "weights"): Node =>
      read(named(data(Float64Array.from(rule[key]), [count]), key), [k]);
    const span = multiply(column("nodes"), h);
    return multiply(
      h,
      sum(
        k,
        multiply(
          column("weights"),
          along(cosines(frequencies, span), sines(frequencies, span), add(problem.time, span)),
        ),
      ),
    );
  };
  const closed = (): Node | undefined => {
    const [omega, other] = new Set(
      frequencies.flatMap((part) => tabulateTerms(part.shape, [], (at) => read(part, at)).map(({ value }) => value)),
    );
    if (other || omega === ZERO || omega!.free.length > 0 || potential.depends & Depends.time) return undefined;
    const [cosine, sine, angle] = [input("cosine", Depends.other), input("sine", Depends.other), multiply(omega!, h)];
    const spread = (value: Node): Node[] => q.map((part) => entrywise([part], () => value));
    const integrand = along(spread(cosine), spread(divide(sine, omega!)), problem.time);
    const active = dependents(reachable([integrand]), [cosine, sine]);
    const terms = expand(integrand, (node) => active.has(node), 10_000).map(({ coefficient, factors }) => {
      const rest = new Map([...factors].filter(([factor]) => factor !== cosine && factor !== sine));
      const powers = [factors.get(cosine) ?? 0, factors.get(sine) ?? 0] as const;
      const isPolynomial = Math.min(...powers) >= 0 && ![...rest.keys()].some((factor) => active.has(factor));
      const area = isPolynomial ? trigonometricIntegral(...powers, angle) : undefined;
      return area && multiply(fromMonomials([{ coefficient, factors: rest }]), area);
    });
    if (terms.includes(undefined)) return undefined;
    return where(
      compare("less", apply("abs", angle), constant(SMALL_ANGLE)),
      byRule(SMALL_POINTS),
      divide(addAll(terms as Node[]), omega!),
    );
  };
  const exact = closed();
  return exact ? [exact, "from its antiderivative"] : [byRule(points), `by a Gauss rule of ${points} points`];
}

function averagedScheme(bench: Workbench<Dynamics>, isLagrangian: boolean, frequencies: Tuple, points: number): Scheme {
  const { problem, h } = bench;
  const [[q, p], lightness] = [halves(problem.variables), inverseMasses(problem)!];
  const stiffness = over(ofEach(frequencies, square), lightness);
  const [atRest] = replace([problem.hamiltonian!], pairUp(p, zerosLike(p)));
  const [v, pushes] = [placeholders("velocity", q), placeholders("push", p)];
  const [perturbation, how] = pathIntegral(
    bench,
    subtract(atRest!, multiply(HALF, dot(q, times(stiffness, q)))),
    frequencies,
    v,
    points,
  );
  const [byPosition, byVelocity] = slopesBy(perturbation, q, v);

  // The oscillators start with the momentum u = p0 + push, and change by `shift` and `gain`.
  const [cosine, sine, u] = [cosines(frequencies, h), sines(frequencies, h), plus(p, pushes)];
  const drop = ofEach(frequencies, (omega) =>
    negate(multiply(constant(2), square(apply("sin", multiply(multiply(HALF, omega), h))))),
  );
  const spring = times(stiffness, sine);
  const [shift, gain] = [plus(times(q, drop), times(v, sine)), minus(times(u, drop), times(spring, q))];
  // The derivative of the integral by q1 in type I, and by p1 in type II.
  const byEnd = isLagrangian ? over(byVelocity, sine) : over(times(byVelocity, lightness), cosine);
  const push = isLagrangian
    ? minus(times(byEnd, cosine), byPosition)
    : plus(byPosition, times(byEnd, spring)).map(opposite);
  const own = subtract(multiply(HALF, add(dot(u, shift), dot(gain, plus(q, shift)))), perturbation);
  const scheme = {
    summary: `The oscillators run from (q0, u) to ${isLagrangian ? "q1" : "p1"}. The rest of the potential is integrated along their path, ${how}.`,
    unknowns: unknownsOf(pushes, push, p),
    change: isLagrangian ? [...shift, ...minus(plus(push, gain), byEnd)] : [...plus(shift, byEnd), ...plus(push, gain)],
    action: () => (isLagrangian ? own : add(own, dot(plus(u, gain), byEnd))),
  };
  return substituted(scheme, pairUp(v, times(u, lightness)));
}

export const averaged = stepMethod({
  id: "averaged",
  summary: "Averaged generating function for oscillators with a perturbation: order 2, exact without the perturbation",
  source: HAMILTONIAN_VARIATIONAL,
  options: z.object({
    type: z.enum(["I", "II"]).default("I"),
    frequency: entry,
    points: orderOption(1, 64).default(16),
  }),
  objection,
  stepping(problem, { type, frequency, points }, request) {
    const frequencies = frequenciesOf(problem, request, frequency);
    return {
      ...fromScheme((bench) => averagedScheme(bench, type === "I", frequencies, points)),
      title: `The averaged integrator of type ${type}`,
      variant: `type ${type}`,
      order: 2,
      symplectic: true,
      symmetric: type === "I",
      againstPoincare: "the result is no oscillator",
      keeps: ofForms(),
    };
  },
});
