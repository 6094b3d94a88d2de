// The dense product a*b', in tiles. Both operands are read along their rows, two entries at a time.
import { add, multiply, subtract } from "../graph/arithmetic.js";
import { rawRead, sumOver } from "../graph/arrays.js";
import { chooseIndex } from "../graph/indices.js";
import { constant, Depends, input, ONE, TWO, ZERO, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { laneIndex, type Kernel, type Store } from "../methods/kernel.js";

const TILE_ROWS = 4;

/** `tileColumns` is 1 for a vector b. Eight sums and six operands fit the sixteen registers of x86-64. */
export function productKernel(tileColumns: 1 | 2): Kernel {
  const whole = (name: string): Node => input(name, Depends.size, { type: "integer" });
  const flat = (name: string): Node => input(name, Depends.other, { shape: [ZERO] });
  const [a, b, product] = [flat("a"), flat("b"), flat("product")];
  const [rows, inner] = [whole("rows"), whole("inner")];
  const columns = tileColumns === 1 ? ONE : whole("columns");

  const loops: Node[] = [];
  /** The rows of one tile. A tile that passes the edge repeats the last row. */
  const tile = (extent: Node, size: number): Node[] => {
    if (extent === ONE) return [ZERO];
    const index = chooseIndex(ZERO, apply("floorDivide", add(extent, constant(size - 1)), constant(size)), loops);
    loops.push(index);
    const first = multiply(constant(size), index);
    return Array.from({ length: size }, (_, step) =>
      step === 0 ? first : apply("min", add(first, constant(step)), subtract(extent, ONE)),
    );
  };
  const [tileRows, tileOfColumns] = [tile(rows, TILE_ROWS), tile(columns, tileColumns)];
  const [lane, pairs] = [laneIndex(), apply("floorDivide", inner, TWO)];
  const pair = chooseIndex(ZERO, pairs, loops);
  const last = chooseIndex(multiply(TWO, pairs), inner, loops);

  const stores = tileRows.flatMap((row) =>
    tileOfColumns.map((column): Store => {
      const entry = (source: Node, line: Node, at: Node): Node => rawRead(source, [add(multiply(line, inner), at)]);
      const term = (at: Node): Node => multiply(entry(a, row, at), entry(b, column, at));
      const value = add(sumOver([lane, pair], term(add(multiply(TWO, pair), lane))), sumOver([last], term(last)));
      return { target: product, loops, position: [add(multiply(row, columns), column)], value };
    }),
  );
  return {
    name: tileColumns === 1 ? "multiplyVector" : "multiplyRows",
    summary: tileColumns === 1 ? "product = a*b, for a vector b" : "product = a*b'",
    args: [a, b, product, rows, ...(tileColumns === 1 ? [] : [columns]), inner],
    steps: [{ kind: "assign", stores }],
    cold: true,
    twin: "default",
  };
}
