// Stores to statements. Loops over one index that do not wait for each other become one loop.
import { isDense, rawRead, termsOf } from "../graph/arrays.js";
import { isImplicit } from "../graph/implicit.js";
import { constant, isArray, isConstant, isStatic, make, ONE, reachable, ZERO, type Node } from "../graph/node.js";
import { entryStores, laneIndex, type Assignment, type Kernel } from "../methods/kernel.js";
import type { Memory } from "./memory.js";
import type { ProductKind } from "./product.js";
import { local, type Statement } from "./statements.js";
import { inputsOf, survey, takesLoops, type Demand, type Surroundings } from "./survey.js";

/** An expression with more operations than this gets a name. */
const LONGEST_EXPRESSION = 14;
const COUNTERS = ["i", "j", "k", "l"];
const NOUNS: Readonly<Record<string, string>> = {
  add: "sum",
  subtract: "difference",
  multiply: "product",
  divide: "quotient",
  negate: "opposite",
  power: "root",
  where: "choice",
};

interface Job extends Demand {
  finish(values: readonly Node[], scope: Scope): void;
}

export interface Setting {
  readonly memory: Memory;
  product(kind: ProductKind): Kernel;
  /** The call that computes an inverse or a root from its operands. */
  implicit(node: Node, operands: readonly Node[], result: Node): Statement;
}

interface StepSetting extends Setting {
  readonly reads: Assignment["reads"];
  /** Arrays that are built straight in their target. */
  readonly destinations: Map<Node, Node>;
  readonly lengths: Map<Node, number>;
}

function nameFor(node: Node, args: readonly Node[]): string {
  if (node.name !== undefined) return node.name;
  if (node.type === "boolean") return "holds";
  if (node.op !== "read") return node.type === "integer" ? "at" : (NOUNS[node.op] ?? `${node.op}Value`);
  return args.map((arg) => (isConstant(arg) ? String(arg.value) : (arg.op === "input" && arg.name) || "at")).join("_");
}

/** A scatter whose position is only valid where some condition holds adds zero elsewhere. */
function mayLeaveArray(value: Node, position: readonly Node[]): boolean {
  const isPlain = position.every((at) => isConstant(at));
  return (
    !isPlain &&
    reachable([value], (node) => ["add", "subtract", "negate"].includes(node.op)).some((node) => node.op === "where")
  );
}

class Scope implements Surroundings {
  readonly statements: Statement[] = [];
  private readonly known = new Map<Node, Node>();
  private readonly setting: StepSetting;
  private readonly parent: Scope | undefined;
  private readonly index: Node | undefined;
  private readonly depth: number;

  constructor(setting: StepSetting, parent?: Scope, index?: Node) {
    this.setting = setting;
    this.parent = parent;
    this.index = index;
    this.depth = (parent?.depth ?? 0) + Number(index !== undefined && index !== laneIndex());
  }

  binds(index: Node): boolean {
    return this.index === index || this.parent?.binds(index) === true;
  }

  knows(node: Node): boolean {
    return this.find(node) !== undefined;
  }

  private find(node: Node): Node | undefined {
    if (isConstant(node) || (node.op === "input" && !this.setting.memory.holdsScalar(node))) return node;
    return this.known.get(node) ?? (this.index && node.free.includes(this.index) ? undefined : this.parent?.find(node));
  }

  private values(nodes: readonly Node[]): Node[] {
    return nodes.map((node) => this.find(node)!);
  }

  private declare(name: string, value: Node, mutable = false, type = value.type): Node {
    const declared = local(name, type);
    this.statements.push({ kind: "declare", local: declared, value, mutable });
    return declared;
  }

  /** Computes what the jobs need, and finishes them. */
  run(jobs: readonly Job[]): void {
    const { own, isShared, stage } = survey(jobs, this);
    const last = stage(own) + 1;
    const nodes: Node[][] = Array.from({ length: last + 1 }, () => []);
    const loops: Job[][] = Array.from({ length: last + 1 }, () => []);
    for (const node of own) nodes[stage([node])]!.push(node);
    for (const job of jobs.filter((each) => each.loops.length > 0)) {
      loops[this.setting.reads ? last : stage(inputsOf(job, this)) + 1]!.push(job);
    }
    const here = jobs.filter((job) => job.loops.length === 0);
    const saved = new Set(this.setting.reads === "any" ? here.flatMap((job) => job.needs.slice(0, 1)) : []);
    nodes.forEach((ready, place) => {
      // A sum or an array is known only once its loop has ended.
      const opened = new Map<Node, Node>();
      this.runLoops([...ready.filter(takesLoops).flatMap((node) => this.open(node, opened)), ...loops[place]!]);
      opened.forEach((value, node) => this.known.set(node, value));
      for (const node of ready)
        if (!takesLoops(node)) this.known.set(node, this.compute(node, isShared(node) || saved.has(node)));
    });
    for (const job of here) job.finish(this.values(job.needs), this);
  }

  private runLoops(jobs: readonly Job[]): void {
    const groups = new Map<Node, Job[]>();
    for (const job of jobs) {
      const [index, ...inner] = job.loops;
      if (!index) job.finish(this.values(job.needs), this);
      else groups.set(index, [...(groups.get(index) ?? []), { ...job, loops: inner }]);
    }
    for (const [index, group] of groups) {
      const [from, to] = this.values(index.args) as [Node, Node];
      const lanes = index === laneIndex();
      const counter = local(lanes ? "lane" : (COUNTERS[this.depth] ?? "i"), "integer");
      const scope = new Scope(this.setting, this, index);
      scope.known.set(index, counter);
      scope.run(group);
      this.statements.push({ kind: "loop", counter, from, to, lanes, body: scope.statements });
    }
  }

  /** Gives a sum or an array its place, and returns the jobs that fill it. */
  private open(node: Node, opened: Map<Node, Node>): Job[] {
    const { memory, destinations } = this.setting;
    if (!isArray(node)) {
      const isSum = node.op === "sum";
      const total = this.declare(
        node.name ?? (isSum ? "total" : "largest"),
        isSum ? ZERO : constant(-Infinity),
        true,
        node.type,
      );
      opened.set(node, total);
      const finish: Job["finish"] = ([term], scope) =>
        scope.statements.push({
          kind: "assign",
          local: total,
          value: isSum ? term! : make("max", [total, term!]),
          adds: isSum,
        });
      return [{ loops: [node.args[1]!], needs: [node.args[0]!], finish }];
    }
    const array = destinations.get(node) ?? memory.storage.array(node.name ?? "work", node.shape, node.type);
    opened.set(node, array);
    if (node.op === "product") {
      const [a, b] = this.values(node.args[0]!.shape.length === 1 ? node.args.toReversed() : node.args) as [Node, Node];
      const columns = b.shape.slice(0, -1);
      // Only a parameter is made symmetric to the last bit.
      const kind = columns.length > 0 ? "rows" : a.symmetric && isStatic(a) ? "symmetric" : "vector";
      const extents = [a.shape.length === 2 ? a.shape[0]! : ONE, ...columns, a.shape.at(-1)!];
      const args = [a, b, array, ...extents.slice(kind === "symmetric" ? 1 : 0)];
      this.statements.push({ kind: "call", kernel: this.setting.product(kind), args });
      return [];
    }
    if (isImplicit(node)) {
      this.statements.push(this.setting.implicit(node, this.values(node.args), array));
      return [];
    }
    const terms = termsOf(node);
    const adds = !isDense(node.shape, terms);
    if (adds) this.statements.push({ kind: "clear", array });
    return terms.map(({ loops, position, value }) => ({
      loops,
      needs: [value, ...position],
      finish([entry, ...at], scope) {
        if (!adds || !mayLeaveArray(value, position))
          return void scope.statements.push(memory.store(array, at, entry!, adds));
        const share = entry!.op === "input" ? entry! : scope.declare("share", entry!);
        const test = make("not", [make("equal", [share, ZERO], { type: "boolean" })], { type: "boolean" });
        scope.statements.push({ kind: "branch", test, taken: [memory.store(array, at, share, adds)], otherwise: [] });
      },
    }));
  }

  private compute(node: Node, needsName: boolean): Node {
    const { memory, lengths } = this.setting;
    if (node.data) {
      const array = this.setting.destinations.get(node) ?? memory.storage.array(node.name!, node.shape, node.type);
      this.statements.push({ kind: "fill", array, values: node.data });
      return array;
    }
    const args = node.op === "where" ? [] : this.values(node.args);
    let value: Node;
    if (node.op === "where") value = this.choose(node);
    else if (node.op === "input") value = memory.load(node, []);
    else if (node.op === "read") value = memory.load(args[0]!, args.slice(1));
    else value = node.op === "address" ? args[0]! : make(node.op, args, node);
    if (value.args.length === 0) return value;
    lengths.set(
      value,
      value.args.reduce((length, arg) => length + (lengths.get(arg) ?? 0), 1),
    );
    const isLong = lengths.get(value)! > LONGEST_EXPRESSION;
    const hasName = node.name !== undefined || node.op === "address";
    return needsName || isLong || hasName ? this.declare(nameFor(node, args), value) : value;
  }

  private choose(node: Node): Node {
    const test = this.find(node.args[0]!)!;
    const [taken, otherwise] = node.args.slice(1).map((branch) => {
      const scope = new Scope(this.setting, this);
      scope.run([{ loops: [], needs: [branch], finish: () => undefined }]);
      return { statements: scope.statements, value: scope.find(branch)! };
    }) as [Branch, Branch];
    if (taken.statements.length + otherwise.statements.length === 0)
      return make("where", [test, taken.value, otherwise.value], node);
    const result = this.declare(nameFor(node, []), ZERO, true, node.type);
    const close = ({ statements, value }: Branch): Statement[] =>
      value === ZERO ? statements : [...statements, { kind: "assign", local: result, value, adds: false }];
    this.statements.push({ kind: "branch", test, taken: close(taken), otherwise: close(otherwise) });
    return result;
  }
}

interface Branch {
  readonly statements: Statement[];
  readonly value: Node;
}

export function schedule({ stores, reads }: Assignment, setting: Setting): Statement[] {
  const destinations = new Map<Node, Node>();
  const jobs = stores.flatMap((store): Job[] => {
    if (isArray(store.value) && store.value.op !== "input" && !reads && !destinations.has(store.value)) {
      destinations.set(store.value, store.target);
      return [{ loops: [], needs: [store.value], finish: () => undefined }];
    }
    return (isArray(store.value) ? entryStores(store.target, store.value, rawRead) : [store]).map(
      ({ target, loops, position, value }) => ({
        loops,
        needs: [value, ...position],
        finish: ([entry, ...at], scope) => scope.statements.push(setting.memory.store(target, at, entry!, false)),
      }),
    );
  });
  const scope = new Scope({ ...setting, reads, destinations, lengths: new Map() });
  scope.run(jobs);
  return scope.statements;
}
