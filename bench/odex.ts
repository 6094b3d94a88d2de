// odex from npm as a peer, with fields written by hand. Each reads what the native peer of the same problem reads.
import { createRequire } from "node:module";
import type { Program } from "./peers.js";

type Field = (t: number, y: number[]) => number[];

interface Solver {
  absoluteTolerance: number;
  relativeTolerance: number;
  maxSteps: number;
  solve(field: Field, from: number, start: number[], to: number): { y: number[]; xEnd: number };
}

const { Solver } = createRequire(import.meta.url)("odex") as { Solver: new (length: number) => Solver };

function solve(field: Field, start: number[], to: number, tolerance: number): number[] {
  const solver = new Solver(start.length);
  Object.assign(solver, { absoluteTolerance: tolerance, relativeTolerance: tolerance, maxSteps: 1e9 });
  const started = performance.now();
  const { y, xEnd } = solver.solve(field, 0, start, to);
  if (Math.abs(xEnd / to - 1) > 1e-12) throw new Error(`odex stopped at t = ${xEnd}.`);
  return [(performance.now() - started) / 1000, ...y];
}

export const odexKepler: Program = (input) => {
  const [to, tolerance, mu, ...start] = Array.from(input) as [number, number, number, ...number[]];
  const field: Field = (_, y) => {
    const squared = y[0]! * y[0]! + y[1]! * y[1]!;
    const pull = -mu / (squared * Math.sqrt(squared));
    return [y[2]!, y[3]!, pull * y[0]!, pull * y[1]!];
  };
  return solve(field, start, to, tolerance);
};

/** In positions and velocities. */
export const odexBodies: Program = (input) => {
  const [to, tolerance, G, ...data] = Array.from(input) as [number, number, number, ...number[]];
  const masses = data.splice(0, data.length / 7);
  const [attractions, half] = [masses.map((mass) => G * mass), 3 * masses.length];
  const massAt = (i: number): number => (i < half ? 1 : masses[Math.floor((i - half) / 3)]!);
  const field: Field = (_, state) => {
    const rate = state.slice();
    for (let i = 0; i < half; i++) {
      rate[i] = state[half + i]!;
      rate[half + i] = 0;
    }
    for (let i = 3; i < half; i += 3) {
      for (let j = 0; j < i; j += 3) {
        const x = state[i]! - state[j]!;
        const y = state[i + 1]! - state[j + 1]!;
        const z = state[i + 2]! - state[j + 2]!;
        const squared = x * x + y * y + z * z;
        const inverseCube = 1 / (squared * Math.sqrt(squared));
        const onFirst = attractions[j / 3]! * inverseCube;
        const onSecond = attractions[i / 3]! * inverseCube;
        rate[half + i]! -= onFirst * x;
        rate[half + i + 1]! -= onFirst * y;
        rate[half + i + 2]! -= onFirst * z;
        rate[half + j]! += onSecond * x;
        rate[half + j + 1]! += onSecond * y;
        rate[half + j + 2]! += onSecond * z;
      }
    }
    return rate;
  };
  const start = data.map((entry, i) => entry / massAt(i));
  const [time, ...end] = solve(field, start, to, tolerance);
  return [time!, ...end.map((entry, i) => entry * massAt(i))];
};
