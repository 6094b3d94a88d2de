import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { runProgram } from "../../generator/cli/program.js";
import { sweep } from "../../generator/index.js";
import { expectNear } from "../support.js";
import { cotangent, project } from "./support.js";

const SPRING = `
coordinates: { q: 2 }
momenta: [p]
parameters: { k: 1 }
hamiltonian: dot(p, p)/2 + k*dot(q, q)/2
initial: { q: [1, 2], p: [0, 0] }
methods: [verlet]
derivatives: []
run: { to: 1, h: 0.001 }`;

const WELLS = { variables: ["x"], parameters: { a: 1 }, minimize: "(x^2 - a^2)^2", derivatives: [] };

const run = (path, ...flags) => cotangent("run", path, "--no-verify", ...flags);

it("several sweeps make a grid, whose members have the numbers of single runs", async () => {
  const spec = project({ "spring.yaml": SPRING })("spring.yaml");
  const { status, out } = await run(spec, "--sweep", "k=0.1:0.4:4,pi^2", "--sweep", "q[1]=3,-1", "--json");
  const { count, members } = JSON.parse(out);
  expect([status, count]).toEqual([0, 10]);
  expect(members.map(({ values }) => [values.k, values["q[1]"]])).toEqual(
    [0.1, 0.2, 0.3, 0.4, Math.PI ** 2].flatMap((k) => [3, -1].map((start) => [k, start])),
  );
  for (const { values, state } of members)
    expectNear(
      state.q,
      [1, values["q[1]"]].map((start) => start * Math.cos(Math.sqrt(values.k))),
      1e-6,
    );
  const { method: _, ...single } = JSON.parse((await run(spec, "--set", "k=0.3", "--set", "q=[1,-1]", "--json")).out);
  expect(members[5]).toEqual({ member: 5, values: { k: 0.3, "q[1]": -1 }, ...single });
});

it("shards join into the whole, with members that fail among them", async () => {
  const path = project({
    "spring.yaml": SPRING,
    "members.csv": "\uFEFFk,to\r\n4,1\r\n-1e6,1\r\n1e9,1\r\n9,2\r\n1,pi\r\n",
  });
  const part = async (name, ...flags) => {
    const flagged = ["--sweep", path("members.csv"), "--json", "--csv", path(name), ...flags];
    const { status, out, error } = await run(path("spring.yaml"), ...flagged);
    return {
      status,
      error,
      members: JSON.parse(out).members,
      rows: readFileSync(path(name), "utf8").trim().split("\n"),
    };
  };
  const whole = await part("whole.csv");
  expect(whole.status).toBe(1);
  expect(whole.error).toMatch(/2 of 5 members failed.\n {2}member 1, .*no longer finite.*\n {2}member 2/);
  const good = whole.members.filter(({ error }) => !error);
  expectNear(
    good.map(({ state }) => state.q[0]),
    [Math.cos(2), Math.cos(6), -1],
    1e-5,
  );
  expect(whole.rows[0]).toBe("member,k,to,t,steps,energyError,state.q[0],state.q[1],state.p[0],state.p[1],error");
  expect(whole.rows[1].split(",")[6]).toBe(String(good[0].state.q[0]));

  const parts = [];
  for (const shard of [1, 2, 3]) parts.push(await part("part.csv", "--shard", `${shard}/3`, "--workers", "1"));
  expect(parts.map(({ status }) => status)).toEqual([1, 1, 0]);
  expect(parts.flatMap(({ members }) => members)).toEqual(whole.members);
  expect(parts.flatMap(({ rows }, place) => rows.slice(place === 0 ? 0 : 1))).toEqual(whole.rows);
});

it("a cost is swept from a JSON file, with a table and a progress bar", async () => {
  const members = [
    { a: 2, x: -1 },
    { a: 3, x: 1 },
  ];
  const path = project({ "wells.json": JSON.stringify(WELLS), "members.json": JSON.stringify(members) });
  const [shown, marks] = [[], []];
  const progress = (share) => marks.push(share);
  const args = ["run", path("wells.json"), "--sweep", path("members.json")];
  expect(await runProgram(args, { out: (text) => shown.push(text), error: () => {}, progress })).toBe(0);
  const rows = shown
    .join("")
    .trim()
    .split("\n")
    .map((line) => line.split(/ +/));
  expect(rows[0]).toEqual(["member", "a", "x", "status", "iterations", "cost", "gradientNorm", "point.x"]);
  expectNear(
    rows.slice(1).map((row) => Number(row.at(-1))),
    [-2, 3],
    1e-6,
  );
  expect(marks).toEqual([0.5, 1, undefined]);
});

it("the library sweeps sizes, arrays and seeds", async () => {
  const spec = {
    sizes: { n: "runtime" },
    variables: { x: { manifold: "sphere", shape: ["n"] } },
    parameters: { b: { shape: "n" }, scale: 1 },
    minimize: "scale*dot(b, x)",
  };
  const options = {
    members: [{ b: [3, 4] }, { b: Float64Array.of(1, 2, 2) }],
    grid: { seed: [1, 2] },
    set: { scale: 2 },
  };
  const { members } = await sweep(spec, { ...options, verify: false });
  expectNear(
    members.map(({ cost }) => cost),
    [-10, -10, -6, -6],
    1e-9,
  );
  expect(members[3].values).toEqual({ b: [1, 2, 2], seed: 2 });
  expect(members[0].point).not.toEqual(members[1].point);
  await expect(sweep(spec, { grid: { scale: 2 } })).rejects.toThrow(/scale has no list/);
  await expect(sweep(spec, { ...options, worker: 2 })).rejects.toThrow(/Did you mean "workers"/);
});

it("sets an entry of a parameter before the defaults that use it", async () => {
  const spec = {
    variables: { x: 2 },
    parameters: { b: "2*a", a: [1, 1] },
    minimize: "norm(x - b)^2",
    methods: ["lbfgs"],
  };
  const { members } = await sweep(spec, { members: [{ "b[0]": 7, "a[1]": 5 }], verify: false, workers: 1 });
  expectNear(members[0].point.x, [7, 10], 1e-8);
  const reversed = { ...spec, parameters: { b: [0, 0], a: [1, 1] } };
  const options = { members: [{ "b[0]": 7, "a[1]": 5 }], set: { b: "3*a" }, verify: false, workers: 1 };
  expectNear((await sweep(reversed, options)).members[0].point.x, [7, 15], 1e-8);
});

it.each([
  [["--sweep", "q[0]=[1,2][2]"], /reads outside/],
  [["--sweep", "k=1,2", "--to", "[1,2][2]"], /reads outside/],
  [["--sweep", "kk=1,2"], /Did you mean "k"/],
  [["--sweep", "k=0:1:0.1"], /ends in the number of its values/],
  [["--sweep", "k=1,,2"], /leaves out/],
  [["--sweep", "k=1,2", "--sweep", "k=3"], /swept twice/],
  [["--sweep", "q[2]=1,2"], /outside the shape/],
  [["--sweep", "h=0.1,0"], /number above 0/],
  [["--sweep", "k=0:1:2000", "--sweep", "to=0:1:2000"], /over the limit/],
  [["--sweep", "absent.csv"], /absent.csv cannot be read/],
  [["--sweep", "k=1,2", "--shard", "0/2"], /the first is 1/],
  [["--sweep", "k=1,2", "--workers", "none"], /number of workers/],
  [["--shard", "1/2"], /go with a sweep/],
])("%j is refused", async (flags, message) => {
  const { status, out, error } = await run(project({ "spring.yaml": SPRING })("spring.yaml"), ...flags);
  expect([status, out]).toEqual([2, ""]);
  expect(error).toMatch(message);
});
