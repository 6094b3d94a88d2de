// Stumpff's functions, in which oscillations have no trouble at a frequency of zero or an imaginary one.
import { add, divide, multiply, negate, square, squareRoot, subtract } from "../../graph/arithmetic.js";
import { compare, where } from "../../graph/conditions.js";
import { constant, ONE, TWO, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";

/** `far` where |x| is 1 or more, and otherwise the sum of x^j/(first + stride*j)!, to rounding. */
function withSeries(x: Node, first: number, stride: number, far: Node): Node {
  const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));
  const coefficients = Array.from({ length: 18 / stride }, (_, j) => constant(1 / factorial(first + stride * j)));
  const series = coefficients.reduceRight((inner, coefficient) => add(coefficient, multiply(x, inner)));
  return where(compare("less", apply("abs", x), ONE), series, far);
}

function sincOfRoot(x: Node): Node {
  const angle = squareRoot(apply("abs", x));
  return divide(where(compare("less", x, ZERO), apply("sinh", angle), apply("sin", angle)), angle);
}

/** For x = a^2 and k = 1, 2, 3: sin(a)/a, (1 - cos(a))/a^2 and (a - sin(a))/a^3. */
export function stumpff(k: 1 | 2 | 3, x: Node): Node {
  const far = {
    1: () => sincOfRoot(x),
    2: () => divide(square(sincOfRoot(divide(x, constant(4)))), TWO),
    3: () => divide(subtract(ONE, sincOfRoot(x)), x),
  };
  return withSeries(negate(x), k, 2, far[k]());
}

/** (exp(x) - 1)/x */
export function meanGrowth(x: Node): Node {
  return withSeries(x, 1, 1, divide(apply("expm1", x), x));
}
