import { expect, it } from "vitest";
import { closedForm } from "../../generator/calculus/closed-form.js";
import { printNode } from "../../generator/graph/print.js";
import { generate } from "../../generator/index.js";
import { withProblem } from "../../generator/pipeline.js";

function tidy(minimize, propose = undefined) {
  return withProblem(JSON.stringify({ variables: ["x", "y"], minimize }), "spec.yaml", ({ cost }) =>
    printNode(closedForm(cost, propose)),
  );
}

it("takes a shorter form from nerdamer", () => {
  expect(tidy("x*(y + 1) - x*y + x*x*x/x")).toMatch(/^(x \+ x\^2|x\^2 \+ x)$/);
});

it("takes a proposal only if it agrees with the graph", () => {
  expect(tidy("x + x*(x - x + 2)", () => ["3*s0"])).toBe("3*x");
  expect(tidy("x*sqrt(1 + x^2)", () => ["s0"])).toBe("x*sqrt(x^2 + 1)");
  expect(tidy("sqrt(x^2)", () => ["s0"])).toBe("sqrt(x^2)");
  expect(tidy("sin(x) + x", () => ["(("])).toBe("x + sin(x)");
});

it("keeps small constants and brackets", () => {
  expect(tidy("1e-20*x")).toBe("1e-20*x");
  expect(tidy("cos(x/y)^2")).toMatch(/^cos\(.*\)\^2$/);
});

it("stands in the comment of the kernel", () => {
  const { source } = generate({ variables: ["x"], minimize: "x^3 + cos(x)" }, { verify: false });
  expect(source).toMatch(/dcost\/dx = (3\*x\^2 - sin\(x\)|-sin\(x\) \+ 3\*x\^2)\n/);
});
