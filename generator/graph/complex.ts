// Complex scalars and arrays as pairs of real nodes, so that the graph itself stays real.
import { add, divide, multiply, negate, power, square, squareRoot, subtract } from "./arithmetic.js";
import { array, entrywise, isZero, opposite, read, tabulate, tabulateTerms, zeros } from "./arrays.js";
import { normalize } from "./indices.js";
import { constant, isConstant, ONE, TWO, ZERO, type Node } from "./node.js";
import { apply } from "./operations.js";
import { repeatedProduct } from "./rewrite.js";

export type Complex = readonly [real: Node, imaginary: Node];

export function conjugateOf([x, y]: Complex): Complex {
  return [x, opposite(y)];
}

/** Extends to complex operands what is linear in each of two real ones. */
export function bilinear(product: (a: Node, b: Node) => Node, [a, b]: Complex, [c, d]: Complex): Complex {
  const first = product(a, c);
  const term = (left: Node, right: Node): Node =>
    isZero(left) || isZero(right) ? zeros(first.shape) : product(left, right);
  // Equal terms cancel here, which proves that x'*x is real.
  const cancels = (x: Node, y: Node): Node => (x === negate(y) ? ZERO : add(x, y));
  return [entrywise([first, term(b, d)], subtract), entrywise([term(a, d), term(b, c)], cancels)];
}

/** Applies a function of complex scalars entry by entry. Scalars among the operands stand for every entry. */
export function entrywiseComplex(operands: readonly Complex[], combine: (...entries: Complex[]) => Complex): Complex {
  const paired = (entries: readonly Node[]): Complex[] =>
    operands.map((_, k) => [entries[2 * k]!, entries[2 * k + 1]!]);
  const part = (side: 0 | 1): Node => entrywise(operands.flat(), (...entries) => combine(...paired(entries))[side]);
  return [part(0), part(1)];
}

export function squaredModulus([x, y]: Complex): Node {
  return add(square(x), square(y));
}

export function complexProduct(z: Complex, w: Complex): Complex {
  return bilinear(multiply, z, w);
}

export function complexQuotient(z: Complex, w: Complex): Complex {
  const [[x, y], divisor] = w[1] === ZERO ? [z, w[0]] : [complexProduct(z, conjugateOf(w)), squaredModulus(w)];
  return [divide(x, divisor), y === ZERO ? y : divide(y, divisor)];
}

function fromPolar(modulus: Node, angle: Node): Complex {
  return [multiply(modulus, apply("cos", angle)), multiply(modulus, apply("sin", angle))];
}

const exp = ([x, y]: Complex): Complex => fromPolar(apply("exp", x), y);
const half = (a: Node): Node => divide(a, TWO);

const argument = ([x, y]: Complex): Node => apply("phaseAngle", y, x);
const log = (z: Complex): Complex => [half(apply("log", squaredModulus(z))), argument(z)];

export function complexPower(z: Complex, w: Complex): Complex {
  const [exponent, imaginary] = w;
  if (imaginary !== ZERO) return exp(complexProduct(w, log(z)));
  if (z[1] === ZERO && exponent.type === "integer") return [power(z[0], exponent), ZERO];
  if (!isConstant(exponent) || exponent.type !== "integer")
    return fromPolar(power(squaredModulus(z), half(exponent)), multiply(exponent, argument(z)));
  if (exponent === ZERO) return [ONE, ZERO];
  const raised = repeatedProduct(z, Math.abs(exponent.value), complexProduct);
  return exponent.value > 0 ? raised : complexQuotient([ONE, ZERO], raised);
}

const cosh = ([x, y]: Complex): Complex => [
  multiply(apply("cosh", x), apply("cos", y)),
  multiply(apply("sinh", x), apply("sin", y)),
];
const sinh = ([x, y]: Complex): Complex => [
  multiply(apply("sinh", x), apply("cos", y)),
  multiply(apply("cosh", x), apply("sin", y)),
];
const log1p = ([x, y]: Complex): Complex => [
  half(apply("log1p", add(multiply(x, add(x, TWO)), square(y)))),
  argument([add(ONE, x), y]),
];

/** With t = tanh(x), it is (t*cos(y) + i*sin(y))/(cos(y) + i*t*sin(y)), which cannot overflow. */
function tanh([x, y]: Complex): Complex {
  const [t, [cosine, sine]] = [apply("tanh", x), fromPolar(ONE, y)];
  return complexQuotient([multiply(t, cosine), sine], [cosine, multiply(t, sine)]);
}

/** f(i*z)/i */
function turned(f: (z: Complex) => Complex): (z: Complex) => Complex {
  return ([x, y]) => {
    const [u, v] = f([negate(y), x]);
    return [v, negate(u)];
  };
}

/** Principal values. */
export const COMPLEX_FUNCTIONS: Readonly<Record<string, (z: Complex) => Complex>> = {
  exp,
  log,
  ln: log,
  log1p,
  expm1: ([x, y]) => [
    subtract(multiply(apply("expm1", x), apply("cos", y)), multiply(TWO, square(apply("sin", half(y))))),
    exp([x, y])[1],
  ],
  sqrt: (z) => complexPower(z, [constant(0.5), ZERO]),
  abs: (z) => [squareRoot(squaredModulus(z)), ZERO],
  sinh,
  cosh,
  tanh,
  sin: turned(sinh),
  cos: ([x, y]) => cosh([negate(y), x]),
  tan: turned(tanh),
};

/** The real array with a last axis of length 2 that holds the parts. */
export function interleave(parts: Complex): Node {
  return tabulate([...parts[0].shape, TWO], parts, (at) => read(parts[at.at(-1)!.value]!, at.slice(0, -1)));
}

export function partsOf(pairs: Node): Complex {
  const part = (side: Node): Node => tabulate(pairs.shape.slice(0, -1), [pairs], (at) => read(pairs, [...at, side]));
  return [part(ZERO), part(ONE)];
}

/** The matrix [[x, -y], [y, x]]. Its sums, products, inverse and transpose are those of x + iy, the last conjugated. */
export function realForm([x, y]: Complex): Node {
  const blocks = [x, opposite(y), y, x];
  const terms = blocks.flatMap((block, place) =>
    tabulateTerms(x.shape, blocks, (at) => read(block, at)).map((term) => ({
      ...term,
      position: shifted(term.position, x.shape, place),
    })),
  );
  return array(
    x.shape.map((extent) => normalize(multiply(TWO, extent))),
    terms,
  );
}

/** A position in one of the four blocks, which count row by row. */
function shifted(at: readonly Node[], shape: readonly Node[], block: number): Node[] {
  return [block >> 1, block & 1].map((offset, axis) => (offset ? normalize(add(at[axis]!, shape[axis]!)) : at[axis]!));
}

/** The inverse of `realForm`. It reads all four blocks, so that adjoints are real forms too. */
export function fromRealForm(form: Node, shape: readonly Node[]): Complex {
  const part = (first: number, combine: typeof add, second: number): Node =>
    tabulate(shape, [form], (at) =>
      half(combine(read(form, shifted(at, shape, first)), read(form, shifted(at, shape, second)))),
    );
  return [part(0, add, 3), part(2, subtract, 1)];
}
