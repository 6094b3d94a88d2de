import { describe, expect, it } from "vitest";
import { expectNear, refusal } from "../../support.js";
import { shared, traced } from "./support.js";

const BETAS = `hybrid-1 hybrid-2 fletcher-reeves polak-ribiere polak-ribiere-plus dai-yuan hestenes-stiefel
  hestenes-stiefel-plus conjugate-descent fletcher-reeves-polak-ribiere clamped oviedo zero`.split(/\s+/);
const SEARCHES = ["armijo", "wolfe", "strong-wolfe", "zhang-hager"];
const SEARCHERS = `gradient-descent conjugate-gradient subspace lbfgs bfgs chart-bfgs newton damped-newton
  damped-gradient damped-cg`.split(/\s+/);
const TRANSPORTS = ["projection", "differentiated", "scaled", "parallel", "inverse-retraction", "implicit"];
const CARRIERS = ["gradient-descent", "conjugate-gradient", "subspace", "lbfgs", "bfgs", "damped-cg"];

const numbered = (entries) => Object.fromEntries(entries.map((entry, place) => [`run${place}`, entry]));

describe("on Brockett's cost, in the canonical metric", () => {
  const entries = [
    ...BETAS.map((beta) => ({ method: "conjugate-gradient", beta })),
    ...SEARCHERS.flatMap((method) => SEARCHES.map((lineSearch) => ({ method, lineSearch }))),
    ...CARRIERS.flatMap((method) => TRANSPORTS.map((transport) => ({ method, transport }))),
    ...["polar", "cayley", "exponential"].map((retraction) => ({ method: "chart-bfgs", retraction })),
    { method: "gradient-descent", step: "adaptive" },
    { method: "conjugate-gradient", restart: "periodic" },
    { method: "subspace", variant: 1 },
    { method: "lbfgs", memory: 1 },
    { method: "trust-regions", step: "cauchy" },
    { method: "trust-regions", maxInnerIterations: 2, radius: 0.01, acceptance: 0 },
  ];
  const spec = {
    variables: { X: { manifold: "stiefel", shape: [4, 2], metric: "canonical" } },
    minimize: "trace(X'*diag([1, 2, 3, 4])*X*diag([2, 1]))",
    methods: numbered(entries),
  };

  it.each(entries.map((entry, place) => [entry, place]))("%j converges", async (_, place) => {
    const { status, cost } = (await shared(spec))[`run${place}`]();
    expect(status).toBe("converged");
    expectNear(cost, 4, 1e-14);
  });
});

describe("with fixed steps on a plane", () => {
  const paper = { method: "conjugate-gradient", lineSearch: "armijo", step: "constant", stepSize: 0.1 };
  const spec = {
    variables: { x: 2 },
    parameters: { a: { shape: 2 } },
    minimize: "sum(a.*x.^2)/2",
    initial: { x: [2, 1] },
    methods: numbered(BETAS.map((beta) => ({ ...paper, beta }))),
  };

  it.each([[[1, 3]], [[9, 15]], [[12, 18]]])("each beta is its formula, for the curvatures %j", async (a) => {
    const dot = (u, v) => u[0] * v[0] + u[1] * v[1];
    const [g, x] = [
      [2 * a[0], a[1]],
      [2 - 0.2 * a[0], 1 - 0.1 * a[1]],
    ];
    const h = [a[0] * x[0], a[1] * x[1]];
    const [gg, hh, gh] = [dot(g, g), dot(h, h), dot(g, h)];
    const [fr, pr, dy, hs] = [hh / gg, (hh - gh) / gg, hh / (gg - gh), (hh - gh) / (gg - gh)];
    const [{ min, max }, module] = [Math, await shared(spec)];
    // prettier-ignore
    const betas = [max(0, min(dy, hs)), max(-dy / 19, min(dy, hs)), fr, pr, max(0, pr), dy, hs, max(0, hs), fr,
      max(0, min(pr, fr)), max(-fr, min(pr, fr)), (0.1 * gh) / gg, 0];
    betas.forEach((wanted, place) => {
      // A direction that does not lead down gives way to the gradient.
      const beta = hh + wanted * gh > 0 ? wanted : 0;
      const { steps } = traced(module[`run${place}`], { parameters: { a }, maxIterations: 2 });
      const direction = [-h[0] - beta * g[0], -h[1] - beta * g[1]];
      const step = [steps[1].point.x[0] - x[0], steps[1].point.x[1] - x[1]];
      expectNear(step[1] / step[0], direction[1] / direction[0], 1e-10);
    });
  });
});

it.each([
  [{ method: "gradient-descent", step: "fixed" }, "fixed", /needs "stepSize"/],
  [{ method: "gradient-descent", step: "lipschitz" }, "lipschitz", /needs "lipschitz"/],
  [{ method: "gradient-descent", lipschitz: 2, lineSearch: "wolfe" }, "lineSearch", /searches no line/],
  [{ method: "gradient-descent", step: "armijo", lipschitz: 2 }, "lipschitz", /Choose "step: lipschitz"/],
  [{ method: "gradient-descent", lineSearch: "wolfe", maxStep: 1 }, "maxStep", /may lengthen a step/],
  [{ method: "conjugate-gradient", beta: "fletcher-reves" }, "fletcher-reves", /fletcher-reeves/],
  [{ method: "conjugate-gradient", contraction: 0.2 }, "contraction", /does not apply to a strong Wolfe/],
  [{ method: "conjugate-gradient", sufficientDecrease: 0.5 }, "0.5", /Make curvature the larger/],
  [{ method: "conjugate-gradient", beta: "oviedo", preconditioner: "direction" }, "preconditioner", /does not apply/],
  [{ method: "lbfgs", lineSearch: "armijo", curvature: 0.5 }, "curvature", /does not apply to Armijo/],
  [{ method: "lbfgs", averaging: 0.5 }, "averaging", /zhang-hager/],
  [{ method: "lbfgs", beta: "oviedo" }, "beta", /not known here/],
  [{ method: "newton", safeguard: false, lineSearch: "armijo" }, "lineSearch", /searches no line/],
  [{ method: "trust-regions", transport: "parallel" }, "transport", /carries no vector/],
  [{ method: "trust-regions", step: "cauchy", maxInnerIterations: 3 }, "maxInnerIterations", /Cauchy/],
  [{ method: "trust-regions", radius: 2, maxRadius: 1 }, "2", /above maxRadius/],
  [{ method: "trust-regions", preconditioner: "direction.^2" }, "direction", /must be linear/],
  [{ method: "trust-regions", preconditioner: "2*x" }, "2*x", /must be linear/],
  [{ method: "trust-regions", preconditioner: "direction[0]" }, "direction", /shapes agree/],
  [{ method: "trust-regions", preconditioner: { y: "direction" } }, "y", /not a variable/],
  [{ method: "bfgs" }, "bfgs", /up to 4000 entries.*lbfgs/],
])("%j is refused at %s", (entry, word, message) => {
  const line = `  run: ${JSON.stringify(entry)
    .replaceAll(/"([\w-]+)"/g, "$1")
    .replaceAll(":", ": ")}`;
  const error = refusal(`variables: { x: 5000 }\nminimize: norm(x)^2\nmethods:\n${line}`);
  expect(error.message).toMatch(message);
  expect(
    line
      .slice(error.location.column - 1)
      .replace(/^"/, "")
      .slice(0, word.length),
  ).toBe(word);
});
