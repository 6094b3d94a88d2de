import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { expectNear } from "../support.js";
import { cotangent, project } from "./support.js";

async function json(...args) {
  const { status, out, error } = await cotangent("run", ...args, "--json");
  expect(status, error).toBe(0);
  return JSON.parse(out);
}

const rowsOf = (path) =>
  readFileSync(path, "utf8")
    .trim()
    .split("\n")
    .map((line) => line.split(","));

describe("run", () => {
  it("reports a motion", async () => {
    const report = await json("specs/kepler.yaml");
    expect(report).toMatchObject({ method: "verlet", t: 7.5, steps: 600, events: [] });
    expect(report.invariantErrors.angularMomentum).toBeLessThan(1e-14);
    // The error is largest far from the start, and near 0 after a whole period.
    const whole = await json("specs/kepler.yaml", "--to", "2*pi");
    expectNear([report.energyError, whole.energyError], [5.8e-4, 5.8e-4], 1e-5);
  });

  it("reports events, a stop, velocities and Lyapunov exponents", async () => {
    const ball = await json("specs/bouncing-ball.yaml", "--set", "speed=0", "--set", "g=2");
    expect(ball).toMatchObject({ stoppedBy: "floor", events: [{ name: "floor", t: ball.t, state: ball.state }] });
    expectNear([ball.t, ball.state.speed], [1, -2], 1e-13);
    expectNear(
      (await json("specs/lorenz.yaml")).lyapunovExponents.reduce((a, b) => a + b),
      -41 / 3,
      1e-9,
    );
    expect(await json("specs/kepler-adaptive.yaml")).toMatchObject({ t: 10, steps: 180 });
  });

  it("nests arrays by shape", async () => {
    const { state } = await json("specs/outer-solar-system.yaml", "--to", "0");
    expect(state.q[1]).toEqual([-3.5023653, -3.8169847, -1.5507963]);
  });

  it("reports a cost, at the sizes and parameters of the spec's run", async () => {
    const report = await json("specs/brockett.yaml");
    expect(report).toMatchObject({ method: "trustRegions", status: "converged" });
    expectNear(report.cost, 0.10147594326263, 1e-13);
    expect([report.point.X.length, report.point.X[0].length]).toEqual([100, 5]);
  });

  it("takes a method by name or id, a step, a tolerance and values", async () => {
    const circle = [
      "specs/kepler.yaml",
      "--set",
      "mu=4",
      "--set",
      "q=[1, 0]",
      "--set",
      "p=[0, sqrt(mu)]",
      "--to",
      "-pi/4",
    ];
    for (const method of [
      ["order8"],
      ["gauss", "--h", "0.05"],
      ["taylor", "--tolerance", "1e-12"],
      ["RK4", "--h", "1e-3"],
    ]) {
      expectNear((await json(...circle, "--method", ...method)).state, [0, -1, 2, 0], 1e-11);
    }
    expect(await json("specs/fpu-chain.yaml", "--set", "n=3", "--h", "0.25", "--to", "1")).toMatchObject({
      steps: 4,
      state: { q: { length: 3 } },
    });
  });

  it("reads data from --set, whose sizes win, and from beside the spec", async () => {
    const spec =
      "sizes: { n: runtime }\nvariables: [c]\nparameters: { y: { shape: n } }\nminimize: sum((y - c).^2)\nrun: { parameters: { y: { file: y.csv } } }";
    const at = project({ "A.csv": "2,1\n1,2\n", "mean.yaml": spec, "y.csv": "height\n1\n2\n6\n" });
    expectNear((await json("specs/brockett.yaml", "--set", `A=${at("A.csv")}`, "--set", "k=1")).cost, 1, 1e-14);
    expectNear((await json(at("mean.yaml"))).point.c, 3, 1e-14);
    expectNear((await json(at("mean.yaml"), "--set", "y=[1, 2]")).point.c, 1.5, 1e-14);
  });

  it("writes a row for each step or iteration", async () => {
    const at = project();
    const { state } = await json("specs/kepler.yaml", "--to", "0.3", "--h", "0.1", "--csv", at("out.csv"));
    const rows = rowsOf(at("out.csv"));
    expect([rows[0], rows.map(([t]) => t)]).toEqual([
      ["t", "q[0]", "q[1]", "p[0]", "p[1]", "energy"],
      ["t", "0", "0.1", "0.2", "0.3"],
    ]);
    expectNear(rows[4].slice(1, 5).map(Number), state, 0);
    const { iterations } = await json("specs/rosenbrock.yaml", "--csv", at("out.csv"));
    expect(rowsOf(at("out.csv"))).toHaveLength(iterations + 2);
  });

  it("gives status 1 for a run that fails or does not converge, and keeps the earlier table", async () => {
    const at = project({ "slope.yaml": "variables: [x]\nminimize: x", "out.csv": "t,earlier\n" });
    expect(await cotangent("run", at("slope.yaml"))).toMatchObject({
      status: 1,
      out: expect.stringContaining("status"),
      error: expect.stringContaining("The run ended as"),
    });
    const fall = await cotangent(
      "run",
      "specs/kepler.yaml",
      "--method",
      "taylor",
      "--set",
      "p=0",
      "--csv",
      at("out.csv"),
    );
    expect(fall).toMatchObject({ status: 1, out: "", error: expect.stringContaining("collision") });
    expect([readdirSync(at()), rowsOf(at("out.csv"))]).toEqual([["out.csv", "slope.yaml"], [["t", "earlier"]]]);
  });

  it.each([
    [["--method", "verlt"], /Did you mean "verlet"/],
    [["--method", "lbfgs"], /does not fit/],
    [["--h", "0"], /--h cannot be this/],
    [["--to", "soon"], /--to:1:1: The name "soon"/],
    [["--tolerance", "1e-9"], /takes fixed steps/],
    [["--method", "taylor", "--tolerance", "0"], /tolerance/],
    [["--set", "mu"], /name=value/],
    [["--set", "nu=1"], /Did you mean "mu"/],
    [["--set", "q=[1, 2, 3]"], /q must have the shape \[2\]/],
    [["--set", "q=nowhere.csv"], /nowhere\.csv cannot be read/],
    [["--csv", "package.json"], /left as it is/],
  ])("refuses %j", async (args, words) => {
    expect(await cotangent("run", "specs/kepler.yaml", ...args)).toEqual({
      status: 2,
      out: "",
      error: expect.stringMatching(words),
    });
  });

  it("asks for what is missing", async () => {
    const at = project({ "bare.yaml": "coordinates: [q]\nmomenta: [p]\nhamiltonian: p^2 + q^4\nmethods: [verlet]" });
    const asked = async (...args) => (await cotangent("run", at("bare.yaml"), ...args)).error;
    expect([await asked(), await asked("--to", "1"), await asked("--to", "1", "--h", "0.1")]).toEqual(
      [/--to/, /--h/, /--set q=/].map((words) => expect.stringMatching(words)),
    );
  });
});

describe("methods", () => {
  it("lists the catalogue", async () => {
    expect(await cotangent("methods")).toEqual({
      status: 0,
      error: "",
      out: expect.stringMatching(/htvi[^]*lbfgs[^]*stiefel/),
    });
  });

  it("says what fits a spec, and why the rest does not", async () => {
    const at = project({ "wall.yaml": "coordinates: [q]\nmomenta: [p]\nhamiltonian: p^2 + abs(q)" });
    expect((await cotangent("methods", at("wall.yaml"))).out).toMatch(
      /These fit[^]*verlet[^]*These do not[^]*taylor +a series cannot see/,
    );
  });
});
