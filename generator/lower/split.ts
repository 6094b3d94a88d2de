// V8 stops optimising a function at some 4,000 operations, and TypeScript checks long ones slowly. A longer kernel is
// cut into pieces, and the locals that cross a cut move to an array.
import { constant, make, ONE, reachable, ZERO, type Node } from "../graph/node.js";
import { rewriteExactly } from "../graph/rewrite.js";
import type { Kernel } from "../methods/kernel.js";
import type { Storage } from "../methods/storage.js";
import { flatten, mentions, type Routine, type Statement } from "./statements.js";

const [LONGEST_KERNEL, LONGEST_PIECE] = [3000, 1500];

function nodesOf(body: readonly Statement[]): Node[] {
  return reachable(flatten(body).flatMap(mentions));
}

function lengthOf(body: readonly Statement[]): number {
  const count = (node: Node): number =>
    node.args.reduce((total, arg) => total + count(arg), Number(node.args.length > 0));
  return (
    flatten(body)
      .flatMap(mentions)
      .reduce((total, node) => total + count(node), 0) +
    body.length / 2
  );
}

function spill(body: readonly Statement[], array: Node, slots: ReadonlyMap<Node, Node>): Statement[] {
  const load = (node: Node): Node => {
    if (!slots.has(node)) return node;
    if (node.type !== "boolean") return make("read", [array, slots.get(node)!], { type: node.type });
    return make("equal", [make("read", [array, slots.get(node)!]), ONE], { type: "boolean" });
  };
  const image = (node: Node): Node => rewriteExactly([node], load)[0]!;
  return body.map((statement): Statement => {
    switch (statement.kind) {
      case "declare":
      case "assign": {
        const [value, position] = [image(statement.value), slots.get(statement.local)];
        if (!position) return { ...statement, value };
        const number = value.type === "boolean" ? make("where", [value, ONE, ZERO]) : value;
        return { kind: "store", array, position, value: number, adds: statement.kind === "assign" && statement.adds };
      }
      case "store":
        return { ...statement, position: image(statement.position), value: image(statement.value) };
      case "loop":
        return {
          ...statement,
          from: image(statement.from),
          to: image(statement.to),
          body: spill(statement.body, array, slots),
        };
      case "branch": {
        const [taken, otherwise] = [statement.taken, statement.otherwise].map((side) => spill(side, array, slots));
        return { kind: "branch", test: image(statement.test), taken: taken!, otherwise: otherwise! };
      }
      default:
        return statement;
    }
  });
}

export function split(kernel: Kernel, body: readonly Statement[], storage: Storage): Routine[] {
  if (lengthOf(body) <= LONGEST_KERNEL) return [{ kernel, body, owner: kernel }];
  const pieces: Routine[] = [];
  const call = (statements: readonly Statement[], counters: readonly Node[]): Statement => {
    const used = new Set(nodesOf(statements));
    const args = counters.filter((counter) => used.has(counter));
    const piece = {
      name: `${kernel.name}Part${pieces.length + 1}`,
      summary: `A part of ${kernel.name}.`,
      args,
      steps: [],
    };
    pieces.push({ kernel: piece, body: statements, owner: kernel });
    return { kind: "call", kernel: piece, args };
  };
  const cut = (statements: readonly Statement[], counters: readonly Node[]): Statement[] => {
    const result: Statement[] = [];
    let [run, length]: [Statement[], number] = [[], 0];
    const close = (): void => {
      if (run.length > 0) result.push(call(run, counters));
      [run, length] = [[], 0];
    };
    for (const statement of statements) {
      const own = lengthOf([statement]);
      if (length + own > LONGEST_PIECE) close();
      if (own > LONGEST_PIECE && statement.kind === "loop" && !statement.lanes) {
        result.push({ ...statement, body: cut(statement.body, [...counters, statement.counter]) });
      } else {
        run.push(statement);
        length += own;
      }
    }
    close();
    return result;
  };
  const routines = [{ kernel, body: cut(body, kernel.args ?? []), owner: kernel }, ...pieces];

  const declared = new Set(
    flatten(body).flatMap((statement) => (statement.kind === "declare" ? [statement.local] : [])),
  );
  const [seen, slots] = [new Set<Node>(), new Map<Node, Node>()];
  for (const node of routines.flatMap((routine) => nodesOf(routine.body))) {
    if (declared.has(node) && seen.has(node) && !slots.has(node)) slots.set(node, constant(slots.size));
    seen.add(node);
  }
  if (slots.size === 0) return routines;
  const array = storage.array("carried", [constant(slots.size)]);
  return routines.map((routine) => ({ ...routine, body: spill(routine.body, array, slots) }));
}
