// Points as a figure, drawn by Observable Plot.
import * as Plot from "@observablehq/plot";
import { parseHTML } from "linkedom";
import { rounded, type Figure } from "./document.js";
import type { Point } from "./thinning.js";

/** They show on white and on black. */
const COLORS = "#3f6fd8 #e8742c #2a9d6f #d6456b #9467d6 #b8960c #2fa8c9 #9c6b4e #e377c2 #7f8896".split(" ");
const MARGINS = { marginLeft: 58, marginRight: 14, marginTop: 24, marginBottom: 38 };

export interface Line {
  readonly label?: string;
  readonly points: readonly Point[];
  /** Default: a line alone. */
  readonly style?: "dots" | "marked" | undefined;
}

export interface Axis {
  readonly label: string;
  readonly isLogarithmic?: boolean;
  readonly hasZero?: boolean;
}

export interface Chart extends Omit<Figure, "svg" | "legend"> {
  readonly x: Axis;
  readonly y: Axis;
  readonly lines: readonly Line[];
  /** Whether a unit is as long on both axes. */
  readonly isTrue?: boolean;
  /** A value of y to mark with a rule. */
  readonly level?: number;
}

interface Pen {
  moveTo(x: number, y: number): void;
  lineTo(x: number, y: number): void;
  closePath(): void;
}

/** Tenths of a pixel keep the page small. A path that closes at once shows as a dot, in a third of a circle's bytes. */
function curveOf(isDotted: boolean): Plot.CurveFunction {
  return (path: Pen) => {
    let isFirst = true;
    return {
      lineStart: () => void (isFirst = true),
      lineEnd: () => {},
      point(x: number, y: number) {
        path[isFirst || isDotted ? "moveTo" : "lineTo"](Math.round(10 * x) / 10, Math.round(10 * y) / 10);
        if (isDotted) path.closePath();
        isFirst = false;
      },
    };
  };
}

function rangeOf(values: readonly number[], { hasZero, isLogarithmic }: Axis): [number, number] {
  const bound = (pick: typeof Math.min): number => values.reduce((a, b) => pick(a, b), hasZero ? 0 : (values[0] ?? 1));
  const [low, high] = [bound(Math.min), bound(Math.max)];
  if (isLogarithmic) return [10 ** Math.floor(Math.log10(low) - 1e-9), 10 ** Math.ceil(Math.log10(high) + 1e-9)];
  // What is constant but for rounding lies in the middle.
  const room = high - low > 1e-13 * Math.abs(high) ? 0 : Math.abs(high) / 10 || 1;
  return [low - room, high + room];
}

function scaleOf({ label, isLogarithmic }: Axis, domain: readonly [number, number]): Plot.ScaleOptions {
  const common = { label, domain, grid: true, inset: 6, labelArrow: "none" } as const;
  if (!isLogarithmic)
    return {
      ...common,
      ticks: 6,
      tickFormat: (value: number) =>
        rounded(value, 6 + Math.max(Math.ceil(Math.log10(Math.abs(value) / (domain[1] - domain[0]))) - 4, 0)),
    };
  const [low, high] = domain.map((end) => Math.round(Math.log10(end))) as [number, number];
  const stride = Math.ceil((high - low) / 8);
  const ticks = Array.from({ length: Math.floor((high - low) / stride) + 1 }, (_, k) => 10 ** (high - k * stride));
  return { ...common, type: "log", ticks, tickFormat: (value: number) => rounded(value) };
}

function marksOf({ points, style }: Line, stroke: string): Plot.Markish[] {
  const line = (isDotted: boolean, strokeWidth: number): Plot.Markish =>
    Plot.line(points as Point[], { stroke, strokeWidth, curve: curveOf(isDotted), strokeLinecap: "round" });
  if (style === "dots" || points.length === 1)
    return [line(true, points.length < 100 ? 4 : points.length < 1500 ? 2.6 : 1.8)];
  return [line(false, points.length > 3000 ? 0.8 : 1.3), ...(style === "marked" ? [line(true, 5)] : [])];
}

export function draw({ x, y, lines: given, isTrue, level, ...figure }: Chart): Figure {
  const fits = (value: number, { isLogarithmic }: Axis): boolean =>
    Number.isFinite(value) && (!isLogarithmic || value > 0);
  const lines = given.map((line) => ({ ...line, points: line.points.filter(([a, b]) => fits(a, x) && fits(b, y)) }));
  const all = lines.flatMap(({ points }) => points);
  const [width, height] = figure.isWide ? [1040, 460] : [520, 300];
  const domains = [
    rangeOf(
      all.map(([a]) => a),
      x,
    ),
    rangeOf([...all.map(([, b]) => b), ...(level ? [level] : [])], y),
  ];
  if (isTrue) {
    const pixels = [
      width - MARGINS.marginLeft - MARGINS.marginRight - 12,
      height - MARGINS.marginTop - MARGINS.marginBottom - 12,
    ];
    const unit = Math.max(...domains.map(([low, high], axis) => (high - low) / pixels[axis]!));
    domains.forEach(
      ([low, high], axis) =>
        (domains[axis] = [(low + high - unit * pixels[axis]!) / 2, (low + high + unit * pixels[axis]!) / 2]),
    );
  }
  const colorOf = (place: number): string => COLORS[place % COLORS.length]!;
  const svg = Plot.plot({
    document: parseHTML("<html></html>").document,
    width,
    height,
    ...MARGINS,
    style: { fontSize: "11px" },
    x: scaleOf(x, domains[0]!),
    y: scaleOf(y, domains[1]!),
    marks: [
      level ? Plot.ruleY([level], { strokeDasharray: "5 4", strokeOpacity: 0.7 }) : null,
      ...lines.flatMap((line, place) => marksOf(line, colorOf(place))),
    ],
  });
  const legend = lines.length > 1 ? lines.map(({ label = "" }, place) => ({ label, color: colorOf(place) })) : [];
  return { ...figure, svg: String(svg), legend };
}
