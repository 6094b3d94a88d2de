// See docs/performance.md. Each argument is a pattern, and only the rows whose work or peer matches one are measured.
import { cpus } from "node:os";
import { table } from "../generator/report/text.js";
import { COMPLETION } from "./completion.js";
import { EXAMPLES } from "./examples.js";
import { GENERATION } from "./generation.js";
import { GROWTH } from "./growth.js";
import { OPTIMIZERS } from "./optimizers.js";
import { PRODUCTS } from "./products.js";
import { RATTLE } from "./rattle.js";
import { REFUSALS } from "./refusals.js";
import { SWEEPS } from "./sweeps.js";
import { TAYLOR } from "./taylor.js";
import type { Contest, Measured } from "./timing.js";
import { VERLET } from "./verlet.js";

const CONTESTS: readonly Contest[] = [
  ...TAYLOR,
  ...VERLET,
  ...RATTLE,
  ...OPTIMIZERS,
  ...COMPLETION,
  ...PRODUCTS,
  ...GROWTH,
  ...SWEEPS,
  ...GENERATION,
  ...EXAMPLES,
  ...REFUSALS,
];

function amount(value: number, unit: Measured["unit"]): string {
  if (Number.isNaN(value)) return "-";
  if (unit) return unit === "bytes" ? `${Math.round(value / 1e6)} MB` : String(value);
  const [scale, name] = value >= 1 ? [1, "s"] : value >= 1e-3 ? [1e3, "ms"] : [1e6, "µs"];
  return `${(value * scale).toPrecision(3)} ${name}`;
}

function cells({ work, peer, target }: Contest, { own, theirs, ratio, unit, note = "" }: Measured): string[] {
  const verdict = target === undefined ? "" : `${target}${ratio > target ? " missed" : ""}`;
  const shown = Number.isNaN(ratio) ? "-" : ratio.toFixed(ratio < 0.1 && ratio > 0 ? 3 : 2);
  return [work, amount(own, unit), peer, amount(theirs, unit), shown, verdict, note];
}

const patterns = process.argv.slice(2).map((pattern) => new RegExp(pattern, "i"));
const chosen = CONTESTS.filter(
  ({ work, peer }) => patterns.length === 0 || patterns.some((pattern) => pattern.test(`${work}, ${peer}`)),
);
if (chosen.length === 0) {
  console.error(`No row matches. The rows are:\n${table(CONTESTS.map(({ work, peer }) => [work, peer]))}`);
  process.exit(2);
}

console.log(`Node ${process.versions.node}, ${cpus()[0]?.model}\n`);
const rows = [["Work", "Ours", "Peer", "Theirs", "Ratio", "At most", ""]];
for (const contest of chosen) {
  if (process.stderr.isTTY) console.error(`${rows.length} of ${chosen.length}: ${contest.work}`);
  rows.push(cells(contest, await contest.measure()));
}
console.log(table(rows, ""));
