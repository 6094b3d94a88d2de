// Any text ends in a module or in an error with its place.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { SpecError } from "../../generator/index.js";
import { BUILT_INS } from "../../generator/spec/functions.js";
import { load, propertyRun } from "../support.js";

async function expectModuleOrPlace(spec) {
  try {
    expect(Object.keys(await load(spec)).length).toBeGreaterThan(0);
  } catch (error) {
    if (!(error instanceof SpecError)) throw error;
    expect(error.location.line).toBeGreaterThan(0);
    expect(error.remedy.length).toBeGreaterThan(5);
    expect(error.message).not.toMatch(/undefined|\[object/);
  }
}

const always = (source, runs) => fc.assert(fc.asyncProperty(source, expectModuleOrPlace), propertyRun(runs));
const TIMEOUT = { timeout: propertyRun(60_000).numRuns };

const ATOMS = "x s A n k i z im pi 0 1 2 3 0.5 -1 1e308 1e-320".split(" ");
const OPERATORS = "+ - * / ^ .* ./ .^ % // < == and or".split(" ");
const NAMES = [...BUILT_INS.keys(), "where", "range", "f"];
const among = (items) => fc.noBias(fc.constantFrom(...items));

/** These parse, but shapes, counts of arguments and ranges are left to chance. */
const { formula } = fc.letrec((tie) => {
  const part = tie("formula");
  const list = fc.array(part, { minLength: 1, maxLength: 3 }).map((items) => items.join(", "));
  const form = (write, ...parts) => fc.tuple(...parts).map((values) => write(...values));
  return {
    formula: fc.oneof(
      { maxDepth: 3, depthSize: "medium" },
      { arbitrary: among(ATOMS), weight: 3 },
      { arbitrary: form((name, a) => `${name}(${a})`, among(NAMES), part), weight: 2 },
      form((name, items) => `${name}(${items})`, among(NAMES), list),
      { arbitrary: form((a, operator, b) => `(${a} ${operator} ${b})`, part, among(OPERATORS), part), weight: 2 },
      form((a, items) => `${a}[${items}]`, among(["x", "A", "z"]), list),
      form((a, from, to) => `${a}[${from}:${to}]`, among(["x", "A"]), part, part),
      form((a) => `(${a})'`, part),
      form((items) => `[${items}]`, list),
      form((a, end) => `[${a} for i in range(${end})]`, part, part),
      form((a, end) => `sum(${a} for i in range(${end}))`, part, part),
    ),
  };
});

const costOf = (minimize) => ({
  sizes: { n: "runtime" },
  parameters: { A: { shape: [3, 3] }, k: { type: "index" }, z: { shape: "n", type: "complex" } },
  let: { "f(a)": "a*a" },
  variables: { x: 3, s: [] },
  minimize,
  methods: ["gradient-descent"],
  derivatives: ["hessianVector"],
  simd: false,
});

it("a string of signs", TIMEOUT, () => {
  const sign = among([...ATOMS, ...OPERATORS, ..."()[],:'=\\{}²′−\"\n", "sum", "for", "in", "if", "range"]);
  const text = fc.oneof(fc.string({ unit: sign }), fc.string({ unit: "binary" }));
  return always(text.map(costOf), 400);
});

it("a formula of any shapes", TIMEOUT, () =>
  always(
    formula.map((text) => costOf(`real(sum(${text}))`)),
    100,
  ),
);

const EXAMPLES = readdirSync("specs")
  .filter((name) => name.endsWith(".yaml"))
  .map((name) => readFileSync(`specs/${name}`, "utf8").replace(/^(#|description).*\n/gm, ""));
const PIECE = /[\w.-]+|\s+|[^]/g;
const WORDS = [...new Set(EXAMPLES.flatMap((text) => text.match(PIECE)))];
const ODD = ["", "0", "-1", "1e9", "0.5", "[]", "{}", "~", "true", "&a", "*a", "__proto__", "\t", '"', "---", "? "];

it("an example with a piece replaced, or a line from another", TIMEOUT, () => {
  const place = fc.noBias(fc.nat());
  const replaced = (pieces, at, piece) => pieces.with(at % pieces.length, piece).join("");
  const linesOf = (text) => text.match(/^\S.*\n( .*\n)*/gm);
  const edits = fc.oneof(
    fc
      .tuple(among(EXAMPLES), place, fc.oneof(among(WORDS), among(ODD)))
      .map(([text, at, piece]) => replaced(text.match(PIECE), at, piece)),
    fc
      .tuple(among(EXAMPLES), place, among(["", ...EXAMPLES.flatMap(linesOf)]))
      .map(([text, at, line]) => replaced(linesOf(text), at, line)),
  );
  return always(fc.noShrink(edits), 60);
});
