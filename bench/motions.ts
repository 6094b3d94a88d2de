// The problems that integrators are timed on, and a race against a peer on one of them.
import type { Integrator, IntegratorOptions } from "../templates/runtime/api/integrator.js";
import type { StateInput } from "../templates/runtime/declared.js";
import { example, load } from "./modules.js";
import type { Program } from "./peers.js";
import { inTurn, type Measured } from "./timing.js";

export interface Motion {
  readonly spec: object;
  /** What a peer reads before the parameters and the start. */
  readonly constants: readonly number[];
}

export interface MotionModule {
  method(options?: IntegratorOptions): Integrator;
  hamiltonian(state: StateInput): number;
}

const G = 2.95912208286e-4;

export const KEPLER: Motion = { spec: example("kepler"), constants: [] };
export const SOLAR_SYSTEM: Motion = { spec: example("outer-solar-system"), constants: [G] };

export function chain(n: number): Motion {
  const initial = { q: "[sin(i) for i in range(n)]", p: "zeros(n)" };
  return { spec: example("fpu-chain", { sizes: { n }, initial, run: { h: 0.05 } }), constants: [] };
}

/** Bodies at rest on a spiral. */
export function cluster(n: number): Motion {
  const changes = {
    sizes: { n },
    constants: { G },
    parameters: { m: "[1 + sin(i)/2 for i in range(n)]" },
    initial: { q: "[[10*cos(i), 10*sin(i), i/4] for i in range(n)]", p: "zeros(n, 3)" },
  };
  return { spec: example("outer-solar-system", changes), constants: [G] };
}

export function loadMotion<Module = MotionModule>({ spec }: Motion, method: string | object): Module {
  return load<Module>({ ...spec, methods: { method }, derivatives: [] });
}

/** The constants, the parameters, q and p. */
export function dataOf({ constants }: Motion, run: Integrator): number[] {
  const { parameters, state } = run.snapshot();
  return [constants, ...Object.values(parameters), state.q!, state.p!].flat().map(Number);
}

export interface Race {
  readonly motion: Motion;
  readonly method: string;
  readonly options: IntegratorOptions;
  readonly to: number;
  readonly peer: Program;
  /** The peer's step or tolerance. */
  readonly setting: number;
  readonly rounds?: number;
}

/** Our time includes making the integrator. */
export function race({ motion, method, options, to, peer, setting, rounds }: Race): Measured {
  const module = loadMotion(motion, method);
  const start = module.method(options);
  const [input, ends]: [number[], StateInput[]] = [[to, setting, ...dataOf(motion, start)], []];
  const own = (): void => {
    const run = module.method(options);
    run.advanceTo(to);
    ends[0] = run.state;
  };
  const theirs = (): number => {
    const output = peer(input);
    const half = (output.length - 1) / 2;
    if (half > 0) ends[1] = { q: output.slice(1, 1 + half), p: output.slice(1 + half) };
    return output[0]!;
  };
  const times = inTurn(own, theirs, rounds);
  const errors = ends.map((end) => Math.abs(module.hamiltonian(end) / start.energy() - 1).toExponential(1));
  return { ...times, note: `${start.backend}; energy error ${errors.join(" against ")}` };
}
