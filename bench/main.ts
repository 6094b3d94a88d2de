// See docs/performance.md.
import { cpus } from "node:os";
import { table } from "../generator/cli/terminal.js";
import { implicitRow } from "./implicit.js";
import { solarRows } from "./solar.js";

const milliseconds = (seconds: number): string => (Number.isNaN(seconds) ? "-" : `${(1000 * seconds).toFixed(0)} ms`);

console.log(`Node ${process.versions.node}, ${cpus()[0]?.model}\n`);
const measured = [...solarRows(console.error), implicitRow()];
// Last, because loading the generator through tsx detaches a buffer, and V8 then checks every access to a typed array.
measured.push((await import("./generation.js")).generationRow());
const rows = measured.map(({ work, own, peer, theirs, ratio, note }) => [
  work,
  milliseconds(own),
  peer,
  milliseconds(theirs),
  Number.isNaN(ratio) ? "-" : ratio.toFixed(2),
  note,
]);
console.log(table([["Work", "Time", "Peer", "Time", "Ratio", ""], ...rows], ""));
