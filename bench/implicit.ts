// The cost of htvi: a step beside a Verlet step, its garbage, and the time to generate it.
import { readFileSync } from "node:fs";
import { GCProfiler } from "node:v8";
import { parse } from "yaml";
import * as kepler from "../generated/kepler.js";
import { generate } from "../generator/index.js";
import { inTurn, type Row } from "./timing.js";

const [STEPS, H] = [1_000_000, 0.0125];

function collectionsDuring(work: () => void): number {
  const profiler = new GCProfiler();
  profiler.start();
  work();
  return profiler.stop().statistics.length;
}

function generation(name: string): () => void {
  const spec = parse(readFileSync(new URL(`../specs/${name}.yaml`, import.meta.url), "utf8")) as object;
  return () =>
    void generate({ ...spec, methods: { htvi6: { method: "htvi", order: 6, h: name === "kepler" ? H : 400 } } });
}

export function implicitRows(): Row[] {
  const [htvi, verlet] = [kepler.htvi4({ h: H }), kepler.verlet({ h: H })];
  const steps = inTurn(
    () => htvi.step(STEPS),
    () => verlet.step(STEPS),
  );
  const collections = collectionsDuring(() => htvi.step(10 * STEPS));
  return [
    {
      work: "htvi 4, Kepler, 1e6 steps",
      peer: "our verlet",
      ...steps,
      note: `${collections} collections in 1e7 steps`,
    },
    {
      work: "generating htvi 6, solar system",
      peer: "the same for Kepler",
      ...inTurn(generation("outer-solar-system"), generation("kepler"), 3),
      note: "with all checks",
    },
  ];
}
