// The result of a run, for a person to read.
import type { Crossing } from "../../templates/runtime/api/integrator.js";
import type { Report } from "../../templates/runtime/reports/cells.js";

const SHOWN_ENTRIES = 18;

function describeEvents(events: readonly Crossing[]): string[][] {
  return [...new Set(events.map(({ name }) => name))].map((name) => {
    const times = events.filter((event) => event.name === name).map(({ t }) => t);
    return [
      `events.${name}`,
      times.length > 3
        ? `${times.length} times, from t = ${times[0]} to ${times.at(-1)}`
        : `at t = ${times.join(", ")}`,
    ];
  });
}

export function summaryRows(report: Report): string[][] {
  const show = (value: unknown): string => {
    const count = [value].flat(Infinity).length;
    return count > SHOWN_ENTRIES
      ? `${count} entries; --json prints them`
      : typeof value === "string"
        ? value
        : Array.isArray(value)
          ? JSON.stringify(value)
          : String(value);
  };
  return Object.entries(report).flatMap(([key, value]): string[][] => {
    if (value === null) return [];
    if (key === "events") return describeEvents(value as Crossing[]);
    return typeof value === "object" && !Array.isArray(value)
      ? Object.entries(value).map(([name, entry]) => [`${key}.${name}`, show(entry)])
      : [[key, show(value)]];
  });
}
