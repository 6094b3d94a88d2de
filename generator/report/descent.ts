// The plots of an optimizer's run, from the rows of its table.
import type { AddRow, Shapes } from "../../templates/runtime/reports/cells.js";
import { Channels, Traces } from "./channels.js";
import { rounded, type Section } from "./document.js";
import { draw, type Chart } from "./plot.js";
import type { Recording } from "./recording.js";
import { Series } from "./thinning.js";

const TITLES: Readonly<Record<string, string>> = {
  cost: "Cost",
  gradientNorm: "Gradient norm",
  violation: "Violation",
  distance: "Estimated distance from the optimum",
};

export class DescentRecording implements Recording {
  private readonly width: number;
  private readonly traces: Traces;
  /** The columns before those of the point. The others are plotted against the first. */
  private header: readonly string[] | undefined;
  private series: Series[] = [];

  constructor(shapes: Shapes) {
    const [channels, names] = [new Channels(shapes), [...shapes.keys()]];
    this.width = channels.count(names);
    this.traces = new Traces(channels, [names], this.width <= 3 ? channels.paths(names) : []);
  }

  readonly addRow: AddRow = (row) => {
    if (this.header) {
      const [cells, { length }] = [row as readonly number[], this.header];
      this.series.forEach((series, place) => series.add(cells[0]!, cells[place + 1]!));
      this.traces.add(cells[0]!, ({ offset }) => cells[length + offset]!);
    } else {
      this.header = row.slice(0, row.length - this.width) as string[];
      this.series = this.header.slice(1).map(() => new Series());
    }
  };

  sections(): Section[] {
    const [label, ...names] = this.header as [string, ...string[]];
    const charts = this.series.flatMap(({ points }, place): Chart[] => {
      if (points.length === 0) return [];
      const [name, values] = [names[place]!, points.map(([, value]) => value)];
      const [least, most] = [Math.min(...values), Math.max(...values)];
      const isLogarithmic =
        name === "cost" ? least > 0 && most > 100 * least : least >= 0 && most > 0 && name in TITLES;
      const zeros = isLogarithmic && least === 0 ? " Zeros are left out." : "";
      const caption = `From ${rounded(values[0]!, 6)} to ${rounded(values.at(-1)!, 6)}.${zeros}`;
      const lines = [{ points, style: points.length < 60 ? ("marked" as const) : undefined }];
      return [{ title: TITLES[name] ?? name, caption, x: { label }, y: { label: "", isLogarithmic }, lines }];
    });
    return [
      { title: "Convergence", blocks: [{ figures: charts.map(draw) }] },
      {
        title: "Variables",
        blocks: [{ figures: [...this.traces.portraits(), ...this.traces.histories(label)].map(draw) }],
      },
    ];
  }
}
