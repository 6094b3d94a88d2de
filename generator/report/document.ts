// What `explain`, a report and a comparison have to say, before it takes a format. All its strings are plain text.

export interface Equation {
  /** In the language of specs. */
  readonly text: string;
  /** In pieces between which a line may break. The first is the left side. */
  readonly latex: readonly string[];
}

export interface Figure {
  readonly title: string;
  readonly caption?: string | undefined;
  /** Markup. */
  readonly svg: string;
  readonly legend: readonly { readonly label: string; readonly color: string }[];
  readonly isWide?: boolean | undefined;
}

export type Block =
  | { readonly paragraph: string }
  | { readonly list: readonly string[] }
  | { readonly code: string }
  | { readonly table: readonly (readonly string[])[]; readonly hasHeader?: boolean }
  | { readonly facts: readonly (readonly [label: string, value: string])[] }
  | { readonly equations: readonly Equation[] }
  | { readonly figures: readonly Figure[] };

export interface Section {
  readonly title: string;
  readonly blocks: readonly Block[];
}

export interface Document {
  readonly title: string;
  readonly summary: string | undefined;
  readonly sections: readonly Section[];
}

/** To a few digits, without the zeros that would follow. */
export function rounded(value: number, digits = 3): string {
  const short = Number(value.toPrecision(digits));
  const isPlain = short === 0 || (Math.abs(short) >= 1e-3 && Math.abs(short) < 10 ** Math.max(digits, 6));
  return isPlain ? String(short) : short.toExponential().replace("e+", "e");
}

export function duration(seconds: number): string {
  if (seconds >= 0.9995) return `${rounded(seconds)} s`;
  return seconds >= 0.9995e-3 ? `${rounded(seconds * 1e3)} ms` : `${rounded(seconds * 1e6)} µs`;
}
