// The JSON Schema of specs. Every key, choice and bound comes from the schemas that check a spec.
import { z } from "zod";
import { INTEGRATORS, OPTIMIZERS } from "../methods/catalogue.js";
import { STEP_OPTIONS } from "../methods/integrators/integrator.js";
import { MANIFOLDS } from "../methods/manifolds/catalogue.js";
import { MOVE_OPTIONS } from "../methods/manifolds/kind.js";
import { DATA_FILE, EVENT, PARAMETER, RUN, SPEC, VARIABLE } from "../spec/schema.js";

type Schema = Readonly<Record<string, unknown>>;
type Keys = Readonly<Record<string, Schema>>;

const named = (name: string): Schema => ({ $ref: `#/definitions/${name}` });
const oneOf = (...anyOf: Schema[]): Schema => ({ anyOf });
const listOf = (items: Schema): Schema => ({ type: "array", items });
const mapOf = (additionalProperties: Schema): Schema => ({ type: "object", additionalProperties });

const [TEXT, NOTHING] = [{ type: "string" }, { type: "null" }];
const [FORMULA, METHOD, VARIABLES] = [named("Formula"), named("Method"), named("Variables")];

/** The keys that the validator passes on as entries take their form from `forms`, and else from `other`. */
function objectOf(schema: z.ZodObject, forms: Keys = {}, other = FORMULA): Schema {
  const { properties = {}, required = [] } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  const keys = Object.entries(properties as Keys).map(([key, { description, ...own }]) => {
    // The validator sees every scalar as text, but an editor sees 2 as a number.
    const choices = (own.enum as unknown[] | undefined) ?? [];
    const numbers = choices.filter((choice) => /^\d+$/.test(String(choice))).map(Number);
    if (numbers.length > 0)
      return [key, { ...(description ? { description } : {}), enum: [...new Set([...choices, ...numbers])] }];
    // A formula may stand for a number.
    const plain =
      own.type === "number" || own.type === "integer" ? oneOf(own, TEXT) : own.type || own.anyOf ? own : other;
    const form = forms[key] ?? plain;
    // Beside a reference, other keys are ignored.
    return [key, description ? { description, ...(form.$ref ? oneOf(form) : form) } : form];
  });
  return { type: "object", properties: Object.fromEntries(keys), required, additionalProperties: false };
}

function idsOf(kinds: readonly { id: string; summary: string }[]): Schema {
  return oneOf(...kinds.map(({ id, summary }) => ({ const: id, description: summary })));
}

function methodForms(): Schema[] {
  const shared = INTEGRATORS.map((method) => ({ ...method, options: method.options.extend(STEP_OPTIONS.shape) }));
  return [...shared, ...OPTIMIZERS].map(({ id, summary, options }) => ({
    description: summary,
    // The id may be left to the export's name.
    ...objectOf(z.object({ method: z.literal(id).optional(), ...options.shape }), {}, named("Option")),
  }));
}

function variableForms(): Schema[] {
  return MANIFOLDS.map(({ id, summary, options }) => {
    const manifold = id === "euclidean" ? z.literal(id).optional() : z.literal(id);
    const keys = VARIABLE.extend({ manifold, ...MOVE_OPTIONS.shape, ...options?.shape });
    return { description: summary, ...objectOf(keys) };
  });
}

export function specSchema(): Schema {
  const formulas = mapOf(FORMULA);
  const file = objectOf(DATA_FILE, { file: TEXT, column: oneOf(TEXT, listOf(TEXT)) });
  const sections: Keys = {
    version: { enum: [1, "1"] },
    parameters: mapOf(oneOf(FORMULA, objectOf(PARAMETER), NOTHING)),
    ...Object.fromEntries(
      ["sizes", "constants", "let", "field", "invariants", "initial"].map((key) => [key, formulas]),
    ),
    ...Object.fromEntries(
      ["coordinates", "momenta", "velocities", "state", "variables"].map((key) => [key, VARIABLES]),
    ),
    constraints: oneOf(TEXT, listOf(TEXT)),
    events: mapOf(oneOf(FORMULA, objectOf(EVENT))),
    methods: oneOf(named("MethodId"), listOf(METHOD), mapOf(oneOf(METHOD, NOTHING))),
    run: objectOf(RUN, { sizes: formulas, parameters: mapOf(oneOf(FORMULA, file)) }),
    derivatives: listOf(TEXT),
  };
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Cotangent spec",
    ...objectOf(SPEC, sections),
    definitions: {
      Formula: {
        description: "A number, a formula, or a list of them.",
        ...oneOf({ type: "number" }, TEXT, listOf(FORMULA)),
      },
      Option: { description: "A formula, a method, or formulas by name.", ...oneOf(FORMULA, METHOD, formulas) },
      MethodId: idsOf([...INTEGRATORS, ...OPTIMIZERS]),
      Method: oneOf(named("MethodId"), ...methodForms()),
      Variables: oneOf(TEXT, listOf(TEXT), mapOf(oneOf(FORMULA, NOTHING, ...variableForms()))),
    },
  };
}

export function schemaText(): string {
  return `${JSON.stringify(specSchema(), undefined, 2)}\n`;
}
