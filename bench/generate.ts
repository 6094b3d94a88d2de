// Reads a list of specs, and generates each in turn for some rounds. Prints the least seconds for each,
// and the length of its module.
import { readFileSync } from "node:fs";
import { generate } from "../generator/index.js";
import { seconds } from "./timing.js";

const { specs, verify } = JSON.parse(readFileSync(0, "utf8")) as { specs: object[]; verify: boolean };
const results = specs.map(() => ({ seconds: Infinity, bytes: 0 }));
for (let round = 0; round < 4; round++) {
  results.forEach((result, place) => {
    const time = seconds(() => void (result.bytes = Buffer.byteLength(generate(specs[place]!, { verify }).source)));
    result.seconds = Math.min(result.seconds, time);
  });
}
console.log(JSON.stringify(results));
