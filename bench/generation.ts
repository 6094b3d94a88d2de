import { example, runScript } from "./modules.js";
import type { Contest, Measured } from "./timing.js";

function generationTimes(...specs: [object, object]): Measured {
  const [own, theirs] = JSON.parse(runScript("generate.ts", JSON.stringify(specs))) as [number, number];
  return { own, theirs, ratio: own / theirs, note: "with all checks" };
}

const htvi = (name: string, h: number): object =>
  example(name, { methods: { htvi6: { method: "htvi", order: 6, h } } });

export const GENERATION: readonly Contest[] = [
  {
    work: "generating htvi 6, outer solar system",
    peer: "the same for Kepler",
    measure: () => generationTimes(htvi("outer-solar-system", 400), htvi("kepler", 0.0125)),
  },
];
