// Calls share a workspace, and nothing else.
import { expect, it, vi } from "vitest";
import { trustRegions } from "../../../generated/brockett.js";
import { expectNear } from "../../support.js";
import { laplacian, shared } from "./support.js";

const module = () =>
  shared({
    sizes: { n: "runtime" },
    variables: { x: "n" },
    parameters: { c: 1, d: "2*c" },
    minimize: "sum(cosh(x - d)) + (x[0] - d)^4",
    initial: { x: "c" },
    methods: ["lbfgs", "trust-regions", "bfgs"],
  });

it.each(["lbfgs", "trustRegions"])("a second call of %s makes no new array but its result", async (name) => {
  const [optimize, made] = [(await module())[name], []];
  const construct = (target, args) => (made.push(args), new target(...args));
  vi.stubGlobal("Float64Array", new Proxy(Float64Array, { construct }));
  try {
    const counts = [7, 7, 8].map((n) => (optimize({ sizes: { n } }), made.splice(0).length));
    expect(counts.map((count) => count > 0)).toEqual([true, false, true]);
  } finally {
    vi.unstubAllGlobals();
  }
});

it("parameters go back to their defaults, and results stay as they were", async () => {
  const { lbfgs } = await module();
  const calls = [{}, { d: 5 }, { c: 2 }, {}].map((parameters) => lbfgs({ sizes: { n: 2 }, parameters }));
  expectNear(
    calls.map(({ point }) => point),
    [2, 2, 5, 5, 4, 4, 2, 2],
    1e-10,
  );
  expect(calls[3]).toEqual(calls[0]);
});

it("each back end has its own workspace", () => {
  const options = { sizes: { k: 1 }, parameters: { A: laplacian(6) } };
  const backends = ["js", "simd", "js"];
  expect(backends.map((backend) => trustRegions({ ...options, backend }).backend)).toEqual(backends);
});

it("a call from onIteration disturbs nothing, nor does one that throws", async () => {
  const { lbfgs } = await module();
  const [outer, inner] = [{ sizes: { n: 3 } }, { sizes: { n: 3 }, parameters: { d: -1 } }];
  const expected = [lbfgs(outer), lbfgs(inner)];
  const nested = lbfgs({ ...outer, onIteration: () => expect(lbfgs(inner)).toEqual(expected[1]) });
  expect(nested).toEqual(expected[0]);
  expect(() => lbfgs({ ...inner, onIteration: () => JSON.parse("") })).toThrow(SyntaxError);
  expect(() => lbfgs({ ...outer, parameters: { c: 3, d: NaN } })).toThrow(/parameters\.d/);
  expect(lbfgs(outer)).toEqual(expected[0]);
});

it("a dense method refuses a size that would not fit, and names one that does", async () => {
  const { bfgs } = await module();
  expect(() => bfgs({ sizes: { n: 100_000 } })).toThrow(/up to 4000 entries.*Use lbfgs/);
});
