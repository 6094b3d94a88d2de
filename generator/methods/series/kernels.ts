// Taylor coefficients to an order chosen at run time. Coefficient k of each operation is linear in its arguments'
// coefficients k, plus convolutions of the lower orders. So each order is one directional derivative, with the
// convolutions as its sources. `passes.ts` turns that into loops.
import { pushForward } from "../../calculus/forward.js";
import { expansionObjection, historyTerm, prepareExpansion, velocitiesOf } from "../../calculus/taylor.js";
import { add, divide, multiply, negate, subtract } from "../../graph/arithmetic.js";
import { rawRead, read, tabulate } from "../../graph/arrays.js";
import { compare, where } from "../../graph/conditions.js";
import { isImplicit } from "../../graph/implicit.js";
import { flatPosition } from "../../graph/indices.js";
import { Depends, freeOf, HEAVY, input, isStatic, named, ONE, reachable, ZERO, type Node } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { printNode } from "../../graph/print.js";
import { pairUp } from "../../graph/rewrite.js";
import type { Dynamics } from "../../spec/problem.js";
import { code, object, type Code, type Entries } from "../code.js";
import { assign, entryStores, type Assignment, type Kernel, type Store } from "../kernel.js";
import type { Workbench } from "../workbench.js";
import { canNumber } from "./domain.js";
import { dividePasses } from "./passes.js";
import { Shelf, type Contents, type Convolution } from "./shelf.js";

/** Whether so many numbers fit the registers. */
const isShort = (length: Node): boolean => length.op === "constant" && length.value <= 12;

/** Where one order finds what it does not compute itself. */
interface Supply {
  factor(value: Node): Node;
  convolution(key: string, convolution: Convolution): Node;
}

export function seriesObjection(formulas: readonly Node[]): string | undefined {
  const reason = expansionObjection(formulas);
  if (reason) return reason;
  const inner = reachable(formulas).find((node) => isImplicit(node) && !isStatic(node) && node.free.length > 0);
  if (inner) return `its series cannot follow a different ${inner.op} at each point of a loop`;
  const index = reachable(formulas).find((node) => node.op === "index" && !canNumber(node));
  return (
    index && `the end of range(${index.args.map((end) => printNode(end)).join(", ")}) takes a loop of its own to find`
  );
}

/** node = scale*core, with a scale that is constant in time. */
function splitScale(node: Node): [Node, Node] {
  let scale = ONE;
  while (node.op === "negate" || (node.op === "multiply" && isStatic(node.args[0]!))) {
    scale = node.op === "negate" ? negate(scale) : multiply(scale, node.args[0]!);
    node = node.args.at(-1)!;
  }
  return [scale, node];
}

/** Coefficient k of every node. */
function coefficientsAt(
  k: Node,
  nodes: readonly Node[],
  seeds: ReadonlyMap<Node, Node>,
  supply: Supply,
): (node: Node) => Node {
  const first = (value: Node): Node => {
    if (isStatic(value)) return value.free.length > 1 && value.weight >= HEAVY ? supply.factor(value) : value;
    const [scale, core] = splitScale(value);
    if (core.op === "input" || (core.op === "read" && core.args[0]!.op === "input")) return value;
    return scale.free.length > 0 ? supply.factor(value) : multiply(scale, supply.factor(core));
  };
  const convolve = (left: Node, right: Node, weighted: boolean): Node => {
    const [[leftScale, a], [rightScale, b]] = [splitScale(left), splitScale(right)];
    const ordered = weighted || a.id <= b.id ? { a, b, weighted } : { a: b, b: a, weighted };
    return multiply(
      first(multiply(leftScale, rightScale)),
      supply.convolution(`${ordered.a.id} ${ordered.b.id} ${weighted}`, ordered),
    );
  };
  return pushForward(nodes, seeds, { first, source: (node) => historyTerm(node, { order: k, first, convolve }) });
}

const domainKey = (nodes: readonly Node[]): string =>
  freeOf(nodes)
    .map((index) => index.id)
    .join();

/** A dry run, to learn what must be stored. */
function takeInventory(run: (supply: Supply) => unknown): Map<string, Contents> {
  const inventory = new Map<string, Contents>();
  const contentsFor = (nodes: readonly Node[]): Contents => {
    const key = domainKey(nodes);
    if (!inventory.has(key))
      inventory.set(key, { indices: freeOf(nodes), factors: new Set(), convolutions: new Map() });
    return inventory.get(key)!;
  };
  run({
    factor: (value) => (contentsFor([value]).factors.add(value), value),
    convolution: (key, convolution) => (
      contentsFor([convolution.a, convolution.b]).convolutions.set(key, convolution),
      convolution.a
    ),
  });
  return inventory;
}

/** Series are stored whichever branch is taken. A stray read is harmless in TypeScript, but could stop WebAssembly. */
function mayReadFarOutside(nodes: readonly Node[]): boolean {
  const positions = reachable(nodes.flatMap((node) => (node.op === "read" ? node.args.slice(1) : [])));
  return (
    nodes.some((node) => node.op === "where") && positions.some((node) => node.op === "read" || node.op === "multiply")
  );
}

interface SeriesKernels {
  readonly start: Kernel;
  readonly extend: Kernel;
  /** A row for each order, and the length of a row. */
  readonly table: Node;
  readonly length: Node;
}

function seriesKernels({ problem, storage, result, h }: Workbench<Dynamics>): SeriesKernels {
  const { variables, time } = problem;
  const { formulas, nodes, auxiliaries } = prepareExpansion(problem.rates, velocitiesOf(problem));
  const rates = [...formulas, ...auxiliaries.values()];
  const spare = (name: string): Node[] => [...auxiliaries.keys()].map(({ shape }) => storage.array(name, shape));
  const results = [...result.parts, ...spare("auxiliaryRate")];
  const [k, order] = ["k", "order"].map((name) => input(name, Depends.other, { type: "integer" })) as [Node, Node];
  const current = storage.blockLike("coefficient", variables);
  const table = storage.array("coefficients", [multiply(add(storage.order, ONE), current.length)]);
  const inRow = (row: Node, part: Node, at: readonly Node[]): Node[] => {
    const start = add(named(apply("address", multiply(row, current.length)), "row"), storage.places.get(part)!.offset);
    return [add(start, flatPosition(part.shape, at))];
  };
  // A state that fits the registers keeps its newest coefficients there. A larger one reads and writes only the table.
  const isHeld = isShort(current.length);
  const fromTable = (part: Node): Node => tabulate(part.shape, [], (at) => rawRead(table, inRow(k, part, at)));
  const newest = [...current.parts, ...spare("auxiliary")];
  const first = isHeld ? 0 : variables.length;
  const seeds = pairUp(
    [...variables, ...auxiliaries.keys(), time],
    [
      ...newest.map((part, place) => (place < first ? fromTable(part) : part)),
      where(compare("equal", k, ONE), h, ZERO),
    ],
  );
  const inventory = takeInventory((supply) => coefficientsAt(k, nodes, seeds, supply));
  const shelves = new Map([...inventory].map(([key, contents]) => [key, new Shelf(storage, contents)]));
  const coefficient = coefficientsAt(k, nodes, seeds, {
    factor(value) {
      const { factors, points } = shelves.get(domainKey([value]))!;
      return factors.read(value, points.own);
    },
    convolution(key, { a, b }) {
      const { sums, points } = shelves.get(domainKey([a, b]))!;
      return sums.read(key, points.own);
    },
  });
  const all = [...shelves.values()];
  const passes = dividePasses(storage, all, k, rates, coefficient);

  const storeRow = (row: Node, values: readonly Node[], entry = read): Store[] =>
    current.parts.flatMap((part, place) =>
      entryStores(part, values[place]!, entry).map((store) => {
        return { ...store, target: table, position: inRow(row, part, store.position) };
      }),
    );
  /** x[row] = h*f[row - 1]/row, in the same step as the other stores. */
  const integrate = (row: Node, values: readonly Node[], others: readonly Store[]): Assignment[] => {
    const entry = (rate: Node, at: readonly Node[]): Node => multiply(named(divide(h, row), "scale"), read(rate, at));
    const [rates, held] = [results.slice(first), newest.slice(first)];
    const steps = [
      [...others, ...assign(rates, values.slice(first)).stores, ...(isHeld ? [] : storeRow(row, values, entry))],
      [
        ...held.flatMap((part, place) => entryStores(part, rates[place]!, entry)),
        ...(isHeld ? storeRow(row, rates, entry) : []),
      ],
    ];
    return steps.filter((stores) => stores.length > 0).map((stores) => ({ kind: "assign", stores }));
  };

  const pays = all.some((shelf) => shelf.hasLanes);
  const twin = mayReadFarOutside(nodes) ? undefined : pays ? "default" : "if direct";
  const start: Kernel = {
    name: "startSeries",
    summary:
      "Taylor coefficients 0 and 1 of the motion, and the factors that the higher orders share. Coefficient k is scaled by h^k.",
    steps: integrate(ONE, rates, [
      ...storeRow(ZERO, variables),
      ...all.flatMap((shelf) => shelf.storeFactors()),
      ...passes.once,
    ]),
    twin,
    rolled: pays,
  };
  const eachOrder = [...passes.steps, ...integrate(add(k, ONE), passes.rates, passes.stores)];
  const extend: Kernel = {
    name: "extendSeries",
    summary:
      "Coefficients 2 to `order`. Each takes the convolutions of the lower orders, then the part that is linear in the newest.",
    args: [order],
    steps: [{ kind: "repeat", counter: k, from: ONE, to: order, steps: eachOrder }],
    twin,
  };
  return { start, extend, table, length: current.length };
}

/** The runtime's `Series`, with any further entries. */
export function taylorSeries(bench: Workbench<Dynamics>, more: Entries = {}): Code {
  const { start, extend, table } = bench.shared(seriesKernels);
  return object({ start, extend, coefficients: code`(w) => w.${table}`, ...more });
}

/** The runtime's `SummedSeries`. It may use `frame`. */
export function summedSeries(bench: Workbench<Dynamics>): Code {
  const { storage } = bench;
  const { extend, table, length } = bench.shared(seriesKernels);
  const [x, change] = [input("x", Depends.other), storage.array("change", [length])];
  const [order, done] = ["order", "done"].map((name) => input(name, Depends.other, { type: "integer" })) as [
    Node,
    Node,
  ];
  const row = named(apply("address", multiply(subtract(order, done), length)), "row");
  const horner = (old: Node, at: readonly Node[]): Node =>
    multiply(add(read(old, at), rawRead(table, [add(row, at[0]!)])), x);
  const eachOrder: Assignment = { kind: "assign", stores: entryStores(change, change, horner), reads: "own" };
  const sum: Kernel = {
    name: "sumSeries",
    summary: "change = the sum of coefficients[k]*x^k for k from 1 to `order`, by Horner's rule.",
    args: [order],
    steps: [
      { kind: "assign", stores: entryStores(change, change, () => ZERO) },
      { kind: "repeat", counter: done, from: ZERO, to: order, steps: [eachOrder] },
    ],
    twin: extend.twin && "if direct",
    rolled: !isShort(length),
  };
  const at = storage.block("argument", [x]).whole;
  return taylorSeries(bench, { sum, at: code`frame.w.${at}`, change: code`frame.w.${change}` });
}
