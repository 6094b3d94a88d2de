import { expect, it } from "vitest";
import { generate } from "../../generator/index.js";

/** The most loops that stand around a call of the routine. */
function deepestCall(minimize, routine) {
  const { source } = generate(
    {
      sizes: { n: "runtime", m: "runtime" },
      variables: { X: ["n", "n"] },
      parameters: { C: { shape: ["m", "n", "n"] } },
      minimize,
      methods: ["lbfgs"],
      simd: false,
    },
    { verify: false },
  );
  const calls = source.match(new RegExp(`^ +(?=${routine}\\(w)`, "gm"));
  return Math.max(...calls.map((indent) => indent.length / 2 - 1));
}

it.each([
  "norm(sum(inv(X + C[i]) for i in range(m)))",
  "sum(trace(inv(X + C[i])*C[i]) for i in range(m))",
  "norm([[inv(X + C[i])[j, j] for i in range(m)] for j in range(n)][0:n - 1])",
  "sum(dot(inv(X + C[i]), inv(X + C[j])) for i in range(m) for j in range(m))",
])("%s inverts each matrix once, not once for each entry", (minimize) => {
  expect(deepestCall(minimize, "invertMatrix")).toBe(1);
});
