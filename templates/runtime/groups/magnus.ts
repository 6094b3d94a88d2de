// Magnus's series from the generator at Gauss's nodes. Order 6 is from Blanes, Casas and Ros, Improved High Order
// Integrators Based on the Magnus Expansion.
import type { Frame } from "../integrators/frame.js";
import { oneByOne, type Cause, type Stepper } from "../integrators/stepper.js";
import { addCompensated, copyInto } from "../vectors.js";
import { bracketInto, combineElements, type Action } from "./action.js";

/** The terms are the generators at the nodes, and then a bracket of two sums of earlier terms for each pair of rows. */
interface MagnusFormula {
  readonly nodes: readonly number[];
  readonly brackets: readonly (readonly number[])[];
  readonly sum: readonly number[];
}

function magnusFormula(order: number): MagnusFormula {
  if (order === 2) return { nodes: [0.5], brackets: [], sum: [1] };
  const [s, r] = [Math.sqrt(3) / 6, Math.sqrt(15) / 3];
  if (order === 4) return { nodes: [0.5 - s, 0.5 + s], brackets: [[0, 1], [1]], sum: [0.5, 0.5, s / 2] };
  return {
    nodes: [0.5 - 0.3 * r, 0.5, 0.5 + 0.3 * r],
    // prettier-ignore
    brackets: [
      [0, 1], [-r, 0, r],
      [0, -1 / 60], [20 / 3, -40 / 3, 20 / 3, 1],
      [-10 / 3, -40 / 3, -10 / 3, 1], [-r, 0, r, 0, 1],
    ],
    sum: [5 / 18, 8 / 18, 5 / 18, 0, 0, 1 / 240],
  };
}

export function magnusSteps({ w, point }: Frame, action: Action, order: number, compensated: boolean): Stepper {
  const formula = magnusFormula(order);
  const [nodes, sum] = [Float64Array.from(formula.nodes), Float64Array.from(formula.sum)];
  const brackets = formula.brackets.map((row) => Float64Array.from(row));
  const [terms, left, right] = [formula.sum.map(() => action.element()), action.element(), action.element()];
  const [{ clock }, start, carry] = [w, point.slice(), point.slice()];
  const step = (): Cause => {
    const t = clock[0]!;
    for (let node = 0; node < nodes.length; node++) {
      clock[0] = t + nodes[node]! * clock[1]!;
      action.evaluate(terms[node]!);
    }
    for (let row = 0; row < brackets.length; row += 2) {
      combineElements(left, terms, brackets[row]!, 0, brackets[row]!.length);
      combineElements(right, terms, brackets[row + 1]!, 0, brackets[row + 1]!.length);
      bracketInto(terms[nodes.length + row / 2]!, left, right);
    }
    combineElements(left, terms, sum, 0, sum.length);
    copyInto(start, point);
    action.move(left, start);
    copyInto(point, start);
    addCompensated(point, carry, action.change, compensated);
    action.polish();
    return undefined;
  };
  return { memory: { carry }, advance: oneByOne(w, step) };
}
