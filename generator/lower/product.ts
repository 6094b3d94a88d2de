// Dense products, in tiles. All operands are read along their rows, two entries at a time.
import { add, addAll, multiply, subtract } from "../graph/arithmetic.js";
import { rawArray, rawRead, sumOver, type Term } from "../graph/arrays.js";
import { chooseIndex } from "../graph/indices.js";
import { constant, Depends, input, named, ONE, TWO, ZERO, type Node } from "../graph/node.js";
import { apply } from "../graph/operations.js";
import { assign, laneIndex, type Kernel, type Store } from "../methods/kernel.js";

/** What multiplies a matrix: the rows of another, or a vector, with the matrix symmetric or not. */
export type ProductKind = "rows" | "vector" | "symmetric";

const TILE_ROWS = 4;
/** So many tiles of b stay in the cache while a passes by. */
const PANEL_TILES = 16;

const whole = (name: string): Node => input(name, Depends.size, { type: "integer" });
const flat = (name: string, length = ZERO): Node => input(name, Depends.other, { shape: [length] });
const countOf = (extent: Node, size: number): Node =>
  apply("floorDivide", add(extent, constant(size - 1)), constant(size));

/** The lines of one tile. A tile that passes the edge repeats the last line. */
function linesOf(tile: Node, size: number, extent: Node): Node[] {
  const first = multiply(constant(size), tile);
  return Array.from({ length: size }, (_, step) =>
    step === 0 ? first : apply("min", add(first, constant(step)), subtract(extent, ONE)),
  );
}

/** Eight sums and six operands fit the sixteen registers of x86-64. */
function generalKernel(isVector: boolean): Kernel {
  const [a, b, product] = [flat("a"), flat("b"), flat("product")];
  const [rows, columns, inner] = [whole("rows"), isVector ? ONE : whole("columns"), whole("inner")];
  const entry = (source: Node, line: Node, at: Node): Node => rawRead(source, [add(multiply(line, inner), at)]);
  const term = (row: Node, column: Node, at: Node): Node => multiply(entry(a, row, at), entry(b, column, at));
  const position = (row: Node, column: Node): Node[] => [add(multiply(row, columns), column)];

  const columnTiles = countOf(columns, 2);
  const panel = chooseIndex(ZERO, countOf(columnTiles, PANEL_TILES), []);
  const rowTile = chooseIndex(ZERO, countOf(rows, TILE_ROWS), [panel]);
  const firstTile = multiply(constant(PANEL_TILES), panel);
  const columnTile = chooseIndex(firstTile, apply("min", add(firstTile, constant(PANEL_TILES)), columnTiles), []);
  const loops = isVector ? [rowTile] : [panel, rowTile, columnTile];
  const [lane, pairs] = [laneIndex(), apply("halve", inner)];
  const pair = chooseIndex(ZERO, pairs, loops);
  const tiles = linesOf(rowTile, TILE_ROWS, rows).flatMap((row) =>
    (isVector ? [ZERO] : linesOf(columnTile, 2, columns)).map((column): Store => {
      const value = sumOver([lane, pair], term(row, column, add(multiply(TWO, pair), lane)));
      return { target: product, loops, position: position(row, column), value };
    }),
  );

  // The last term, if their number is odd.
  const [last, row] = [chooseIndex(multiply(TWO, pairs), inner, []), chooseIndex(ZERO, rows, [])];
  const column = isVector ? ZERO : chooseIndex(ZERO, columns, [row]);
  const rest: Store = {
    target: product,
    loops: [last, row, ...(isVector ? [] : [column])],
    position: position(row, column),
    value: add(rawRead(product, position(row, column)), term(row, column, last)),
  };
  return {
    name: isVector ? "multiplyVector" : "multiplyRows",
    summary: isVector ? "product = a*b, for a vector b" : "product = a*b'",
    args: [a, b, product, rows, ...(isVector ? [] : [columns]), inner],
    steps: [
      { kind: "assign", stores: tiles },
      { kind: "assign", stores: [rest], reads: "own" },
    ],
    cold: true,
    twin: "default",
  };
}

/** Each entry below the diagonal serves its row and its column, so only half of the matrix comes from memory. */
function symmetricKernel(): Kernel {
  const rows = whole("rows");
  const [a, b, product] = [flat("a"), flat("b"), flat("product", rows)];
  const entry = (row: Node, column: Node): Node => rawRead(a, [add(multiply(row, rows), column)]);
  const term = (row: Node, column: Node, at = column): Node => multiply(entry(row, column), rawRead(b, [at]));

  const [tiles, lane] = [apply("floorDivide", rows, constant(TILE_ROWS)), laneIndex()];
  const tile = chooseIndex(ZERO, tiles, []);
  const pair = chooseIndex(ZERO, multiply(constant(TILE_ROWS / 2), tile), []);
  const [lines, column] = [
    Array.from({ length: TILE_ROWS }, (_, step) =>
      named(add(multiply(constant(TILE_ROWS), tile), constant(step)), "row"),
    ),
    add(multiply(TWO, pair), lane),
  ];
  // The rows that fill no tile.
  const edge = chooseIndex(multiply(constant(TILE_ROWS), tiles), rows, []);
  const [all, tiled] = [chooseIndex(ZERO, rows, []), chooseIndex(ZERO, edge.args[0]!, [])];
  const terms: Term[] = [
    { loops: [tile, lane, pair], position: [column], value: addAll(lines.map((row) => term(row, column, row))) },
    ...lines.map((row) => ({
      loops: [tile],
      position: [row],
      value: addAll([sumOver([lane, pair], term(row, column)), ...lines.map((other) => term(row, other))]),
    })),
    { loops: [edge, tiled], position: [tiled], value: term(edge, tiled, edge) },
    { loops: [edge], position: [edge], value: sumOver([all], term(edge, all)) },
  ];
  return {
    name: "multiplySymmetric",
    summary: "product = a*b, for a symmetric matrix a and a vector b",
    args: [a, b, product, rows],
    steps: [assign([product], [rawArray([rows], terms)])],
    cold: true,
    twin: "default",
  };
}

export function productKernel(kind: ProductKind): Kernel {
  return kind === "symmetric" ? symmetricKernel() : generalKernel(kind === "vector");
}
