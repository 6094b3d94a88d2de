// One order of the series, in three passes. The first gathers what each point of a loop needs from outside. The second
// takes the points in pairs: their convolutions, and all the arithmetic on these that stays within a point. The third
// does the rest, which is mostly to scatter and sum.
import { Depends, reachable, type Node } from "../../graph/node.js";
import { rebuildExactly, replace } from "../../graph/rewrite.js";
import type { Assignment, Store } from "../kernel.js";
import type { Storage } from "../storage.js";
import { Rack } from "./rack.js";
import type { Shelf } from "./shelf.js";

const ARITHMETIC = new Set(["add", "subtract", "multiply", "divide", "negate"]);

export interface Passes {
  /** Stores what is the same at every order. */
  readonly once: Store[];
  readonly steps: Assignment[];
  /** What the third pass is left with. */
  readonly rates: Node[];
  readonly stores: Store[];
}

interface Share {
  readonly once: Store[];
  readonly first: Store[];
  /** A step for each loop of convolutions. */
  readonly second: Store[][];
  /** What goes from one pass to the next. */
  readonly passed: Rack<Node>;
}

/** How one shelf's share of an order divides among the passes. */
class Division {
  /** What the second pass computes. */
  readonly computed = new Set<Node>();
  /** The newest coefficient of each series. */
  readonly newest: readonly (readonly [Node, Node])[];
  /** What the second pass finds on the shelf, as it reads it. */
  private readonly found = new Map<Node, Node>();
  private readonly shelf: Shelf;

  /** `late` are the nodes that wait for some convolution. */
  constructor(shelf: Shelf, k: Node, newest: Division["newest"], nodes: readonly Node[], late: ReadonlySet<Node>) {
    const [{ own, inPairs }, { computed, found }] = [shelf.points, this];
    this.shelf = shelf;
    this.newest = newest;
    if (!shelf.hasLanes) return;
    for (const key of shelf.factors.slots.keys())
      found.set(shelf.factors.read(key, own), shelf.factors.read(key, inPairs));
    for (const key of shelf.sums.slots.keys()) computed.add(shelf.sums.read(key, own));
    const seriesOf = new Map(newest.map(([series, value]) => [value, series]));
    const isAtHand = (node: Node): boolean => computed.has(node) || found.has(node);
    for (const node of nodes.filter(({ free }) => free.length > 0 && free.every((at) => own.loops.includes(at)))) {
      const { op, type, args } = node;
      const isReady = args.some(isAtHand) && args.every((arg) => isAtHand(arg) || !late.has(arg));
      if (ARITHMETIC.has(op) && type === "real" && isReady) computed.add(node);
      else if (seriesOf.has(node) && !late.has(node) && !found.has(node))
        found.set(node, shelf.series.read(seriesOf.get(node)!, inPairs, k));
    }
  }

  /** The first two passes. The second leaves `handed` in `passed`, and the convolutions in `sums` if it `keepsSums`. */
  passes(storage: Storage, k: Node, handed: readonly Node[], late: ReadonlySet<Node>, keepsSums: boolean): Share {
    const [{ shelf, computed, found }, { own, inPairs }] = [this, this.shelf.points];
    const inLanes = this.newest.filter(([, value]) => computed.has(value));
    const work = reachable(
      [...handed, ...inLanes.map(([, value]) => value)],
      (node) => computed.has(node) && node.op !== "read",
    );
    const gathered = work.filter((node) => node.free.length > 0 && !computed.has(node) && !found.has(node));
    const passed = new Rack(storage, "passed", shelf.points, [...gathered, ...handed]);

    const groups = shelf.convolve(k);
    const images = new Map([...found, ...gathered.map((node) => [node, passed.read(node, inPairs)] as const)]);
    for (const group of groups)
      for (const [key, value] of group)
        images.set(shelf.sums.read(key, own), group === groups.at(-1) ? value : shelf.sums.read(key, inPairs));
    const image = (node: Node): Node => images.get(node) ?? node;
    for (const node of work)
      if (computed.has(node) && !images.has(node)) images.set(node, rebuildExactly(node, node.args.map(image)));
    const second = groups.map((group) =>
      group === groups.at(-1) && !keepsSums ? [] : group.map(([key, value]) => shelf.sums.store(key, inPairs, value)),
    );
    second
      .at(-1)
      ?.push(
        ...inLanes.map(([series, value]) => shelf.series.store(series, inPairs, image(value), k)),
        ...handed.map((node) => passed.store(node, inPairs, image(node))),
      );

    const gather = (changes: boolean): Store[] =>
      gathered
        .filter(({ depends }) => (depends & Depends.other) > 0 === changes)
        .map((node) => passed.store(node, own, node));
    const early = this.newest.filter(([, value]) => shelf.hasLanes && !late.has(value) && !computed.has(value));
    const first = [...gather(true), ...early.map(([series, value]) => shelf.series.store(series, own, value, k))];
    return { once: gather(false), first, second, passed };
  }
}

/** `coefficient` gives that of order k, from the shelves' factors and sums. */
export function dividePasses(
  storage: Storage,
  shelves: readonly Shelf[],
  k: Node,
  rates: readonly Node[],
  coefficient: (node: Node) => Node,
): Passes {
  const newest = shelves.map(({ series }) =>
    [...series.slots.keys()].map((node) => [node, coefficient(node)] as const),
  );
  const slopes = rates.map(coefficient);
  const nodes = reachable([...slopes, ...newest.flat().map(([, value]) => value)]);
  const late = new Set(shelves.map(({ sums }) => sums.array));
  for (const node of nodes) if (node.args.some((arg) => late.has(arg))) late.add(node);
  const divisions = shelves.map((shelf, place) => new Division(shelf, k, newest[place]!, nodes, late));

  const left = divisions.map(({ newest: own, computed }, place) =>
    own.filter(([, value]) => !shelves[place]!.hasLanes || (late.has(value) && !computed.has(value))),
  );
  const roots = [...slopes, ...left.flat().map(([, value]) => value)];
  const isHanded = (node: Node): boolean => late.has(node) && divisions.some(({ computed }) => computed.has(node));
  const third = reachable(roots, (node) => !isHanded(node));
  const replacements = new Map<Node, Node>();
  const parts = divisions.map((division, place) => {
    const { sums, points } = shelves[place]!;
    const handed = third.filter((node) => isHanded(node) && division.computed.has(node));
    const part = division.passes(storage, k, handed, late, third.includes(sums.array));
    for (const node of handed) replacements.set(node, part.passed.read(node, points.own));
    return part;
  });

  const images = replace(roots, replacements);
  let next = slopes.length;
  const steps = [parts.flatMap(({ first }) => first), ...parts.flatMap(({ second }) => second)];
  return {
    once: parts.flatMap(({ once }) => once),
    steps: steps.filter((stores) => stores.length > 0).map((stores) => ({ kind: "assign", stores })),
    rates: images.slice(0, slopes.length),
    stores: shelves.flatMap(({ series, points }, place) =>
      left[place]!.map(([node]) => series.store(node, points.own, images[next++]!, k)),
    ),
  };
}
