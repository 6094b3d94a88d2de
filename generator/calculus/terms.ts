// A scalar as a sum of terms.
import { divide, multiply, negate } from "../graph/arithmetic.js";
import { sum } from "../graph/arrays.js";
import { isStatic, type Node } from "../graph/node.js";

/** Sums are opened, also under a loop and under a factor that depends only on parameters. */
export function additiveTerms(root: Node): Node[] {
  const terms: Node[] = [];
  const pending: [Node, (term: Node) => Node][] = [[root, (term) => term]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, outer] = next;
    const [a, b] = node.args as [Node, Node];
    const negated = (term: Node): Node => outer(negate(term));
    if (isStatic(node)) terms.push(outer(node));
    else if (node.op === "add" || node.op === "subtract")
      pending.push([b, node.op === "add" ? outer : negated], [a, outer]);
    else if (node.op === "negate") pending.push([a, negated]);
    else if (node.op === "sum") pending.push([a, (term) => outer(sum(b, term))]);
    else if (node.op === "multiply" && isStatic(a)) pending.push([b, (term) => outer(multiply(a, term))]);
    else if (node.op === "multiply" && isStatic(b)) pending.push([a, (term) => outer(multiply(b, term))]);
    else if (node.op === "divide" && isStatic(b)) pending.push([a, (term) => outer(divide(term, b))]);
    else terms.push(outer(node));
  }
  return terms;
}
