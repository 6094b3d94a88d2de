// The gradient and the Hessian of a scalar.
import { directionalDerivatives } from "../calculus/forward.js";
import { gradient } from "../calculus/gradient.js";
import { isZero, read } from "../graph/arrays.js";
import { Depends, input, type Node } from "../graph/node.js";
import { pairUp } from "../graph/rewrite.js";
import type { Block, Section } from "../report/document.js";
import { about, positionsOf, type Formula, type Writer } from "./equations.js";
import { symbol } from "./symbols.js";

const MOST_UNKNOWNS = 6;

export function slopeFormulas(name: string, value: Node, variables: readonly Node[]): Formula[] {
  const { latex } = symbol(name);
  return gradient(value, variables).map((slope, place) => [
    about(variables[place]!.name!, `d${name}/d#`, `\\frac{\\partial ${latex}}{\\partial #}`),
    slope,
  ]);
}

/** The entries on and above the diagonal that are not zero. */
function hessianEntries(name: string, slopes: readonly Node[], variables: readonly Node[]): Formula[] | undefined {
  const entries = variables.flatMap((node, place) => positionsOf(node)?.map((at) => ({ place, at })) ?? [undefined]);
  if (entries.length > MOST_UNKNOWNS || !entries.every((entry) => entry !== undefined)) return undefined;
  const symbols = entries.map(({ place, at }) =>
    symbol(
      variables[place]!.name!,
      at.map(({ value }) => symbol(String(value))),
    ),
  );
  return entries.flatMap((entry, i) => {
    const row = gradient(read(slopes[entry.place]!, entry.at), variables);
    return entries.flatMap(({ place, at }, j): Formula[] => {
      const [value, first, second] = [read(row[place]!, at), symbols[i]!, symbols[j]!];
      const below = i === j ? `\\partial {${first.latex}}^2` : `\\partial ${first.latex}\\,\\partial ${second.latex}`;
      const label = {
        text: `d2${name}/d${first.text} d${second.text}`,
        latex: `\\frac{\\partial^2 ${symbol(name).latex}}{${below}}`,
      };
      return j < i || isZero(value) ? [] : [[() => label, value]];
    });
  });
}

function hessianBlocks(writer: Writer, name: string, slopes: readonly Node[], variables: readonly Node[]): Block[] {
  const entries = hessianEntries(name, slopes, variables);
  if (entries?.length === 0) return [{ paragraph: "It is zero." }];
  const listed = entries && writer.tryBlocks(entries);
  if (listed)
    return [
      { paragraph: "It is symmetric. These are its entries on and above the diagonal; the others are 0." },
      ...listed,
    ];
  const directions = variables.map((node) =>
    input(writer.unused(`δ${node.name}`), Depends.other, { shape: node.shape }),
  );
  const products = directionalDerivatives(slopes, pairUp(variables, directions));
  const label = [`δ(d${name}/d#)`, `\\delta\\frac{\\partial ${symbol(name).latex}}{\\partial #}`] as const;
  return [
    {
      paragraph: `Its product with a direction ${directions.map((node) => node.name).join(", ")} is the change of the gradient along that direction.`,
    },
    ...writer.blocks(products.map((product, place) => [about(variables[place]!.name!, ...label), product])),
  ];
}

export function derivativeSections(
  writer: Writer,
  name: string,
  value: Node,
  variables: readonly Node[],
  notes: readonly Block[] = [],
): Section[] {
  const formulas = slopeFormulas(name, value, variables);
  return [
    { title: "Gradient", blocks: [...notes, ...writer.blocks(formulas)] },
    {
      title: "Hessian",
      blocks: hessianBlocks(
        writer,
        name,
        formulas.map(([, slope]) => slope),
        variables,
      ),
    },
  ];
}
