// Joins neighbouring loops over one range that pass values only within a round, as a kick and a drift do. Large arrays
// then go through the cache once.
import { affine, elementCount } from "../graph/indices.js";
import { reachable, ZERO, type Node } from "../graph/node.js";
import { rewriteExactly } from "../graph/rewrite.js";
import { mentions, type Of, type Statement } from "./statements.js";

type Plain = Of<"declare" | "store">;
type PlainLoop = Of<"loop"> & { readonly body: readonly Plain[] };

/** Longer bodies would not fit the registers together. */
const LONGEST_BODY = 24;

function isPlainLoop(statement: Statement | undefined): statement is PlainLoop {
  return (
    statement?.kind === "loop" &&
    !statement.lanes &&
    statement.body.every((each) => each.kind === "store" || (each.kind === "declare" && !each.mutable))
  );
}

/** Each array that the statements read or write, with a position. */
function accesses(body: readonly Plain[]): (readonly Node[])[] {
  const reads = reachable(body.flatMap(mentions)).filter(({ op }) => op === "read");
  return [
    ...reads.map(({ args }) => args),
    ...body.flatMap((each) => ("array" in each ? [[each.array, each.position]] : [])),
  ];
}

/** Whether all the positions lie in one stretch that belongs to the round alone: stride*counter + [0, stride). */
function staysInRound(positions: readonly Node[], counter: Node): boolean {
  const stride = affine(positions[0]!).atoms.get(counter);
  return positions
    .map(affine)
    .every(({ offset, atoms }) => atoms.size === 1 && atoms.get(counter) === stride && offset >= 0 && offset < stride!);
}

function joined(first: PlainLoop, second: PlainLoop): PlainLoop | undefined {
  if (first.from !== second.from || first.to !== second.to) return undefined;
  const image = (node: Node): Node =>
    rewriteExactly([node], (part) => (part === second.counter ? first.counter : part))[0]!;
  const added = second.body.map((each: Plain): Plain =>
    each.kind === "store"
      ? { ...each, position: image(each.position), value: image(each.value) }
      : { ...each, value: image(each.value) },
  );
  const body: Plain[] = [...(first.body as readonly Plain[]), ...added];
  const [before, after] = [accesses(first.body), accesses(added)];
  const isSafe = (array: Node): boolean => {
    const [early, late] = [before, after].map((all) => all.filter(([own]) => own === array).map(([, at]) => at!));
    return early!.length === 0 || late!.length === 0 || staysInRound([...early!, ...late!], first.counter);
  };
  const sharesArray = before.some(([array]) => after.some(([other]) => other === array));
  const written = body.flatMap((each) => ("array" in each ? each.array : []));
  return body.length <= LONGEST_BODY && sharesArray && written.every(isSafe) ? { ...first, body } : undefined;
}

/** A loop that reads all of an array, entry by entry, can leave it cleared. */
function clearing(loop: Statement | undefined, array: Node): PlainLoop | undefined {
  if (!isPlainLoop(loop) || loop.from !== ZERO || loop.to !== elementCount(array.shape)) return undefined;
  const store = { kind: "store", array, position: loop.counter, value: ZERO, adds: false } as const;
  const isRead = accesses(loop.body).some(([own]) => own === array);
  return isRead ? joined(loop, { ...loop, body: [store] }) : undefined;
}

export function fuseLoops(body: readonly Statement[]): Statement[] {
  const result: Statement[] = [];
  for (const given of body) {
    const statement = given.kind === "loop" ? { ...given, body: fuseLoops(given.body) } : given;
    const cleared = statement.kind === "clear" && clearing(result.at(-1), statement.array);
    if (cleared) {
      result.splice(-1, 1, cleared);
      continue;
    }
    // Constants between the two move before both, if they read nothing that the first writes.
    const place = isPlainLoop(statement) ? result.findLastIndex(({ kind }) => kind !== "declare") : -1;
    const first = result[place];
    if (isPlainLoop(first) && isPlainLoop(statement)) {
      const between = result.slice(place + 1);
      const used = reachable(between.flatMap(mentions));
      const both = !first.body.some((each) => "array" in each && used.includes(each.array)) && joined(first, statement);
      if (both) {
        result.splice(place, Infinity, ...between, both);
        continue;
      }
    }
    result.push(statement);
  }
  return result;
}
