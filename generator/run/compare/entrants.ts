// The methods that a comparison tries, each as the entry that a spec would hold.
import { stringify } from "yaml";
import type { z } from "zod";
import { INTEGRATORS, objectionTo, OPTIMIZERS } from "../../methods/catalogue.js";
import { chooseMethod } from "../../methods/choose.js";
import { Build } from "../../pipeline.js";
import { readDocument } from "../../spec/document.js";
import { plainOf, type Plain } from "../../spec/plain.js";
import type { Problem } from "../../spec/problem.js";
import type { Export } from "../observe.js";

type Options = Readonly<Record<string, Plain | number>>;
export type MethodEntry = Options & { readonly method: string };

const [USUAL_ORDER, HIGHEST_ORDER] = [4, 10];

/** As it stands under "methods". */
export function entryText(entry: Options[string] | Options): string {
  const spell = (_: string, part: unknown): unknown =>
    typeof part !== "number" ? part : part < 1e-3 ? part.toExponential() : String(part);
  const text: unknown = JSON.parse(JSON.stringify(entry), spell);
  return stringify(text, { collectionStyle: "flow", lineWidth: 0, schema: "failsafe" }).trim();
}

export function labelOf({ method, ...options }: MethodEntry): string {
  const parts = Object.entries(options).map(([key, value]) => `${key}: ${entryText(value)}`);
  return [method, ...parts].join(", ");
}

/** The entry at that order, if its method offers it and nothing else fixes its order. */
function atOrder(entry: MethodEntry, order: number): MethodEntry | undefined {
  const shape: Partial<Record<string, z.ZodType>> =
    INTEGRATORS.find(({ id }) => id === entry.method)?.options.shape ?? {};
  const isFree = !shape.tolerance && !["coefficients", "degree", "function"].some((key) => key in entry);
  const isOffered = order <= HIGHEST_ORDER && shape.order?.safeParse(order).data === order;
  return isFree && isOffered ? { ...entry, order: String(order) } : undefined;
}

/** The same method at the next even order. */
export function raised(entry: MethodEntry): MethodEntry | undefined {
  return atOrder(entry, 2 * Math.floor(Number(entry.order) / 2) + 2);
}

/** Without what the comparison varies. */
function stripped({ method, tolerance, h, ...options }: MethodEntry, isCost: boolean): MethodEntry {
  if (isCost) return { method, ...options, ...(h !== undefined && { h }) };
  // With a tolerance and an order, taylor chooses its steps; with the order alone it does not.
  return { method, ...options, ...(options.order !== undefined && tolerance !== undefined && { tolerance }) };
}

/** Those most likely to win, the spec's own, and then every id that fits and needs no option. */
export function entriesFor(problem: Problem): MethodEntry[] {
  const own = (problem.methods ?? []).map(({ id, entry }) =>
    stripped({ ...(entry.isMap && (plainOf(entry) as Options)), method: id }, problem.kind === "cost"),
  );
  const ids = [...INTEGRATORS, ...OPTIMIZERS]
    .filter(({ id, options }) => objectionTo(problem, id) === undefined && options.safeParse({}).success)
    .map(({ id }) => id);
  const likely = ["taylor", chooseMethod(problem).request.id].filter((id) => ids.includes(id));
  const plain = (method: string): MethodEntry => ({ method });
  return [...likely.map(plain), ...own, ...ids.map(plain)]
    .filter(({ method }) => method !== "tracking")
    .map((entry) => (Object.keys(entry).length === 1 && atOrder(entry, USUAL_ORDER)) || entry);
}

/** From the most digits down: Taylor's method, those of a high order, and the rest. */
export function referenceEntries(entries: readonly MethodEntry[]): MethodEntry[] {
  const high = [8, 6, 4].flatMap((order) => entries.flatMap((entry) => atOrder(entry, order) ?? []));
  return [...entries.filter(({ method }) => method === "taylor"), ...high, ...entries];
}

export interface Built {
  readonly build: Build;
  readonly begin: Export;
}

/** From the entry's text, so that what is measured is what would be pasted. */
export function buildEntry(problem: Problem, entry: MethodEntry): Built {
  const request = problem.requestFor(readDocument(entryText(entry), "compare"));
  const build = new Build({ ...problem, methods: [request] });
  return { build, begin: (build.load() as Record<string, Export>)[build.design.plans[0]!.name]! };
}
