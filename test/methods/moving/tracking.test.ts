import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { Matrix } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { cotangent } from "../../cli/support.js";
import { doubts, example, expectNear, refusal, temporaryFolder } from "../../support.js";
import { matrixOf, measured, randomSource, shared, upTo, withSpectrum } from "../optimizers/support.js";
import { turning } from "./support.js";

const tracking = (more) => ({ method: "tracking", ...more });
const at = (tracker, t) => (tracker.advanceTo(t), tracker);

function expectTrackError(work, message) {
  expect(work).toThrow(expect.objectContaining({ name: "TrackError", message: expect.stringMatching(message) }));
}

describe("the minimum log(2 + sin(t))", () => {
  const ORDERS = {
    still: [{ derivative: 0, corrections: 0 }, 1],
    first: [{ derivative: 1, corrections: 0 }, 2],
    third: [{ derivative: 3, corrections: 0 }, 2],
    exact: [{ corrections: 0 }, 2],
    correctorAlone: [{ derivative: 0 }, 2],
    predictorCorrector: [{}, 4],
    inexact: [{ corrections: 0, inverse: "0.8*direction/exp(x)" }, 1],
  };
  const spec = {
    variables: ["x"],
    parameters: { unit: 1, load: "2 + sin(t)" },
    minimize: "unit*(exp(x) - load*x)",
    methods: Object.fromEntries(Object.entries(ORDERS).map(([name, [options]]) => [name, tracking(options)])),
  };
  const errorOf = ({ point, t }) => Math.abs(point.x - Math.log(2 + Math.sin(t)));

  it.each(Object.keys(ORDERS))(
    "is followed by %s with its order, and a true estimate of the distance",
    async (name) => {
      const track = (await shared(spec))[name];
      const [long, short] = [0.02, 0.01].map((h) => at(track({ h }), 1));
      expectNear(Math.log2(errorOf(long) / errorOf(short)), ORDERS[name][1], 0.1);
      expectNear(long.distance / errorOf(long), 1, 0.05);
    },
  );

  it("meets a tolerance in any units, forward and back", async () => {
    const { third } = await shared(spec);
    for (const unit of [1e-30, 1e30]) {
      const tracker = at(at(third({ h: 0.3, t: 1, tolerance: 1e-12 * unit, parameters: { unit } }), 2), -1);
      expect([tracker.t, tracker.iterations, errorOf(tracker) < 1e-12, tracker.gradientNorm <= 1e-12 * unit]).toEqual([
        -1,
        14,
        true,
        true,
      ]);
    }
  });

  it("is followed from samples at uneven times, and keeps its state when one is refused", async () => {
    const tracker = (await shared(spec)).third({ h: 1, parameters: { load: 2 } });
    const times = upTo(30).map((k) => 0.01 * (k + 1 + Math.sin(k) / 3));
    for (const t of times) tracker.feed({ load: 2 + Math.sin(t) }, t);
    expect(errorOf(tracker)).toBeLessThan(2e-5);
    const { t, point, cost } = tracker;
    expect(() => tracker.feed({ unit: 5, load: NaN })).toThrow(/parameters.load/);
    expect(() => tracker.feed({ t: 3 }, 4)).toThrow(/passed twice/);
    expect(() => tracker.feed({}, t)).toThrow(/other than the current/);
    expectTrackError(() => tracker.feed({ load: -1 }), /lost|singular/);
    expect([tracker.t, tracker.point, tracker.cost]).toEqual([t, point, cost]);
    tracker.feed({ load: 2 + Math.sin(t + 0.01) }, t + 0.01);
    expect(errorOf(tracker)).toBeLessThan(2e-5);
    expectNear(tracker.cost, cost, 0.02);
  });

  it("stops when it is told to, and asks for a step size", async () => {
    const { exact } = await shared(spec);
    expect(at(exact({ h: 0.1, onIteration: ({ iterations }) => iterations < 3 }), 1).iterations).toBe(3);
    expect(() => exact().step()).toThrow(/h is missing/);
  });
});

describe("a track that ends", () => {
  const module = () =>
    shared({
      variables: ["x"],
      parameters: { well: 1, bend: 1, load: "t" },
      minimize: "well*x^4/4 - bend*x^2/2 - load*x",
      initial: { x: -1 },
      methods: {
        corrected: "tracking",
        bare: tracking({ corrections: 0 }),
        tight: tracking({ derivative: 2, tolerance: 1e-12 }),
      },
    });

  it.each(["corrected", "bare", "tight"])("is reported by %s at a fold, whatever the step", async (name) => {
    const track = (await module())[name];
    for (const h of upTo(40).map((k) => 0.005 * 1.15 ** k)) {
      const tracker = track({ h });
      expectTrackError(() => tracker.step(1000), /at t = /i);
      expect([tracker.t < 2 / Math.sqrt(27), tracker.t + 3 * h > 2 / Math.sqrt(27), tracker.point.x < -0.5]).toEqual([
        true,
        true,
        true,
      ]);
    }
  });

  it("is reported where a minimum becomes a maximum, and where the Hessian is singular", async () => {
    const { corrected } = await module();
    const tracker = corrected({ h: 1, parameters: { bend: -1, load: 0 }, initial: { x: 0 } });
    tracker.feed({ bend: -0.1 });
    expectTrackError(() => tracker.feed({ bend: 0.1 }), /no longer an optimum/);
    expectTrackError(() => tracker.feed({ well: 0, bend: 0, load: 1 }), /singular at t = 2/);
    expectTrackError(() => corrected({ parameters: { well: 0, bend: 0, load: 1 } }), /no first point/);
  });
});

describe("constraints", () => {
  it("are met with Lagrange's multipliers, or nearly with a penalty", async () => {
    const module = await shared({
      variables: { x: 2 },
      parameters: { unit: 1 },
      maximize: "unit*(x[0]*cos(t) + x[1]*sin(t))",
      constraints: ["dot(x, x) == (1 + t)^2"],
      methods: {
        lagrange: "tracking",
        differenced: tracking({ derivative: 2 }),
        penalized: tracking({ penalty: 100 }),
      },
      run: { h: 0.01 },
    });
    const exact = [2 * Math.cos(1), 2 * Math.sin(1)];
    for (const [track, unit] of [
      [module.lagrange, 1],
      [module.lagrange, 1e12],
      [module.differenced, 1e-12],
    ]) {
      const { point, multipliers, violation } = at(track({ parameters: { unit } }), 1);
      expectNear([point.x, multipliers[0] / unit, violation], [exact, 1 / 4, 0], 1e-7);
    }
    // The radius r solves 200*r*(r^2 - 4) = 1.
    const { point, violation } = at(module.penalized(), 1);
    expectNear([violation * 200 * Math.hypot(...point.x), Math.atan2(point.x[1], point.x[0])], [1, 1], 1e-3);
  });

  it("become active and inactive on a manifold", async () => {
    const { optimizer } = await shared({
      variables: { x: { manifold: "sphere", shape: 3 } },
      maximize: "x[0]*cos(t) + x[1]*sin(t) + x[2]",
      constraints: ["x >= 0"],
    });
    const errors = [];
    const onIteration = ({ t, point }) => {
      const clipped = [Math.cos(t), Math.sin(t), 1].map((entry) => Math.max(entry, 0));
      errors.push(Math.hypot(...clipped.map((entry, i) => entry / Math.hypot(...clipped) - point.x[i])));
    };
    const tracker = at(optimizer({ h: 0.03, t: 0.1, onIteration }), 5.5);
    expect(Math.max(...errors)).toBeLessThan(1e-6);
    expectNear(tracker.multipliers, [0, -Math.sin(5.5), 0], 1e-6);
  });

  it("report a constrained minimum that becomes a maximum, and a contradiction", async () => {
    const { optimizer } = await shared({
      variables: ["x", "y"],
      parameters: { gap: 1 },
      minimize: "(1 - t)*x^2 - y^2",
      constraints: ["y == t", "y^2 <= gap + 9"],
      run: { h: 0.3 },
    });
    const tracker = optimizer();
    expectTrackError(() => tracker.step(9), /t = 1.2: .* no longer an optimum/);
    expectNear(tracker.point, [0, 0.9], 1e-12);
    expectTrackError(() => optimizer({ parameters: { gap: -10 } }), /infeasible, and breaks y\^2 <= gap \+ 9/);
  });

  it("with no cost give a zero: Getz's inverse square root, until there is none", async () => {
    const { optimizer } = await shared({
      variables: { X: { manifold: "symmetric", shape: [2, 2] } },
      let: { turn: "[[cos(t), sin(t)], [-sin(t), cos(t)]]" },
      constraints: ["X*X == turn*diag([4, 2 - t])*turn'"],
      initial: { X: "eye(2)" },
    });
    const tracker = at(optimizer({ h: 0.03 }), 1);
    expectNear(tracker.point.X, withSpectrum(turning(Matrix.eye(2), 1), [2, 1]), 1e-6);
    expectTrackError(() => tracker.advanceTo(3), /at t = 2\.0/);
  });

  it("take the shortest steps where they are fewer than the unknowns", async () => {
    const { optimizer } = await shared({
      variables: ["x", "y"],
      constraints: ["x^2 + y^2 == 25*(1 + t)^2"],
      initial: { x: 3, y: 4 },
    });
    expectNear(at(optimizer({ h: 0.01 }), 1).point, [6, 8], 1e-8);
  });
});

it.each([
  [
    "in units far apart",
    { minimize: "(x/1e6 - 2 - sin(t))^2 + cosh(1e3*y - t)", initial: { x: 1e6, y: 0 } },
    ({ x, y }) => [x / 1e6 - Math.sin(3), 1e3 * y],
    [2, 3],
  ],
  [
    "that stays at 0 but for rounding",
    { minimize: "(x + 0.1 + 0.2*t)^2 + (x - 0.1 - t/5)^2 + y^2" },
    (point) => point,
    [0, 0],
  ],
  [
    "that changes its vertex",
    { maximize: "x + y", constraints: ["x <= 1 + t", "y <= 2", "x + 2*y <= 6 + t/9"] },
    (point) => point,
    [4, 7 / 6],
  ],
  [
    "that a symmetry leaves free",
    {
      variables: { X: { manifold: "stiefel", shape: [3, 2] } },
      minimize: "norm(X'*[cos(t), sin(t), 1])^2 + norm(X'*[0, t, 1])^2",
    },
    // X spans the complement of the leading eigenvector of a*a' + b*b'.
    ({ X }) =>
      [
        [Math.cos(3), Math.sin(3), 1],
        [0, 3, 1],
      ].reduce((sum, a) => sum + Matrix.rowVector(a).mmul(matrixOf(X, 2)).norm() ** 2, 0),
    6 - Math.hypot(4, 3 * Math.sin(3) + 1),
  ],
])("follows an optimum %s", async (_, spec, measure, expected) => {
  const { optimizer } = await shared({ variables: ["x", "y"], ...spec });
  expectNear(measure(at(optimizer({ h: 0.05 }), 3).point), expected, 1e-9);
});

describe("a stream", () => {
  const R = randomSource(1).orthonormal(4);
  const sample = (t, values = [1, 2, 4, 7]) => ({ A: withSpectrum(turning(R, t), values) });

  it("is followed through noise, to where eigenvalues cross", async () => {
    const { eigenvectors } = await shared(example("streamed-eigenvectors"));
    const tracker = eigenvectors({ parameters: sample(0), initial: { X: Matrix.eye(4).to2DArray() } });
    const times = upTo(100).map((k) => 0.02 * (k + 1) + 0.02 * Math.sin(k * k));
    for (const t of times) {
      tracker.feed(sample(t));
      expectNear(tracker.point.X, turning(R, t).to1DArray(), Math.min(2 * tracker.distance + 1e-14, 0.02));
    }
    for (let round = 0; round < 9; round++) tracker.feed(sample(times.at(-1)));
    expectTrackError(() => tracker.feed(sample(times.at(-1), [2.1, 2, 4, 7])), /no longer an optimum/);
    expect(tracker.t).toBe(109);
  });

  it("has a polar factor where the singular values are equal", async () => {
    const { polar } = await shared({
      variables: { Q: { manifold: "rotations", shape: [4, 4] } },
      parameters: { M: { shape: [4, 4] } },
      maximize: "trace(Q'*M)",
      methods: { polar: tracking({ variant: "polar" }) },
    });
    const tracker = polar({ parameters: { M: Matrix.eye(4).to2DArray() } });
    for (const k of upTo(40))
      tracker.feed({
        M: turning(R, 0.02 * k)
          .mmul(new Matrix(sample(k, [1, 1, 1, 1 + 0.1 * Math.sin(k / 5)]).A))
          .to2DArray(),
      });
    expectNear(matrixOf(tracker.point.Q, 4).to2DArray(), turning(R, 0.78).to2DArray(), 1e-5);
  });
});

describe("the checks of a tracker", () => {
  const spec = {
    variables: ["x"],
    minimize: "exp(x) - (2 + sin(t))*x",
    methods: { track: "tracking", slow: tracking({ corrections: 0 }) },
  };
  const lying = (lies) => (module) => ({
    ...module,
    track: (options) => new Proxy(module.track(options), { get: (own, key) => lies[key]?.(own) ?? own[key] }),
  });

  it.each([
    [(module) => module, []],
    [(module) => ({ ...module, track: module.slow }), [/track tracks with order 4: failed, slope [12]\./]],
    [lying({ cost: ({ cost }) => 1.001 * cost }), [/reports the values.*failed/]],
    [lying({ point: ({ point }) => ({ x: point.x + 2e-5 }) }), [/follows critical points: failed/]],
  ])("fail on just what is broken: %#", (change, expected) => {
    expect(doubts(measured(spec, change))).toEqual(expected.map((text) => expect.stringMatching(text)));
  });
});

it("runs from the command line, and fails there when the track is lost", async () => {
  const { status, out } = await cotangent(
    "run",
    "specs/inverse-kinematics.yaml",
    "--json",
    "--no-verify",
    "--to",
    "pi/2",
    "--h",
    "0.005",
  );
  const { point, ...report } = JSON.parse(out);
  expect([status, report.status, report.t]).toEqual([0, "tracked", Math.PI / 2]);
  expectNear(
    [Math.cos, Math.sin].map((part) => point.angle.reduce((sum, angle) => sum + part(angle), 0)),
    [1.5, 1],
    1e-9,
  );
  const path = join(temporaryFolder(), "root.json");
  writeFileSync(path, JSON.stringify({ variables: ["x"], constraints: ["x^2 == 1 - t"], run: { to: 2, h: 0.3 } }));
  const lost = await cotangent("run", path, "--json", "--no-verify");
  expect([lost.status, JSON.parse(lost.out).status, /ended as lost. .* at t = 1.14/.test(lost.error)]).toEqual([
    1,
    "lost",
    true,
  ]);
});

it.each([
  [{ minimize: "x^2" }, /nothing moves/],
  [
    { minimize: "(x - a)^2", parameters: { a: 1 }, methods: { tracking: { derivative: "exact" } } },
    /do not use the time/,
  ],
  [{ minimize: undefined, constraints: ["x <= t"] }, /follows equations/],
  [{ methods: { tracking: { variant: "polar" } } }, /polar does not fit/],
  [{ methods: { tracking: { penalty: 1 } } }, /no constraints/],
  [{ methods: ["lbfgs"] }, /would hold still/],
])("refuses %j", (more, reason) => {
  expect(refusal({ variables: ["x"], minimize: "(x - t)^2", methods: ["tracking"], ...more }).reason).toMatch(reason);
});
