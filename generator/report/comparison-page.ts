import type { Comparison } from "../run/compare/compare.js";
import { leading, MOST_PLOTTED, plotted, standingBlocks, verdictOf } from "./comparison.js";
import type { Document } from "./document.js";
import { draw, type Line } from "./plot.js";

export function comparisonDocument(title: string, comparison: Comparison): Document {
  const { methods, accuracy, description, recommendation: code } = leading(comparison);
  const lines = methods.map((standing): Line => ({
    label: standing.method,
    points: plotted(standing, comparison).map(({ seconds, error }) => [seconds, error]),
    style: "marked",
  }));
  const groups = Array.from({ length: Math.ceil(lines.length / MOST_PLOTTED) }, (_, k) =>
    lines.slice(k * MOST_PLOTTED, (k + 1) * MOST_PLOTTED).filter(({ points }) => points.length > 0),
  );
  const figures = groups
    .filter(({ length }) => length > 0)
    .map((some, place) =>
      draw({
        title: place === 0 ? "The leading methods, each at its best order" : "More methods",
        caption: "Lower and further left is better. The dashes mark the accuracy asked for.",
        x: { label: "seconds", isLogarithmic: true },
        y: { label: "error", isLogarithmic: true },
        lines: some,
        level: accuracy,
        isWide: true,
      }),
    );
  const sections = [
    { title: "Recommendation", blocks: [{ paragraph: verdictOf(comparison) }, ...(code ? [{ code }] : [])] },
    { title: "Error against time", blocks: [{ figures }] },
    { title: "Methods", blocks: standingBlocks(comparison, false) },
  ];
  return { title, summary: description, sections };
}
