import { spawnSync } from "node:child_process";
import { expect, it } from "vitest";
import { EXCESSES } from "../../bench/excesses.js";
import { load, refusal } from "../support.js";

it.each(Object.entries(EXCESSES))("refuses %s, and names the limit", (_, [text, reason]) => {
  const { message } = refusal(text());
  expect(message).toMatch(reason);
  expect(message.length).toBeLessThan(1000);
});

it("reads a long chain of definitions in any order", async () => {
  const chain = Array.from({ length: 3000 }, (_, k) => [`a${k}`, k < 2999 ? `a${k + 1} + 1` : "1"]);
  const module = await load({ variables: ["x"], let: Object.fromEntries(chain), minimize: "a0*x^2" });
  expect(module.cost({ x: 2 })).toBe(12_000);
});

it("a module refuses sizes that no array can hold", async () => {
  const module = await load({
    sizes: { n: "runtime" },
    variables: { x: ["n", "n"] },
    minimize: "sum(x.^2)",
    methods: ["lbfgs"],
  });
  expect(() => module.lbfgs({ sizes: { n: 1e6 } })).toThrow(/past the limit of 1073741824 entries/);
});

it("the benchmark loads, and lists its rows", () => {
  const { stderr } = spawnSync(process.execPath, ["--import", "tsx", "bench/main.ts", "no such row"]);
  expect(String(stderr)).toMatch(/The rows are:[^]*refuse a spec/);
});
