import { expect, it } from "vitest";
import { objectionTo, OPTIMIZERS } from "../../../generator/methods/catalogue.js";
import { withProblem } from "../../../generator/pipeline.js";
import { doubts, refusal } from "../../support.js";
import { measured } from "./support.js";

const A = "[[3, 1, 0], [1, 2, 0.5], [0, 0.5, -1]]";
const free = { variables: ["x", "y"], initial: { x: 0.5, y: 0.3 } };
const sphere = { variables: { x: { manifold: "sphere", shape: 3 } }, initial: { x: [1, 0.6, 0.1] } };

/** Each kind of problem, with the methods that are made for it. */
const KINDS = {
  "a sum of squares": [
    { ...free, minimize: "(exp(x) - 2)^2 + (x*y - 1)^2" },
    ["levenberg-marquardt", "variable-projection", "nesterov"],
  ],
  "a cost with a corner": [{ ...free, minimize: "abs(x + 9) + (x - y)^2 + y^4" }, ["lbfgs"]],
  "a Rayleigh quotient": [{ ...sphere, maximize: `x'*${A}*x` }, ["invariant-subspace", "landing"]],
  "singular vectors": [
    {
      variables: {
        u: { manifold: "sphere", type: "complex", shape: 3 },
        v: { manifold: "sphere", type: "complex", shape: 3 },
      },
      initial: { u: [1, 0.6, 0.1], v: [1, 0.5, 0] },
      maximize: `real(u'*(${A} + 0.1*im)*v)`,
    },
    ["svd-newton"],
  ],
  "a rotation and a parameter": [
    {
      variables: { R: { manifold: "rotations", shape: [3, 3] } },
      parameters: { s: { shape: [] } },
      initial: { R: "eye(3)" },
      minimize: `norm(R - 3*eye(3) - s*hat([1, 2, 0]))^2`,
      run: { parameters: { s: 0.5 } },
    },
    ["bregman-lgvi", "continuation", "tracking"],
  ],
  "a cost in a metric": [
    {
      variables: { X: { manifold: "positive-definite", shape: [2, 2] } },
      minimize: "trace([[2, 1], [1, 3]]*X) - logdet(X)",
    },
    ["damped-newton"],
  ],
  "a cost under inequalities": [
    { ...sphere, maximize: `x'*${A}*x`, constraints: ["x[1] >= 0.55"] },
    ["barrier", "exact-penalty"],
  ],
  "a cost under an equation": [
    { ...free, minimize: "x + 2*y", constraints: ["x^2 + y^2 == 1"] },
    ["augmented-lagrangian"],
  ],
  "inequalities alone": [{ ...free, constraints: ["(x - 3)^2 + y^2 <= 1", "y >= 0.5"] }, ["cyclic-subgradient"]],
  "a cost that moves": [{ ...sphere, maximize: `x'*${A}*x + sin(t)*x[2]` }, ["continuation", "tracking"]],
  "constraints that move": [{ ...free, minimize: "x + 2*y", constraints: ["x^2 + y^2 <= 1 + t"] }, ["tracking"]],
  "a zero that moves": [{ ...free, constraints: ["x^3 + y == 1 + t", "x == sin(y + t)"] }, ["tracking"]],
};

const IDS = OPTIMIZERS.map(({ id }) => id);

it.each(Object.keys(KINDS))("every optimizer passes its checks on %s, or is refused with a reason", (kind) => {
  const [spec, madeFor] = KINDS[kind];
  const reasons = withProblem(JSON.stringify(spec), "spec.json", (problem) =>
    IDS.map((id) => objectionTo(problem, id)),
  );
  const fitting = IDS.filter((_, place) => reasons[place] === undefined);
  expect(fitting).toEqual(expect.arrayContaining(madeFor));
  for (const id of IDS.filter((each) => !fitting.includes(each)))
    expect(refusal({ ...spec, methods: [id] }).reason).toMatch(new RegExp(`^${id} does not fit: \\S+ \\w+`));
  expect(doubts(measured({ ...spec, methods: fitting }))).toEqual([]);
});

it("has a kind of problem for every optimizer that is not general", () => {
  const named = new Set(Object.values(KINDS).flatMap(([, madeFor]) => madeFor));
  const [general] = KINDS["a cost with a corner"];
  const special = withProblem(JSON.stringify(general), "spec.json", (problem) =>
    IDS.filter((id) => objectionTo(problem, id)),
  );
  expect(special.filter((id) => !named.has(id))).toEqual([]);
});
