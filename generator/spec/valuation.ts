// The numbers that a setting gives to parameters and variables, found by the interpreter when first asked for.
import { readEntries } from "../../templates/runtime/arguments.js";
import { entryCount, nestByShape } from "../../templates/runtime/model.js";
import { Evaluator, type Value } from "../graph/evaluate.js";
import { inputsUsedBy } from "../graph/implicit.js";
import { sameNodes } from "../graph/indices.js";
import { requireRoom } from "../graph/limits.js";
import { isArray, type Node } from "../graph/node.js";
import { pairUp } from "../graph/rewrite.js";
import { halves } from "../graph/tuples.js";
import type { Dynamics, Mechanics, Problem } from "./problem.js";
import type { Setting, Source } from "./setting.js";

/** Gives a value to what has neither a source nor a default, or throws. */
export type Fallback = (node: Node, shape: readonly number[]) => Float64Array;

export class Valuation {
  readonly setting: Setting;
  private readonly defaults: Map<Node, Node | undefined>;
  private readonly fallback: Fallback;
  private readonly budget: number;
  private readonly known: Map<Node, Value>;
  private readonly open = new Set<Node>();

  /** The setting has every size. `budget` bounds the operations spent on one formula. */
  constructor(problem: Problem, setting: Setting, fallback: Fallback, budget = Infinity) {
    this.setting = setting;
    this.defaults = new Map([
      ...problem.parameters.map((each) => [each.node, each.default] as const),
      ...problem.initial,
    ]);
    this.fallback = fallback;
    this.budget = budget;
    this.known = new Map(setting.sizes);
    if (problem.kind === "dynamics") this.known.set(problem.time, problem.run.from);
    if (problem.kind === "dynamics" && problem.mechanics) this.linkVelocities(problem, problem.mechanics);
    else if (problem.kind === "dynamics") problem.derived.forEach((formula, node) => this.defaults.set(node, formula));
  }

  /** Momenta follow from velocities, or the reverse. Where the setting gives the kind that the spec does not, it wins. */
  private linkVelocities(
    { variables, derived, initial }: Dynamics,
    { velocities, momenta: formulas }: Mechanics,
  ): void {
    const [, momenta] = halves(variables);
    const { sources } = this.setting;
    const hasMomenta = momenta.some(
      (node) => sources.has(node) || (initial.has(node) && !velocities.some((each) => sources.has(each))),
    );
    const kept = hasMomenta ? momenta : velocities;
    for (const [node, formula] of hasMomenta ? derived : pairUp(momenta, formulas)) this.defaults.set(node, formula);
    const missing = kept.find((node) => !sources.has(node) && !initial.has(node));
    const given = [...velocities, ...momenta].find((node) => sources.has(node));
    const mixed = velocities.find((node) => hasMomenta && sources.has(node));
    if (given && (mixed || (missing && [...velocities, ...momenta].some((node) => initial.has(node))))) {
      throw sources
        .get(given)!
        .entry.error(
          "The start would mix velocities and momenta.",
          "Set all of one kind, or only the kind that the spec gives.",
        );
    }
  }

  shape(node: Node): number[] {
    const shape = new Evaluator(this.known).shape(node);
    requireRoom(node.name ?? "An array", entryCount(shape));
    return shape;
  }

  /** Whether the module finds its value without being passed one. */
  isDefault(node: Node): boolean {
    return !this.setting.sources.has(node) && this.defaults.get(node) !== undefined;
  }

  /** An interpreter that knows every input of the formulas. `own` comes before the setting. */
  evaluator(formulas: readonly Node[], own: ReadonlyMap<Node, Value> = new Map(), budget = this.budget): Evaluator {
    for (const node of inputsUsedBy(formulas)) if (!own.has(node)) this.value(node);
    return new Evaluator(new Map([...this.known, ...own]), budget);
  }

  value(node: Node): Value {
    if (!this.known.has(node)) {
      const [source, preset] = [this.setting.sources.get(node), this.defaults.get(node)];
      const entries = source
        ? this.read(node, source)
        : preset
          ? this.evaluator([preset]).entries(preset)
          : this.fallback(node, this.shape(node));
      this.known.set(node, isArray(node) ? entries : entries[0]!);
    }
    return this.known.get(node)!;
  }

  /** The values under their names, as a module takes them. */
  named(nodes: readonly Node[]): Record<string, Value> {
    return Object.fromEntries(nodes.map((node) => [node.name!, this.value(node)]));
  }

  private compute(node: Node, { entry, formula, bounds }: Source): unknown {
    if (this.open.has(node)) throw entry.error(`The value of "${node.name}" depends on itself.`, "Break the cycle.");
    this.open.add(node);
    try {
      for (const [site, count] of bounds?.violations ?? [])
        if (this.evaluator([count]).number(count) !== 0) throw site.error();
      const entries = this.evaluator([formula!]).entries(formula!);
      return sameNodes(formula!.shape, node.shape) && isArray(node)
        ? entries
        : nestByShape(entries, this.shape(formula!));
    } finally {
      this.open.delete(node);
    }
  }

  private read(node: Node, source: Source): Float64Array {
    const [name, shape] = [node.name!, this.shape(node)];
    const [given, entries] = [
      source.formula ? this.compute(node, source) : source.data,
      new Float64Array(entryCount(shape)),
    ];
    try {
      readEntries(
        name,
        given,
        { field: { name, isComplex: node.complex === true }, shape, start: 0, end: entries.length },
        entries,
      );
    } catch (error) {
      throw source.entry.error(
        (error as Error).message,
        "Give it finite numbers, in the shape that the spec declares.",
      );
    }
    return entries;
  }
}
