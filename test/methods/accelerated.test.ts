import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { MANIFOLDS } from "../manifolds/support.js";
import { distance, doubts, example, expectNear, flat, load, refusal, stateAt } from "../support.js";

const WAHBA = 1.0387511612652;
const A = new Matrix(example("wahba").parameters.A);
const hat = ([x, y, z]) =>
  new Matrix([
    [0, -z, y],
    [z, 0, -x],
    [-y, x, 0],
  ]);

/** Where a method is after some steps. */
function after(optimize, maxIterations, options = {}) {
  let last;
  optimize({ tolerance: 0, maxIterations, onIteration: (progress) => (last = progress), ...options });
  expect(last.iterations).toBe(maxIterations);
  return last;
}

describe("the quartic of Duruisseaux, Schmitt and Leok", () => {
  // The method, its order, p, pHat, h, and the iterations from 0 with C = 0.1 in an independent implementation.
  const rows = [
    ["htvi", 0, 4, 4, 8e-4, 61846],
    ["htvi", 0, 4, 0.5, 1.21e-4, 5552],
    ["htvi", 0, 10, 10, 4e-4, 9816],
    ["htvi", 0, 10, 0.5, 1.95e-5, 4023],
    ["htvi", 0, 4, 4, 8.7e-4, 56710],
    ["htvi", 0, 4, 1, 2.4e-4, 7267],
    ["htvi", 0, 2, 1, 8e-4, 61823],
    ["htvi", 0, 6, 1, 9.4e-5, 6028],
    ["htvi", 0, 8, 1, 6.1e-5, 4832],
    ["htvi", 0, 4, 2, 3.8e-4, 16303],
    ["htvi", 0, 4, 0.5, 1.2e-4, 5508],
    ["htvi", 0, 4, 0.1, 2.4e-5, 4564],
    ["splitting", 0, 4, 4, 9.5e-4, 53481],
    ["splitting", 0, 4, 1, 2.9e-4, 7007],
    ["cloning", 2, 4, 4, 9.7e-4, 52407],
    ["cloning", 2, 4, 1, 2.4e-4, 7220],
    ["cloning", 4, 4, 0.5, 1.15e-4, 6227],
    ["cloning", 4, 10, 10, 3.3e-4, 13665],
    ["cloning", 4, 10, 0.5, 1.62e-5, 5536],
    ["cloning", 4, 4, 1, 2.9e-4, 6642],
    ["cloning", 4, 4, 4, 9e-4, 55752],
    ["cloning", 4, 4, 4, 8.9e-4, 56377],
    ["cloning", 6, 4, 4, 7.9e-4, 63490],
    ["cloning", 6, 4, 1, 2e-4, 8372],
  ];
  const methods = rows.map(([id, order, p, pHat, h], i) => [
    `row${i}`,
    { method: `bregman-${id}`, p, pHat, h, C: 0.1, order: order || undefined },
  ]);
  const loading = load(example("quartic", { methods: { ...Object.fromEntries(methods), nesterov: "nesterov" } }));

  it.each(rows.map((row, i) => [...row, i]))(
    "%s of order %d with p = %d, pHat = %d, h = %d takes %d iterations",
    async (...row) => {
      const result = (await loading)[`row${row[6]}`]();
      expect(result.status).toBe("converged");
      expectNear(result.iterations / row[5], 1, 0.01);
    },
  );

  it.each([
    [1e-2, 2850],
    [1e-3, 8077],
    [1e-4, 19001],
    [1e-5, 49708],
  ])("nesterov reaches %d in %d iterations", async (tolerance, count) => {
    expectNear((await loading).nesterov({ h: 2e-6, tolerance }).iterations / count, 1, 0.01);
  });

  it("works as written", () => expect(doubts(generate(example("quartic")))).toEqual([]));
});

describe("the Bregman dynamics", () => {
  // The equation for a variable step is singular where the cost passes near 0, so this one stays above it.
  const cost = { variables: { x: 2 }, minimize: "20 + cosh(x[0] - x[1]) + x[0]^4/4 + x[1]", initial: { x: [1, -0.5] } };
  const [p, C] = [3, 0.5];
  const motion = {
    coordinates: { x: 2 },
    momenta: ["r"],
    hamiltonian: `${p}*r'*r/(2*t^${p + 1}) + ${C * p}*t^${2 * p - 1}*(${cost.minimize})`,
    initial: { ...cost.initial, r: 0 },
    run: { from: 1 },
    derivatives: [],
  };

  it("bregman-htvi is htvi of degree 0 under the monitor of the Poincaré transform", async () => {
    const { method } = await load({
      ...cost,
      methods: { method: { method: "bregman-htvi", p, C, pHat: 1.5, h: 0.01 } },
    });
    const { integrator } = await load({
      ...motion,
      methods: { integrator: { method: "htvi", order: 1, quadrature: "left", monitor: "2*sqrt(t)", h: 0.01 } },
    });
    const run = integrator();
    run.step(40);
    const { t, point } = after(method, 40);
    expectNear([t, point.x], [run.t, run.state.x], 1e-13);
  });

  it.each([
    [{ method: "bregman-htvi", pHat: 2 }, 1],
    [{ method: "bregman-splitting", pHat: 2 }, 2],
    [{ method: "bregman-cloning", pHat: 2 }, 2],
    [{ method: "bregman-cloning", pHat: 2, order: 4 }, 4],
    [{ method: "bregman-cloning", pHat: 2, order: 6 }, 6],
    [{ method: "bregman-lgvi", variant: "fixed" }, 2],
    [{ method: "bregman-lgvi", variant: "variable" }, 2],
    [{ method: "bregman-lgvi", variant: "splitting" }, 2],
  ])("%j follows them at order %d", async (entry, order) => {
    const [{ method }, { taylor }] = [
      await load({ ...cost, methods: { method: { ...entry, p, C } } }),
      await load({ ...motion, methods: ["taylor"] }),
    ];
    const [coarse, fine] = [1, 2].map((halves) => {
      const count = (order > 2 ? 20 : 200) * halves;
      const { t, point } = after(method, count, { h: 0.5 / count });
      return distance(point.x, stateAt(taylor, t).x);
    });
    expectNear(Math.log2(coarse / fine), order, 0.1);
  });
});

describe("on rotations", () => {
  const inertia = [
    [2, 0.3, 0],
    [0.3, 1, -0.2],
    [0, -0.2, 1.5],
  ];
  const cost = {
    variables: { R: { manifold: "rotations", shape: [3, 3] }, x: 3 },
    constants: { A: A.to2DArray() },
    minimize: "norm(A - R)^2/2 + norm(R*x - [1, 2, 0])^2/4",
    initial: { R: "eye(3)", x: 0.2 },
  };

  it.each([
    ["fixed", 1],
    ["fixed", inertia],
    ["variable", [1, 2, 2.5]],
    ["splitting", 1.5],
    ["splitting", inertia],
  ])("the %s variant has order 2 with the inertia %j", async (variant, J) => {
    const { method } = await load({
      ...cost,
      methods: { method: { method: "bregman-lgvi", p: 3, variant, inertia: J } },
    });
    // Lee, Tao and Leok's equations (30), (35) and (36).
    const { taylor } = await load({
      state: { R: [3, 3], w: 3, x: 3, v: 3 },
      constants: { ...cost.constants, J: typeof J === "number" ? `${J}*eye(3)` : J[0].length ? J : `diag([${J}])` },
      let: { miss: "(R*x - [1, 2, 0])/2", G: "R - A + outer(miss, x)" },
      field: {
        R: "R*hat(w)",
        w: "-4*w/t - inv(J)*(cross(w, J*w) + 9*t*vee(R'*G - G'*R))",
        x: "v",
        v: "-4*v/t - 9*t*R'*miss",
      },
      initial: { ...cost.initial, w: 0, v: 0 },
      run: { from: 1 },
      methods: ["taylor"],
      derivatives: [],
    });
    const [coarse, fine] = [200, 400].map((count) => {
      const { t, point } = after(method, count, { h: 0.6 / count });
      const { R, x } = stateAt(taylor, t);
      return distance(point, [R, x]);
    });
    expectNear(Math.log2(coarse / fine), 2, 0.1);
  });

  // Wahba's problem from 0.9*pi off, for t from 1 to 10: the steps, and the largest excess of the cost after t = 9.
  it.each([
    ["variable", 4, 0.1, 1249, 3.54e-5],
    ["variable", 6, 0.1, 18049, 5.22e-8],
    ["fixed", 4, 0.001, 9000, 3.59e-5],
    ["fixed", 6, 0.001, 9000, 5.17e-8],
  ])("%s steps with p = %d from h = %d number %d, and leave %d", async (variant, p, h, steps, tail) => {
    const { leftSingularVectors: U, rightSingularVectors: V } = new SingularValueDecomposition(A);
    const [axis, angle] = [hat([1 / 3, 2 / 3, 2 / 3]), 0.9 * Math.PI];
    const turn = Matrix.eye(3)
      .add(Matrix.mul(axis, Math.sin(angle)))
      .add(axis.mmul(axis).mul(1 - Math.cos(angle)));
    const R = U.mmul(Matrix.diag([1, 1, -1]))
      .mmul(V.transpose())
      .mmul(turn)
      .to1DArray();
    const { method } = await load(example("wahba", { methods: { method: { method: "bregman-lgvi", variant, p, h } } }));
    let excess = 0;
    const onIteration = ({ t, cost }) => ((excess = t > 9 ? Math.max(excess, cost - WAHBA) : 0), t < 10 - 1e-9);
    const { iterations, point } = method({ initial: { R }, onIteration });
    expectNear([iterations / steps, excess / tail], [1, 1], 0.02);
    const end = Matrix.from1DArray(3, 3, [...point.R]);
    expectNear(end.transpose().mmul(end).to1DArray(), Matrix.eye(3).to1DArray(), 1e-15);
  });

  it("a given step that breaks down ends with the best finite point, and no step recovers", async () => {
    const { method } = await load(
      example("wahba", { methods: { method: { method: "bregman-lgvi", variant: "fixed", p: 8 } } }),
    );
    const broken = method({ h: 0.02 });
    expect(broken.status).toBe("not-finite");
    expect(broken.cost).toBeLessThan(method({ maxIterations: 0 }).cost);
    expect(method().status).toBe("converged");
    expectNear(method().cost, WAHBA, 1e-13);
  });

  it("wahba works as written", async () => {
    expect(doubts(generate(example("wahba")))).toEqual([]);
    const { trustRegions, accelerated } = await load(example("wahba"));
    expectNear([trustRegions().cost, accelerated().cost], [WAHBA, WAHBA], 1e-13);
  });

  it.each(["accelerated", "leastSquares"])("%s recovers the pose of a camera", async (name) => {
    const spec = example("camera-pose");
    const [turn, shift] = [JSON.parse(spec.let.turn), spec.let.shift];
    const scene = Array.from({ length: 30 }, (_, i) => [Math.cos(i), Math.sin(i * i), Math.cos(5 * i)]);
    const image = scene.map((point) => {
      const [u, v, depth] = turn.map((row, i) => row.reduce((total, entry, j) => total + entry * point[j], shift[i]));
      return [u / depth, v / depth];
    });
    const result = (await load(spec))[name]({ parameters: { scene, image } });
    expect(result.status).toBe("converged");
    expectNear(result.point, [turn, shift], 1e-8);
  });

  it.each([
    [{ inertia: [1, -1, 1] }, /not symmetric and positive definite/],
    [{ inertia: [1, 2] }, /This is no inertia/],
    [{ inertia: "A" }, /only on constants/],
    [{ retraction: "qr" }, /"retraction" does not apply/],
  ])("refuses %j", (options, message) => {
    expect(refusal(example("wahba", { methods: [{ method: "bregman-lgvi", ...options }] })).message).toMatch(message);
  });
});

describe("with no step", () => {
  const methods = {
    htvi: "bregman-htvi",
    adaptive: { method: "bregman-htvi", p: 10, pHat: 0.5 },
    splitting: "bregman-splitting",
    cloning: { method: "bregman-cloning", order: 4 },
    nesterov: "nesterov",
  };
  const withGroups = {
    ...methods,
    lgvi: "bregman-lgvi",
    split: { method: "bregman-lgvi", variant: "splitting", p: 2 },
  };

  it.each([
    [1, 1],
    [1e-30, 1],
    [1e20, 1e-9],
    [1e-6, 1e12],
  ])("all follow Rosenbrock's valley, for a cost in units of %d and variables in units of %d", async (cost, unit) => {
    const minimize = `${cost}*(1 + (1 - x/${unit})^2 + 100*(y/${unit} - (x/${unit})^2)^2)`;
    const module = await load({
      variables: ["x", "y"],
      minimize,
      initial: { x: -1.2 * unit, y: unit },
      methods: withGroups,
    });
    for (const name of Object.keys(withGroups)) {
      const result = module[name]();
      expect([name, result.status, result.iterations < 3000]).toEqual([name, "converged", true]);
      expectNear(result.point, [unit, unit], 1e-8 * unit);
    }
  });

  it("the iterations grow as the root of the condition number, and the cost never rises", async () => {
    const module = await load({
      variables: { x: 60 },
      parameters: { spread: 1 },
      minimize: "sum(spread^(i/59)*(x[i] - 1)^2 for i in range(60))",
      initial: { x: 0 },
      methods: withGroups,
    });
    for (const name of Object.keys(withGroups)) {
      let [least, rises] = [Infinity, 0];
      const onIteration = ({ cost }) => ((rises += Number(cost > least * (1 + 1e-6))), (least = cost));
      const [few, many] = [1e2, 1e6].map(
        (spread) => ((least = Infinity), module[name]({ parameters: { spread }, tolerance: 1e-6, onIteration })),
      );
      expect([name, many.status, many.iterations / few.iterations < 300, rises]).toEqual([name, "converged", true, 0]);
    }
  });

  it("all lengthen their steps as the quartic grows flat", async () => {
    const module = await load(example("quartic", { methods: withGroups }));
    for (const name of Object.keys(withGroups))
      expect([name, module[name]({ maxIterations: 4000 }).status]).toEqual([name, "converged"]);
  });

  it("all step back from where the cost is not defined, and never call an unbounded cost converged", async () => {
    const module = await load({
      variables: ["x"],
      parameters: { a: 1 },
      minimize: "a*x - 1e-3*log(x)",
      initial: { x: 50 },
      methods: withGroups,
    });
    for (const name of Object.keys(withGroups)) {
      expectNear(module[name]().point.x, 1e-3, 1e-12);
      const { status, cost } = module[name]({ parameters: { a: -1 } });
      expect([status === "converged", Number.isFinite(cost)]).toEqual([false, true]);
    }
  });

  it.each(Object.entries(MANIFOLDS))("all that fit %s find a point of it", async (_, [X]) => {
    const isGroup = /^(euclidean|symmetric|skew|rotations|orthogonal|unitary|rigid-motions)$/.test(
      X.manifold ?? "euclidean",
    );
    const own = isGroup ? withGroups : methods;
    const type = X.manifold === "unitary" ? "complex" : X.type;
    const minimize = X.manifold === "grassmann" ? "norm(X*X' - T*T')^2" : "norm(X - T)^2";
    const spec = { variables: { X }, parameters: { T: { shape: X.shape, type } }, minimize, methods: own };
    const module = await load(spec);
    const isFlat = !module.randomPoint;
    const start = isFlat
      ? module.htvi({
          parameters: { T: new Float64Array(flat([X.shape, type ? 2 : 1]).reduce((a, b) => a * b)) },
          maxIterations: 0,
        }).point
      : module.randomPoint(2);
    const T = isFlat
      ? start.X.map((entry) => 2 * entry)
      : module.exp(start, { X: start.X.map((_, i) => 0.03 * Math.sin(i * i + 1)) }).X;
    for (const name of Object.keys(own)) {
      const { status, cost } = module[name]({ parameters: { T }, initial: start, tolerance: 1e-9 });
      expect([name, status, cost < 1e-16]).toEqual([name, "converged", true]);
    }
    if (!isGroup) expect(refusal({ ...spec, methods: ["bregman-lgvi"] }).message).toMatch(/which is no group/);
  });
});
