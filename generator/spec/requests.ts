// The entries under `methods`.
import { z } from "zod";
import { sameNodes } from "../graph/indices.js";
import type { Node } from "../graph/node.js";
import { pairUp, replace } from "../graph/rewrite.js";
import { withPlainSigns } from "../syntax/spelling.js";
import { FormulaError } from "../syntax/tokens.js";
import type { Entry } from "./document.js";
import type { Names } from "./formula.js";
import type { MethodRequest, OwnNames } from "./problem.js";
import type { Reader } from "./reader.js";
import { countArguments, located } from "./scope.js";
import { asReal, valueOfInput } from "./value.js";
import { describe, describeShape } from "./values.js";

/** A method may be the base of another, down to this depth: each level multiplies the stages of a step. */
const [METHOD_LIMIT, BASE_LIMIT] = [200, 3];

/** Ids ignore case, and take _ for -. */
export function normalizeId(id: string): string {
  return withPlainSigns(id).toLowerCase().replaceAll("_", "-");
}

export function exportNameOf(id: string): string {
  return id.replace(/-(.)/g, (_, letter: string) => letter.toUpperCase());
}

function readFormula({ scope, bounds }: Reader, entry: Entry, own: OwnNames | undefined): Node {
  const names: Names = {
    declares: (name) => scope.declares(name),
    value(name, context) {
      if (!own?.values.has(name)) return scope.value(name, context);
      if (!scope.declares(name)) return valueOfInput(own.values.get(name)!);
      throw new FormulaError(
        `"${name}" has a meaning of its own here, and the spec declares it too.`,
        "Rename the spec's.",
      );
    },
    call(name, args, context) {
      const known = scope.declares(name) ? undefined : own?.functions.get(name);
      if (!known) return scope.call(name, args, context);
      const { formals, value } = known;
      countArguments(name, [formals.length, formals.length], args.length);
      const odd = formals.findIndex(({ shape }, place) => !sameNodes(shape, args[place]!.node.shape));
      if (odd >= 0)
        throw new FormulaError(
          `Argument ${odd + 1} of ${name} is ${describe(args[odd]!)}.`,
          `Pass it ${describeShape(formals[odd]!.shape)}.`,
        );
      if (args.some(({ node }) => node.free.length > 0))
        throw new FormulaError(
          `${name} cannot be called in a long loop.`,
          'Write the terms out, or define a function under "let".',
        );
      return {
        node: replace(
          [value],
          pairUp(
            formals,
            args.map((arg) => asReal(arg, `What ${name} takes`)),
          ),
        )[0]!,
      };
    },
  };
  return located(entry, () => asReal(scope.formula(entry, bounds, new Map(), names), "This value"));
}

function defaultsOf<Schema extends z.ZodObject>(schema: Schema, entry: Entry): z.output<Schema> {
  const { data, error } = schema.safeParse({});
  if (data) return data;
  const key = String(error!.issues[0]!.path[0]);
  throw entry.error(
    `This method needs the option "${key}".`,
    `Write it under "methods" as { method: ${entry.text()}, ${key}: ... }.`,
  );
}

/** `fallbackId` serves where the entry names no method, as in `gauss: { order: 6 }`. */
export function readMethod(
  reader: Reader,
  entry: Entry,
  exportName?: string,
  fallbackId = exportName,
  depth = 0,
): MethodRequest {
  if (depth > BASE_LIMIT)
    throw entry.error(
      `Methods nest past the limit of ${BASE_LIMIT} bases.`,
      'Ask one composition for a higher "order".',
    );
  const idEntry = entry.isMap ? entry.get("method") : entry;
  const written = idEntry && idEntry.content !== "" ? idEntry.text() : fallbackId || undefined;
  if (written === undefined) throw entry.error("This names no method.", "Write it as { method: id, option: value }.");
  const id = normalizeId(written);
  const name = exportName ?? exportNameOf(id);
  return {
    id,
    exportName: name,
    entry,
    options: (schema) =>
      entry.isMap
        ? (reader.options(entry, schema.extend({ method: z.string().optional() })) as never)
        : defaultsOf(schema, entry),
    formula: (formula, own) => readFormula(reader, formula, own),
    nested: (inner) => readMethod(reader, inner, `${name}Base`, "", depth + 1),
  };
}

export function readMethods(reader: Reader, section: Entry): MethodRequest[] {
  const requests = section.isMap
    ? [...section.map().values()].map((entry) => readMethod(reader, entry, entry.key!.text()))
    : (section.isList ? section.list() : [section]).map((entry) => readMethod(reader, entry));
  if (requests.length === 0)
    throw section.error("No method is named.", 'Name one, or remove "methods" to have one picked.');
  if (requests.length > METHOD_LIMIT)
    throw section.key!.error(`The spec is past the limit of ${METHOD_LIMIT} methods.`, "Split it into several specs.");
  return requests;
}
