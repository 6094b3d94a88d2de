// Whole calls of optimizers, beside Pymanopt, SciPy and fmin: the same data, start and bound on the gradient.
import { createRequire } from "node:module";
import type { OptimizerOptions, Result } from "../templates/runtime/api/optimizer.js";
import { normalNumbers } from "../templates/runtime/random.js";
import { peakMemory } from "./memory.js";
import { example, load } from "./modules.js";
import { bestOpenBlas, pythonPeer, SCIPY } from "./peers.js";
import { collectionsDuring, inTurn, seconds, type Contest, type Measured } from "./timing.js";

interface Module {
  method(options: OptimizerOptions): Result;
}

interface Case {
  /** Its function in the Python peer. */
  readonly name: string;
  readonly spec: object;
  readonly variable: string;
  readonly n: number;
  readonly k: number;
  readonly options: OptimizerOptions;
}

const PYMANOPT = "Install Pymanopt 2.2.1 for /usr/bin/python3, or put its source on PYTHONPATH";

/** As many as take about a tenth of a second, so that each side counts with the least of several. */
function runsFor(work: () => void): number {
  for (let spent = 0; spent < 0.5;) spent += seconds(work);
  return Math.min(Math.ceil(0.1 / seconds(work)), 1000);
}

/** Calls in a row, since one may be shorter than the clock can tell. */
function timeOfCall(work: () => void, count: number): number {
  const batch = Math.ceil(count / 20);
  const times = Array.from({ length: Math.ceil(count / batch) }, () =>
    seconds(() => {
      for (let call = 0; call < batch; call++) work();
    }),
  );
  return Math.min(...times) / batch;
}

function againstPython({ name, spec, variable, n, k, options }: Case, method: string, remedy: string): Measured {
  const module = load<Module>({ ...spec, methods: { method }, derivatives: [] });
  const start = module.method({ ...options, maxIterations: 0 }).point[variable] as Float64Array;
  const given = { tolerance: 1e-6, ...options, initial: { [variable]: start } };
  const result = module.method(given);
  const count = runsFor(() => void module.method(given));
  const data = Object.values(options.parameters ?? {}).flatMap((entries) => [...(entries as Float64Array)]);
  const peer = pythonPeer("optimizers.py", remedy, bestOpenBlas(), [name]);
  let answer: number[] = [];
  const times = inTurn(
    () => timeOfCall(() => void module.method(given), count),
    () => (answer = peer([n, k, Math.min(count + 1, 30), ...start, ...data]))[0]!,
    3,
  );
  const gap = Math.abs(result.cost - answer[1]!) / Math.max(Math.abs(result.cost), 1);
  if (result.status !== "converged" || gap > 1e-8)
    throw new Error(`${name} ends as ${result.status} at ${result.cost}, and the peer at ${answer[1]}.`);
  return { ...times, note: `${result.iterations} iterations against ${answer[3] ?? "-"}` };
}

/** A symmetric matrix with normal entries, whose eigenvalues lie between about -1.4 and 1.4. */
function randomSymmetric(n: number): Float64Array {
  const entries = new Float64Array(n * n).map(normalNumbers(2));
  return entries.map((entry, at) => (entry + entries[(at % n) * n + Math.floor(at / n)]!) / (2 * Math.sqrt(n)));
}

/** Each is that of 2n normal samples. */
function randomCovariances(count: number, n: number): Float64Array {
  const [random, stack] = [normalNumbers(3), new Float64Array(count * n * n)];
  for (let sample = 0; sample < count * 2 * n; sample++) {
    const x = Array.from({ length: n }, random);
    for (let at = 0; at < n * n; at++)
      stack[(sample % count) * n * n + at]! += (x[at % n]! * x[Math.floor(at / n)]!) / (2 * n);
  }
  return stack;
}

const RAYLEIGH = {
  sizes: { n: "runtime" },
  variables: { x: { manifold: "sphere", shape: "n" } },
  parameters: { A: { shape: ["n", "n"], symmetric: true } },
  minimize: "x'*A*x",
};

function rayleigh(n: number): Case {
  return {
    name: "rayleigh",
    spec: RAYLEIGH,
    variable: "x",
    n,
    k: 1,
    options: { parameters: { A: randomSymmetric(n) } },
  };
}

function brockett(n: number, k: number): Case {
  const options = { sizes: { k }, parameters: { A: randomSymmetric(n) } };
  return { name: "brockett", spec: example("brockett"), variable: "X", n, k, options };
}

function rotation(): Case {
  const A = Float64Array.of(0.8, 0.9, 0.3, 0.9, 0.6, 0.5, 0.1, 0.1, 0.95);
  return { name: "rotation", spec: example("wahba"), variable: "R", n: 3, k: 3, options: { parameters: { A } } };
}

function covariances(): Case {
  const options = { sizes: { n: 10, m: 20 }, parameters: { C: randomCovariances(20, 10) } };
  return { name: "covariances", spec: example("karcher-mean"), variable: "X", n: 10, k: 10, options };
}

function rosenbrock(n: number): Case {
  const spec = {
    sizes: { n: n > 2 ? "runtime" : n },
    variables: { x: "n" },
    minimize: "sum(100*(x[i + 1] - x[i]^2)^2 + (1 - x[i])^2 for i in range(n - 1))",
    initial: { x: "[where(i % 2 == 0, -1.2, 1) for i in range(n)]" },
  };
  // fmin stops at this bound, and has no option for another.
  return {
    name: "rosenbrock",
    spec,
    variable: "x",
    n,
    k: 1,
    options: { ...(n > 2 && { sizes: { n } }), tolerance: 1e-5 },
  };
}

type Descend = (cost: typeof rosenbrockByHand, start: number[], options: object) => { fx: number };

function rosenbrockByHand(x: number[], gradient: number[]): number {
  let cost = 0;
  gradient[0] = 0;
  for (let i = 0; i < x.length - 1; i++) {
    const bend = x[i + 1]! - x[i]! * x[i]!;
    const miss = 1 - x[i]!;
    cost += 100 * bend * bend + miss * miss;
    gradient[i]! -= 400 * x[i]! * bend + 2 * miss;
    gradient[i + 1] = 200 * bend;
  }
  return cost;
}

function againstFmin({ spec, n, options }: Case): Measured {
  const { conjugateGradient } = createRequire(import.meta.url)("fmin") as { conjugateGradient: Descend };
  const { method } = load<Module>({ ...spec, methods: { method: "lbfgs" }, derivatives: [] });
  const start = Array.from({ length: n }, (_, i) => (i % 2 ? 1 : -1.2));
  const given = { ...options, initial: { x: start } };
  const costs = [NaN, NaN];
  const own = (): void => void (costs[0] = method(given).cost);
  const theirs = (): void => void (costs[1] = conjugateGradient(rosenbrockByHand, start, { maxIterations: 1e6 }).fx);
  const [ownRuns, theirRuns] = [runsFor(own), runsFor(theirs)];
  const times = inTurn(
    () => timeOfCall(own, ownRuns),
    () => timeOfCall(theirs, theirRuns),
    5,
  );
  return { ...times, note: `costs ${costs.map((cost) => cost.toExponential(0)).join(" and ")}` };
}

/** A long run of a warm solver, whose inner iterations must leave no garbage. */
function collections({ spec, options }: Case, method: string): Measured {
  const module = load<Module>({ ...spec, methods: { method }, derivatives: [] });
  for (let round = 0; round < 5; round++) module.method(options);
  let evaluations = 0;
  const own = collectionsDuring(() => (evaluations = module.method(options).evaluations));
  return { own, theirs: NaN, ratio: NaN, unit: "count", note: `in ${evaluations} evaluations` };
}

/** With no tolerance, so that the test of convergence takes its memory too. */
function millionVariables(): Measured {
  const spec = {
    sizes: { n: "runtime" },
    variables: { x: "n" },
    minimize: "sum((x[i + 1] - x[i])^2 + x[i]^4 + (x[i] - sin(i))^2 for i in range(n - 1))",
    methods: ["lbfgs"],
  };
  return peakMemory(spec, "exports.lbfgs({ sizes: { n: 1e6 } }).status", 400e6);
}

function trustRegions(work: string, target: number, make: () => Case): Contest {
  return {
    work: `trust-regions, ${work}`,
    peer: "Pymanopt",
    target,
    measure: () => againstPython(make(), "trust-regions", PYMANOPT),
  };
}

export const OPTIMIZERS: readonly Contest[] = [
  trustRegions("the nearest rotation", 0.05, rotation),
  trustRegions("Rayleigh quotient, n = 100", 0.1, () => rayleigh(100)),
  trustRegions("Rayleigh quotient, n = 1,000", 1, () => rayleigh(1000)),
  trustRegions("Brockett cost, 100 x 5", 0.25, () => brockett(100, 5)),
  trustRegions("Brockett cost, 1,000 x 10", 1, () => brockett(1000, 10)),
  trustRegions("mean of twenty 10 x 10 covariances", 0.6, covariances),
  ...[2, 1000].flatMap((n): Contest[] => {
    const [work, target] = [`lbfgs, Rosenbrock in ${n.toLocaleString("en")} variables`, 0.3];
    return [
      { work, peer: "SciPy's L-BFGS-B", target, measure: () => againstPython(rosenbrock(n), "lbfgs", SCIPY) },
      { work, peer: "fmin's conjugate gradients", target, measure: () => againstFmin(rosenbrock(n)) },
    ];
  }),
  { work: "memory of lbfgs, a million variables", peer: "the limit", target: 1, measure: millionVariables },
  {
    work: "garbage collections, trust-regions on Brockett's cost",
    peer: "",
    measure: () => collections(brockett(300, 8), "trust-regions"),
  },
  { work: "garbage collections, lbfgs on Rosenbrock", peer: "", measure: () => collections(rosenbrock(1000), "lbfgs") },
];
