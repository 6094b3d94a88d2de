// The formulas in a kernel's comment.
import { closedForm } from "../calculus/closed-form.js";
import { isDense, termsOf } from "../graph/arrays.js";
import { isArray, type Node } from "../graph/node.js";
import { Printer } from "../graph/print.js";
import type { Kernel } from "../methods/kernel.js";

const [MOST_LINES, MOST_NODES] = [12, 160];

/** One line for a scalar, and one for each term of an array. Undefined stands for a line that is too long. */
function linesOf(label: string, node: Node): (() => string | undefined)[] {
  const line = (print: (printer: Printer) => string) => (): string | undefined => {
    const printer = new Printer(node, MOST_NODES);
    return printer.attempt(() => print(printer));
  };
  if (node.op !== "array")
    return [line((printer) => `${label} = ${printer.print(isArray(node) ? node : closedForm(node))}`)];
  const terms = termsOf(node);
  if (terms.length === 0) return [() => `${label} = 0`];
  const operator = isDense(node.shape, terms) ? "=" : "+=";
  const target = label.includes("/") ? `(${label})` : label;
  return terms.map(({ loops, position, value }) =>
    line((printer) => {
      const clauses = printer.clauses(loops);
      return `${target}[${printer.list(position)}] ${operator} ${printer.print(closedForm(value))}${clauses}`;
    }),
  );
}

export function describeKernel({ summary, formulas = [] }: Kernel): string {
  const all = formulas.flatMap(([label, node]) => linesOf(label, node));
  const shown = all.slice(0, MOST_LINES).flatMap((line) => line() ?? []);
  if (shown.length === 0) return summary;
  const rest = shown.length < all.length ? [`and ${all.length - shown.length} more, too long to show`] : [];
  return [summary, "", ...[...shown, ...rest].map((line) => `  ${line}`)].join("\n");
}
