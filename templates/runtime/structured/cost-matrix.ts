// The matrix A of a cost such as trace(X'*A*X*N) or trace(U'*A*V*N), read off its gradient.
import { addMultiple, blockOf, copyOf, frobeniusNorm, frobeniusProduct, Matrix } from "../algebra/matrix.js";
import { overwrite, rescale, scaleColumns, setBlock, zeroMatrix } from "../algebra/matrix.js";
import { productOf } from "../algebra/products.js";
import type { Factor } from "../manifolds/geometry.js";
import type { Kernel } from "../model.js";
import type { Landscape } from "../optimizers/landscape.js";
import { centredNumbers } from "../optimizers/tangents.js";
import { largestMagnitude, scaleInto } from "../vectors.js";

/** A matrix with entries of its own, which the pool never takes back. */
export function keptMatrix(like: Matrix, rows = like.rows, columns = like.columns): Matrix {
  return new Matrix(like.pool, new Float64Array(rows * columns * like.width), rows, columns, like.width);
}

export function columnOf(a: Matrix, j: number): Matrix {
  return blockOf(a, 0, j, a.rows, 1);
}

/** The gradient by one variable, which must be A*X*diag(weights) for a variable X. It is that of the minimised cost. */
export class CostMatrix {
  readonly matrix: Matrix;
  /** One for each column of X. The weight that was largest at the first reading is 1. */
  readonly weights: Matrix;
  private pivot = -1;
  private readonly landscape: Landscape;
  private readonly input: Factor;
  private readonly output: Factor;

  constructor(landscape: Landscape, input: Factor, output: Factor) {
    const { point } = landscape.instance.w;
    const x = input.read(point);
    [this.landscape, this.input, this.output] = [landscape, input, output];
    this.matrix = keptMatrix(x, output.read(point).rows, x.rows);
    this.weights = new Matrix(x.pool, new Float64Array(x.columns), x.columns, 1, 1);
  }

  private gradientAt(x: Matrix, kernel: Kernel): Matrix {
    const { landscape, input, output } = this;
    const { w } = landscape.instance;
    input.write(w.point, x);
    kernel(w);
    landscape.evaluations++;
    return rescale(copyOf(output.read(w.result)), landscape.factor);
  }

  /** Reads what a kernel's result has in the place of A, at the weights that are known. */
  readInto(target: Matrix, kernel: Kernel): void {
    const { entries: weights } = this.weights;
    const like = this.input.read(this.landscape.instance.w.point);
    const heavy = [...weights.keys()].filter((j) => Math.abs(weights[j]!) > 1e-3);
    for (let first = 0, mark = like.pool.mark; first < like.rows; first += heavy.length) {
      const [units, columns] = [zeroMatrix(like), heavy.slice(0, like.rows - first)];
      columns.forEach((j, k) => (units.entries[((first + k) * like.columns + j) * like.width] = 1 / weights[j]!));
      const found = this.gradientAt(units, kernel);
      columns.forEach((j, k) => setBlock(target, 0, first + k, columnOf(found, j)));
      like.pool.release(mark);
    }
  }

  /** Reads A and the weights at the current parameters, and throws if the gradient has another form. */
  read(): Matrix {
    const { matrix, weights, landscape } = this;
    const { pool } = matrix;
    const [mark, random, kernel] = [pool.mark, centredNumbers(4), landscape.costAndGradient];
    const probe = zeroMatrix(this.input.read(landscape.instance.w.point));
    const vector = columnOf(probe, 0);
    overwrite(vector, new Matrix(pool, vector.entries.map(random), vector.rows, 1, vector.width));
    for (let j = 0; j < probe.columns; j++) setBlock(probe, 0, j, vector);
    const images = this.gradientAt(probe, kernel);
    const scale = largestMagnitude(images.entries);
    const columns = Array.from(weights.entries, (_, j) => rescale(columnOf(images, j), 1 / scale));
    const sizes = columns.map(frobeniusNorm);
    if (!(sizes[this.pivot]! > 0)) this.pivot = Math.max(sizes.indexOf(Math.max(...sizes)), 0);
    columns.forEach((column, j) => (weights.entries[j] = frobeniusProduct(column, columns[this.pivot]!)));
    if (scale > 0 && scale < Infinity) scaleInto(weights.entries, 1 / weights.entries[this.pivot]!, weights.entries);
    else weights.entries.fill(1);
    this.readInto(matrix, kernel);
    probe.entries.set(probe.entries.map(random));
    const expected = scaleColumns(productOf(matrix, probe), weights);
    const miss = frobeniusNorm(addMultiple(this.gradientAt(probe, kernel), -1, expected));
    pool.release(mark);
    if (miss > 1e-9 * frobeniusNorm(matrix) * Math.sqrt(probe.entries.length))
      throw new RangeError(
        "This method needs a cost of the form trace(X'*A*Y*N), with a diagonal N. Use another method.",
      );
    return matrix;
  }
}
