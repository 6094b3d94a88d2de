// Users store snapshots, so those of every released format must resume. Never write these files again.
import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { example, expectNear, load, stateAt } from "../support.js";

const stored = readFileSync("test/runtime/snapshots-format-1.jsonl", "utf8")
  .trim()
  .split("\n")
  .map((line) => JSON.parse(line));

const modules = {};
const moduleOf = (spec) => (modules[spec] ??= load(example(spec, { derivatives: [] })));

it.each(stored)("a stored run of $name on $spec goes on as a new one does", async ({ spec, name, snapshot }) => {
  const begin = (await moduleOf(spec))[name];
  const run = begin({ resume: snapshot });
  expect([run.t, run.steps]).toEqual([0.123, snapshot.steps]);
  run.advanceTo(0.5);
  expectNear(run.state, stateAt(begin, 0.5), 1e-12);
});
