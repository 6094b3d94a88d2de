// Names and numbers, as text and as LaTeX.
import { GREEK } from "../report/latex.js";
import { ratioOf } from "./ratios.js";

export interface Written {
  readonly text: string;
  readonly latex: string;
}

const SPELLED = new Set([...GREEK.values(), "epsilon", "phi"]);

function letters(word: string): string {
  if (SPELLED.has(word)) return `\\${word} `;
  const each = [...word].map((letter) =>
    GREEK.has(letter)
      ? `\\${GREEK.get(letter)} `
      : /[a-z\d]/i.test(letter)
        ? letter
        : `\\text{${letter.replace("_", "\\_")}}`,
  );
  return each.length === 1 || /^\d+$/.test(word) ? each.join("") : `\\mathit{${each.join("")}}`;
}

/** What follows an underscore, and the digits at the end, become a subscript. So do the indices. */
export function symbol(name: string, indices: readonly Written[] = []): Written {
  const [, stem = name, tail, digits] = /^([^_]+?)(?:_(.+)|(\d+))$/.exec(name) ?? [];
  const below = [...(tail ? [symbol(tail).latex] : digits ? [digits] : []), ...indices.map(({ latex }) => latex)];
  const separator = !tail && !digits && below.every((each) => /^[a-z]$/.test(each)) ? "" : ",";
  return {
    text: indices.length > 0 ? `${name}[${indices.map(({ text }) => text).join(", ")}]` : name,
    latex: letters(stem) + (below.length > 0 ? `_{${below.join(separator)}}` : ""),
  };
}

function decimal(value: number): Written {
  const short = Number(value.toPrecision(15));
  const text = short < 1e-3 || short >= 1e9 ? short.toExponential().replace("+", "") : String(short);
  return { text, latex: text.replace(/e(.*)/, " \\cdot 10^{$1}").replace(/^1 \\cdot /, "") };
}

/** A number above 0, as the factors above and below a fraction's line. A decimal that ends soon stays one. */
export function fractionOf(value: number): [Written[], Written[]] {
  const sides = ([top, bottom]: readonly [number, number], ...more: Written[]): [Written[], Written[]] => [
    [...(top === 1 ? [] : [decimal(top)]), ...more],
    bottom === 1 ? [] : [decimal(bottom)],
  ];
  const ratio = ratioOf(value);
  if (ratio) return sides(ratio[1] % 5 === 0 && 1e6 % ratio[1] === 0 ? [value, 1] : ratio);
  const turns = ratioOf(value / Math.PI);
  return turns && turns[0] < 1000 ? sides(turns, { text: "pi", latex: "\\pi " }) : sides([value, 1]);
}
