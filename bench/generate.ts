// Reads a list of specs, and generates each in turn for some rounds, with all checks. Prints the least seconds for each.
import { readFileSync } from "node:fs";
import { generate } from "../generator/index.js";
import { seconds } from "./timing.js";

const specs = JSON.parse(readFileSync(0, "utf8")) as object[];
const rounds = [1, 2, 3].map(() => specs.map((spec) => seconds(() => void generate(spec))));
console.log(JSON.stringify(specs.map((_, place) => Math.min(...rounds.map((times) => times[place]!)))));
