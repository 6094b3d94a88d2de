import { readFileSync } from "node:fs";
import { parse } from "yaml";
import { generate } from "../generator/index.js";
import { inTurn, type Row } from "./timing.js";

function generation(name: string, h: number): () => void {
  const spec = parse(readFileSync(new URL(`../specs/${name}.yaml`, import.meta.url), "utf8")) as object;
  return () => void generate({ ...spec, methods: { htvi6: { method: "htvi", order: 6, h } } });
}

export function generationRow(): Row {
  const times = inTurn(generation("outer-solar-system", 400), generation("kepler", 0.0125), 3);
  return { work: "generating htvi 6, solar system", peer: "the same for Kepler", ...times, note: "with all checks" };
}
