// Saying the same thing in other words changes no result.
import fc from "fast-check";
import { expect, it } from "vitest";
import { Evaluator } from "../../generator/graph/evaluate.js";
import { printNode } from "../../generator/graph/print.js";
import { withProblem } from "../../generator/pipeline.js";
import { specs } from "../lower/random-specs.js";
import { load, propertyRun } from "../support.js";

const { formula } = fc.letrec((tie) => {
  const part = tie("formula");
  const form = (write, ...parts) => fc.tuple(...parts).map((values) => write(...values));
  return {
    formula: fc.oneof(
      { maxDepth: 5, depthSize: "large" },
      fc.constantFrom("x", "y", "v[1]", "2", "3", "(-2)", "0.5", "1e-7", "pi"),
      {
        arbitrary: form((a, sign, b) => `(${a} ${sign} ${b})`, part, fc.constantFrom(..."+-*/^%", "//"), part),
        weight: 4,
      },
      form((a) => `(-${a})`, part),
      form((name, a) => `${name}(${a})`, fc.constantFrom("cos", "exp", "sqrt", "abs", "softplus"), part),
      form((name, a, b) => `${name}(${a}, ${b})`, fc.constantFrom("atan2", "min"), part, part),
      form((a, sign, b) => `where(${a} ${sign} x or y > 1, ${b}, y)`, part, fc.constantFrom("<", ">=", "!="), part),
      form((a) => `sum(${a}*v[i] for i in range(1, 9))`, part),
    ),
  };
});

/** The formula as the graph prints it, and its value at one point. */
function read(text) {
  const spec = JSON.stringify({ variables: { x: [], y: [], v: 9 }, let: { e: text }, minimize: "x" });
  return withProblem(spec, "spec.json", (problem) => {
    const node = problem.requestFor(problem.root.get("minimize")).formula(problem.root.get("let").get("e"));
    const values = [1.3, 0.7, Float64Array.from({ length: 9 }, (_, k) => 2 + Math.sin(k))];
    const point = new Map(problem.variables.map((variable, place) => [variable, values[place]]));
    return { printed: printNode(node, Infinity), value: new Evaluator(point).number(node) };
  });
}

it("a printed formula reads back with its value", () => {
  const roundTrips = fc.property(formula, (text) => {
    const first = read(text);
    fc.pre(Number.isFinite(first.value) && !/NaN|Infinity/.test(first.printed));
    const second = read(first.printed);
    // A constant zero has no sign in the graph.
    expect(second.value + 0).toBe(first.value + 0);
  });
  fc.assert(roundTrips, propertyRun(500));
});

const AWKWARD = "t0 x0 e E I gamma lambda in new Math NaN constructor __proto__ θ 速度 length state index".split(" ");
const OWN = ["q", "p", "A", "c", "n", "next"];

it("renaming changes no bit of a run", { timeout: propertyRun(60_000).numRuns }, async () => {
  const names = fc.shuffledSubarray(AWKWARD, { minLength: OWN.length, maxLength: OWN.length });
  const runOf = async (spec, others) => {
    const text = JSON.stringify({ ...spec, initial: { q: 0.3, p: 0.1 }, derivatives: [] });
    const module = await load(text.replace(/\w+/g, (word) => others[OWN.indexOf(word)] ?? word));
    return Object.keys(spec.methods[0] ? { rk4: 0 } : spec.methods).map((method) => {
      const run = module[method]({ h: 0.01, ...(spec.sizes.n === "runtime" && { sizes: { [others[4]]: 4 } }) });
      run.step(3);
      return [run.t, run.state[others[0]], run.state[others[1]]];
    });
  };
  const agrees = fc.asyncProperty(fc.noShrink(specs), fc.noShrink(names), async (spec, others) => {
    expect(await runOf(spec, others)).toEqual(await runOf(spec, OWN));
  });
  await fc.assert(agrees, propertyRun(4));
});
