// The cost of htvi: a step beside a Verlet step, and its garbage.
import { GCProfiler } from "node:v8";
import * as kepler from "../generated/kepler.js";
import { inTurn, type Row } from "./timing.js";

const [STEPS, H] = [1_000_000, 0.0125];

function collectionsDuring(work: () => void): number {
  const profiler = new GCProfiler();
  profiler.start();
  work();
  return profiler.stop().statistics.length;
}

export function implicitRow(): Row {
  const [htvi, verlet] = [kepler.htvi4({ h: H }), kepler.verlet({ h: H })];
  const steps = inTurn(
    () => htvi.step(STEPS),
    () => verlet.step(STEPS),
  );
  const collections = collectionsDuring(() => htvi.step(10 * STEPS));
  return {
    work: "htvi 4, Kepler, 1e6 steps",
    peer: "our verlet",
    ...steps,
    note: `${collections} collections in 1e7 steps`,
  };
}
