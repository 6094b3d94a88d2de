// A comparison for a terminal.
import type { Comparison, Standing } from "../run/compare/compare.js";
import type { Trial } from "../run/compare/ladder.js";
import { duration, rounded, type Block } from "./document.js";
import { blocksAsText } from "./text.js";

const [COLUMNS, ROWS, LONGEST_NOTE] = [72, 14, 48];
export const MOST_PLOTTED = 10;

const letterOf = (place: number): string => String.fromCharCode(65 + place);

/** Those that are near enough to mean anything, and above 0, from coarse to fine. */
export function plotted({ trials }: Standing, { measure }: Comparison): Trial[] {
  const sizeOf = ({ setting }: Trial): number => Object.values(setting)[0]!;
  return trials
    .toSorted((a, b) => sizeOf(b) - sizeOf(a))
    .filter(({ error, seconds }) => seconds > 0 && error > 0 && (measure === "gradient" || error < 1));
}

/** Error against time on logarithmic axes, with a letter for each method. */
function sketch(comparison: Comparison): string {
  const points = comparison.methods.slice(0, MOST_PLOTTED).flatMap((standing, place) =>
    plotted(standing, comparison).map(({ seconds, error }) => ({
      x: Math.log10(seconds),
      y: Math.log10(error),
      letter: letterOf(place),
    })),
  );
  if (points.length === 0) return "";
  const [xs, ys] = [points.map(({ x }) => x), [...points.map(({ y }) => y), Math.log10(comparison.accuracy)]];
  const [left, right] = [Math.floor(Math.min(...xs)), Math.floor(Math.max(...xs)) + 1];
  const [top, bottom] = [Math.ceil(Math.max(...ys)), Math.floor(Math.min(...ys))];
  const decades = Math.ceil((top - bottom) / ROWS) || 1;
  const rowOf = (y: number): number => Math.round((top - y) / decades);
  const columnOf = (x: number): number => Math.round(((x - left) / (right - left)) * COLUMNS);
  const grid = Array.from({ length: rowOf(bottom) + 1 }, (_, row) =>
    new Array<string>(COLUMNS + 1).fill(row === rowOf(ys.at(-1)!) ? "." : " "),
  );
  for (const { x, y, letter } of points.toReversed()) grid[rowOf(y)]![columnOf(x)] = letter;
  let ticks = "";
  for (let x = left; x <= right; x++) ticks = ticks.padEnd(6 + columnOf(x)) + duration(10 ** x);
  const rows = grid.map((cells, row) => `${`1e${top - row * decades}`.padStart(5)} |${cells.join("")}`.trimEnd());
  return ["error", ...rows, `      +${"-".repeat(COLUMNS + 1)}`, ticks].join("\n");
}

function rowOf({ method, trials, best, note }: Standing, longestNote: number): string[] {
  const shown = best ?? trials.toSorted((a, b) => a.error - b.error)[0];
  const setting = Object.entries(shown?.setting ?? {}).map(([key, value]) => `${key} ${rounded(value)}`);
  const figures = shown ? [rounded(shown.error, 2), duration(shown.seconds), String(shown.steps)] : ["", "", ""];
  const remark = note && note.length > longestNote ? `${note.slice(0, longestNote)}...` : (note ?? "");
  return [method, setting.join(), ...figures, remark];
}

export function standingBlocks({ methods, measure, untried }: Comparison, isText: boolean): Block[] {
  const header = ["Method", "Setting", "Error", "Time", measure === "gradient" ? "Iterations" : "Steps", ""];
  const rows = [header, ...methods.map((each) => rowOf(each, isText ? LONGEST_NOTE : Infinity))];
  const letter = (place: number): string => (place > 0 && place <= MOST_PLOTTED ? letterOf(place - 1) : "");
  return [
    { table: isText ? rows.map((row, place) => [letter(place), ...row]) : rows, hasHeader: true },
    ...(untried.length > 0 ? [{ paragraph: `A larger --budget would try these too: ${untried.join("; ")}.` }] : []),
  ];
}

export function verdictOf({ recommendation, accuracy, methods }: Comparison): string {
  return recommendation
    ? `This reaches ${rounded(accuracy)} soonest, in ${duration(methods[0]!.best!.seconds)} on this machine, and passes its checks:`
    : `No method can be recommended for ${rounded(accuracy)}. The table says why; a larger --accuracy or --budget may help.`;
}

/** With each method only at its best order and options. */
export function leading(comparison: Comparison): Comparison {
  const isFirst = ({ id }: Standing, place: number, all: readonly Standing[]): boolean =>
    all.findIndex((other) => other.id === id) === place;
  return { ...comparison, methods: comparison.methods.filter(isFirst) };
}

export function comparisonText(whole: Comparison): string {
  const comparison = leading(whole);
  const code = sketch(comparison);
  const blocks = [
    { paragraph: comparison.description },
    ...standingBlocks(comparison, true),
    ...(code ? [{ code }] : []),
  ];
  // The entry is not indented, so that it can be pasted.
  const entry = comparison.recommendation ? `\n${comparison.recommendation}` : "";
  return blocksAsText([...blocks, { paragraph: verdictOf(comparison) }]) + entry;
}
