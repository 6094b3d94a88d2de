// The maps from a Lie algebra to its group. Each gives the change of a value, which keeps the digits of a small one.
import { matrixExponential } from "../algebra/exponential.js";
import { addToDiagonal, copyOf, multipleOf, overwrite, sumOf, type Matrix } from "../algebra/matrix.js";
import { addProduct, productOf } from "../algebra/products.js";
import { solveLeft } from "../algebra/solve.js";
import { actInto, bracketInto, type Action, type AlgebraElement } from "./action.js";

/** For a map that gives its group element less the identity, and whose inverse is its value at -x. */
function changeBy(excess: (x: Matrix) => Matrix, change: Matrix, x: Matrix, y: Matrix, isConjugation: boolean): void {
  overwrite(change, productOf(excess(x), y));
  if (isConjugation) addProduct(change, 1, sumOf(y, 1, change), excess(multipleOf(-1, x)));
}

const exponentialExcess = (x: Matrix): Matrix => addToDiagonal(matrixExponential(x), -1);
const cayleyExcess = (x: Matrix): Matrix => solveLeft(addToDiagonal(multipleOf(-0.5, x), 1), x);

/** A short x goes by Taylor's series on y itself, with no product of two generators. */
export function exponentialChange(change: Matrix, x: Matrix, y: Matrix, isConjugation: boolean): void {
  let size = 0;
  for (let i = 0; i < x.rows; i++) {
    let row = 0;
    let column = 0;
    for (let j = 0; j < x.rows; j++) {
      row += Math.abs(x.entries[i * x.rows + j]!);
      column += Math.abs(x.entries[j * x.rows + i]!);
    }
    size = Math.max(size, isConjugation ? 2 * Math.max(row, column) : row);
  }
  if (!(size < 2)) return changeBy(exponentialExcess, change, x, y, isConjugation);
  let terms = 1;
  for (let rest = size / 2; rest > Number.EPSILON / 8; rest *= size / (terms + 1)) terms++;
  const inner = copyOf(y);
  for (let k = terms; k > 0; k--) {
    actInto(change, x, inner, isConjugation);
    for (let i = 0; i < inner.entries.length; i++) inner.entries[i] = y.entries[i]! + change.entries[i]! / k;
  }
}

/** inv(I - x/2)*(I + x/2) */
export function cayleyChange(change: Matrix, x: Matrix, y: Matrix, isConjugation: boolean): void {
  changeBy(cayleyExcess, change, x, y, isConjugation);
}

/** Turns the generators at the image of `at` into the slope in the algebra, in place. */
export type Slope = (action: Action) => (slope: AlgebraElement, at: AlgebraElement) => void;

/** Bernoulli's numbers over k! */
const BERNOULLI = [1, -1 / 2, 1 / 12, 0, -1 / 720, 0, 1 / 30240, 0, -1 / 1209600, 0, 1 / 47900160];

/** The inverse of the exponential's derivative, with the brackets that an order needs. */
export function exponentialSlope(order: number): Slope {
  return (action) => {
    const [terms, factors] = [[action.element(), action.element()], Float64Array.from(BERNOULLI)];
    return (slope, at) => {
      for (let k = 1; k <= order - 2; k++) {
        const term = terms[k % 2]!;
        bracketInto(term, at, k === 1 ? slope : terms[(k + 1) % 2]!);
        for (let i = 0; i < term.entries.length; i++) slope.entries[i]! += factors[k]! * term.entries[i]!;
      }
    };
  };
}

/** (I - x/2)*A*(I + x/2) */
export const cayleySlope: Slope = (action) => (slope, at) => {
  for (let block = 0; block < at.blocks.length; block++) {
    const own = slope.blocks[block]!;
    addProduct(own, -0.5, at.blocks[block]!, copyOf(own));
    addProduct(own, 0.5, copyOf(own), at.blocks[block]!);
  }
  action.pool.release(0);
};
