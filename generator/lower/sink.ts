// Moves each constant down to its first use. V8 keeps loads in their order, so one that stands early holds a register
// for long, and others are spilled.
import { reachable, type Node } from "../graph/node.js";
import { flatten, mentions, type Of, type Statement } from "./statements.js";

/** The locals and arrays that a statement changes; undefined if that could be any. */
function changedBy(statement: Statement): Node[] | undefined {
  const parts = flatten([statement]);
  if (parts.some(({ kind }) => kind === "call" || kind === "host")) return undefined;
  return parts.flatMap((part) => (part.kind === "assign" ? part.local : "array" in part ? part.array : []));
}

const inputsIn = (nodes: readonly Node[]): Node[] => reachable(nodes).filter(({ op }) => op === "input");

export function sink(body: readonly Statement[]): Statement[] {
  const result: Statement[] = [];
  const waiting = new Map<Node, Of<"declare">>();
  /** For each local and array, the waiting constants that read it. */
  const readers = new Map<Node, Node[]>();
  const release = (locals: Iterable<Node>): void => {
    const pending = [...locals].reverse();
    while (pending.length > 0) {
      const declaration = waiting.get(pending.at(-1)!);
      const first = declaration && inputsIn([declaration.value]).find((input) => waiting.has(input));
      if (first) pending.push(first);
      else if (waiting.delete(pending.pop()!)) result.push(declaration!);
    }
  };
  for (const statement of body) {
    if (statement.kind === "declare") {
      waiting.set(statement.local, statement);
      for (const input of inputsIn([statement.value]))
        (readers.get(input) ?? readers.set(input, []).get(input)!).push(statement.local);
      continue;
    }
    const changed = changedBy(statement);
    release(inputsIn(flatten([statement]).flatMap(mentions)));
    release(changed?.flatMap((input) => readers.get(input)?.splice(0) ?? []) ?? waiting.keys());
    if (statement.kind === "loop") result.push({ ...statement, body: sink(statement.body) });
    else if (statement.kind !== "branch") result.push(statement);
    else result.push({ ...statement, taken: sink(statement.taken), otherwise: sink(statement.otherwise) });
  }
  release(waiting.keys());
  return result;
}
