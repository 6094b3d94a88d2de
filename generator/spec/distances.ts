// dist(X, Y). Each squared distance is smooth where the points meet, keeps its digits there, and goes on smoothly off its manifold.
import { add, addAll, divide, multiply, power, square, squareRoot, subtract } from "../graph/arithmetic.js";
import { entrywise, read, tabulate, total } from "../graph/arrays.js";
import { realForm } from "../graph/complex.js";
import { inverseOf } from "../graph/implicit.js";
import { normalize, sameNodes } from "../graph/indices.js";
import { chainProduct, matrixProduct, transpose } from "../graph/matrices.js";
import { constant, isStatic, ONE, TWO, ZERO, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { orientationOf, pencilOf, spectralSum } from "../graph/routines.js";
import { FormulaError } from "../syntax/tokens.js";
import { chooseFrom } from "./errors.js";
import { canTurn } from "./turning.js";
import { areReal, asReal, toParts, type Habitat, type Value } from "./value.js";
import { describe } from "./values.js";

type OfPair = (x: Node, y: Node) => Node;

const FOUR = constant(4);
const gram = (a: Node): Node => matrixProduct(transpose(a), a);
const symmetric = (a: Node): Node => entrywise([a, transpose(a)], (x, y) => divide(add(x, y), TWO));

function sumOfSquares(x: Node, y: Node, entry: OfPair = (a) => a): Node {
  return total(x.shape, [x, y], (at) => square(entry(read(x, at), read(y, at))));
}

/** The square of the angle whose half has the tangent sqrt(a/b). The chord of that half keeps its digits from 0 to pi. */
function squaredAngle(a: Node, b: Node): Node {
  const both = add(a, b);
  return multiply(
    FOUR,
    apply("sphericalSquare", divide(multiply(TWO, a), add(both, squareRoot(multiply(b, both)))), ZERO),
  );
}

/** Between the directions of two vectors, each given as its real part or as both parts. */
function angleBetween(xs: readonly Node[], ys: readonly Node[]): Node {
  const [xScale, yScale] = [xs, ys].map((parts) =>
    power(addAll(parts.map((part) => sumOfSquares(part, part))), constant(-0.5)),
  );
  const chord = (combine: OfPair): Node =>
    addAll(
      xs.map((x, part) => sumOfSquares(x, ys[part]!, (a, b) => combine(multiply(a, xScale!), multiply(b, yScale!)))),
    );
  return squaredAngle(chord(subtract), chord(add));
}

function oblique(xs: readonly Node[], ys: readonly Node[], habitat: Habitat): Node {
  const { shape } = xs[0]!;
  const along = habitat.option("unit") === "rows" ? 1 : 0;
  return total([shape[1 - along]!], [...xs, ...ys], ([line]) => {
    const vector = (part: Node): Node =>
      tabulate([shape[along]!], [...xs, ...ys, line!], ([i]) => read(part, along ? [line!, i!] : [i!, line!]));
    return angleBetween(xs.map(vector), ys.map(vector));
  });
}

/** The sum of a function over the eigenvalues of inv(B)*A. `complement` is as `squaredAngles` takes it, before the change of basis. */
function pencilSum(a: Node, b: Node, complement?: Node): Node {
  const { spectrum, rows } = pencilOf(a, b);
  const [top, bottom] = [a, b].map((side) => chainProduct([rows, side, transpose(rows)])) as [Node, Node];
  // The bottom is the identity at this point, and stays so unless B moves.
  const matrix = isStatic(b) && !canTurn(b) ? top : matrixProduct(inverseOf(bottom), top);
  if (!complement) return spectralSum("squaredLogarithms", matrix, spectrum);
  return spectralSum("squaredAngles", matrix, spectrum, matrixProduct(complement, transpose(rows)));
}

/** The parts of Y outside and inside the span of X hold the sines and cosines of the principal angles, in any bases. */
function subspaces(x: Node, y: Node): Node {
  const inside = matrixProduct(x, matrixProduct(inverseOf(gram(x)), matrixProduct(transpose(x), y)));
  return pencilSum(gram(entrywise([y, inside], subtract)), gram(y), inside);
}

/** X - Y and X + Y hold the sines and cosines of half the angles of X'*Y. */
function turns(x: Node, y: Node): Node {
  const [apart, together] = [entrywise([x, y], subtract), entrywise([x, y], add)];
  return multiply(FOUR, pencilSum(gram(apart), entrywise([gram(apart), gram(together)], add), together));
}

/** In two and three dimensions there is one angle, which counts twice. */
function rotations(x: Node, y: Node): Node {
  const apart = sumOfSquares(x, y, subtract);
  if (x.shape[0] === TWO) return multiply(TWO, squaredAngle(apart, sumOfSquares(x, y, add)));
  if (x.shape[0] !== constant(3)) return turns(x, y);
  // 1 + trace is 4*cos(angle/2)^2, but loses its digits near a half turn. With the skew part, it keeps them.
  const turn = matrixProduct(transpose(x), y);
  const cosines = add(
    ONE,
    total([x.shape[0]], [turn], ([i]) => read(turn, [i!, i!])),
  );
  const sines = divide(sumOfSquares(turn, transpose(turn), subtract), TWO);
  return multiply(TWO, squaredAngle(multiply(TWO, apart), add(sines, square(cosines))));
}

function rigidMotions(x: Node, y: Node): Node {
  const n = normalize(subtract(x.shape[1]!, ONE));
  const rotation = (a: Node): Node => tabulate([n, n], [x, y], (at) => read(a, at));
  const shift = (a: Node): Node => tabulate([n], [x, y], ([i]) => read(a, [i!, n]));
  return add(rotations(rotation(x), rotation(y)), sumOfSquares(shift(x), shift(y), subtract));
}

/** The squared chord comes from Poincaré's ball, since the terms of the Lorentz product cancel far from the origin. */
function hyperbolic(x: Node, y: Node): Node {
  const last = normalize(subtract(x.shape[0]!, ONE));
  const [s, t] = [x, y].map((point) => add(ONE, read(point, [last]))) as [Node, Node];
  const gap = total([last], [x, y], (at) => square(subtract(divide(read(x, at), s), divide(read(y, at), t))));
  return apply("hyperbolicSquare", multiply(gap, multiply(s, t)), ZERO);
}

interface Metric {
  /** The number of axes that it needs, if any. */
  readonly rank?: number;
  readonly isSquare?: boolean;
  /** Each point comes as its real part, or as both parts. */
  squared(xs: readonly Node[], ys: readonly Node[], habitat: Habitat): Node;
}

/** The real form of a complex matrix has each of its angles and eigenvalues twice. */
function ofMatrices(squared: OfPair, isSquare = true): Metric {
  const whole = ([x, y]: readonly Node[]): Node => (y ? realForm([x!, y]) : x!);
  return { rank: 2, isSquare, squared: (xs, ys) => divide(squared(whole(xs), whole(ys)), constant(xs.length)) };
}

/** These manifolds refuse a complex variable themselves. */
function ofReal(squared: OfPair, more: Omit<Metric, "squared"> = {}): Metric {
  return { ...more, squared: ([x], [y]) => squared(x!, y!) };
}

const FLAT: Metric = { squared: (xs, ys) => addAll(xs.map((x, part) => sumOfSquares(x, ys[part]!, subtract))) };
const roots = (a: Node): Node[] => [entrywise([a], squareRoot)];

const METRICS: ReadonlyMap<string, Metric> = new Map(
  Object.entries({
    euclidean: FLAT,
    symmetric: FLAT,
    skew: FLAT,
    sphere: { squared: angleBetween },
    oblique: { rank: 2, squared: oblique },
    grassmann: ofMatrices(subspaces, false),
    rotations: ofReal(rotations, { rank: 2, isSquare: true }),
    // No geodesic joins the two components.
    orthogonal: ofReal((x, y) => multiply(orientationOf(matrixProduct(transpose(x), y)), turns(x, y)), {
      rank: 2,
      isSquare: true,
    }),
    unitary: ofMatrices(turns),
    "rigid-motions": ofReal(rigidMotions, { rank: 2 }),
    "positive-definite": ofMatrices((x, y) => pencilSum(symmetric(x), symmetric(y))),
    positive: ofReal((x, y) => sumOfSquares(x, y, (a, b) => apply("log", divide(a, b)))),
    hyperbolic: ofReal(hyperbolic, { rank: 1 }),
    simplex: ofReal((x, y) => multiply(FOUR, angleBetween(roots(x), roots(y)))),
  }),
);

const WITHOUT_CLOSED_FORM = ["stiefel", "essential", "fixed-rank", "symplectic-stiefel"];

function metricOf({ manifold }: Habitat): Metric {
  if (WITHOUT_CLOSED_FORM.includes(manifold)) {
    const other = manifold === "stiefel" ? ", or the manifold grassmann if only the span matters" : "";
    throw new FormulaError(`The distance on ${manifold} has no closed form.`, `Use norm(X - Y)${other}.`);
  }
  if (METRICS.has(manifold)) return METRICS.get(manifold)!;
  const known = [...METRICS.keys(), ...WITHOUT_CLOSED_FORM];
  throw new FormulaError(`The manifold "${manifold}" is not known.`, chooseFrom(manifold, known));
}

export function distance(first: Value, second: Value): Value {
  const [x, y] = first.habitat ? [first, second] : [second, first];
  if (!x.habitat) {
    throw new FormulaError(
      "dist measures on the manifold of a variable, and neither argument is a variable.",
      "Pass a whole variable, as in dist(X, C[i]). For a straight distance, write norm(a - b).",
    );
  }
  const { rank, isSquare, squared } = metricOf(x.habitat);
  const { shape } = x.node;
  if (!sameNodes(shape, y.node.shape))
    throw new FormulaError(
      `dist needs equal shapes, but has ${describe(first)} and ${describe(second)}.`,
      "Give both the same shape.",
    );
  if ((rank ?? shape.length) !== shape.length || (isSquare && shape[0] !== shape[1])) {
    const wanted = isSquare ? "[n, n]" : rank === 1 ? "n" : "[n, k]";
    throw new FormulaError(
      `The variable is ${describe(x)}, which cannot lie on ${x.habitat.manifold}.`,
      `Give it the shape ${wanted}.`,
    );
  }
  const parts = (point: Value): readonly Node[] =>
    areReal([x]) ? [asReal(point, "What dist compares with a real variable")] : toParts(point);
  return { node: squareRoot(squared(parts(x), parts(y), x.habitat)) };
}
