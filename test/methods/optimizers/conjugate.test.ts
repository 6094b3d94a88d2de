// The published experiments with conjugate directions. Their data are random, so the figures are bands.
import { Matrix, SingularValueDecomposition, EigenvalueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { normalNumbers } from "../../../templates/runtime/random.js";
import { innerProduct } from "../../../templates/runtime/vectors.js";
import { distance, example, expectNear } from "../../support.js";
import { eigenvalues, expectBetween, gram, identity, matrixOf, mean, randomSource, shared } from "./support.js";
import { table, total, traced, upTo, withSpectrum } from "./support.js";

const conjugate = (options) => ({ method: "conjugate-gradient", ...options });
const wishart = (source, n) => {
  const M = source.gaussian(n);
  return M.mmul(M.transpose());
};
const trace = (methods) =>
  shared({
    sizes: { n: "runtime", k: "runtime" },
    variables: { X: { manifold: "stiefel", shape: ["n", "k"] } },
    parameters: { A: { shape: ["n", "n"], symmetric: true } },
    maximize: "trace(X'*A*X)",
    methods,
    simd: true,
  });

describe("Sakai and Iiduka", () => {
  const betas = ["dai-yuan", "polak-ribiere", "hybrid-1", "hybrid-2"];
  const paper = { restart: "never", curvature: 0.9, transport: "differentiated", tolerance: 1e-6 };
  const methods = Object.fromEntries(
    betas.map((beta, place) => [`rule${place}`, conjugate({ beta, ...paper, step: "constant" })]),
  );
  const edgesOf = ({ uniform }) => {
    const upper = table(20, 20, (i, j) => Number(i < j && uniform() < 0.25));
    return table(20, 20, (i, j) => upper[i][j] + upper[j][i]);
  };
  const definite = (source, n) => new Matrix(withSpectrum(source.orthonormal(n), source.between(n, 0, n / 10)));
  /** The variable, the shape of the data A, the cost, and a draw of the data with its least cost. */
  const problems = [
    [
      { manifold: "sphere", shape: 100 },
      [100, 100],
      "X'*A*X",
      (source, A = definite(source, 100)) => [A.to2DArray(), eigenvalues(A)[0]],
    ],
    [{ manifold: "sphere", shape: 20 }, [20, 20], "sum(X.^4) + (X.^2)'*A*(X.^2)", (source) => [edgesOf(source)]],
    [
      { manifold: "stiefel", shape: [20, 5] },
      [20, 20],
      "trace(X'*A*X*diag([1, 2, 3, 4, 5]))",
      (source, A = wishart(source, 20)) => [A.to2DArray(), total(upTo(5).map((i) => (5 - i) * eigenvalues(A)[i]))],
    ],
    [
      { manifold: "oblique", shape: [10, 100] },
      [10, 100],
      "norm(X - A)^2",
      (source, A = source.gaussian(10, 100)) => [
        A.to2DArray(),
        total(upTo(100).map((j) => (Math.hypot(...A.getColumn(j)) - 1) ** 2)),
      ],
    ],
  ];

  it("the hybrids meet the exact values, in fewer iterations than Polak-Ribiere, which beats Dai-Yuan", async () => {
    const counts = betas.map(() => []);
    for (const [X, shape, minimize, draw] of problems) {
      const module = await shared({ variables: { X }, parameters: { A: { shape } }, minimize, methods });
      for (const seed of [1, 2, 3]) {
        const [A, least] = draw(randomSource(seed));
        const results = upTo(4).map((rule) => module[`rule${rule}`]({ parameters: { A }, seed }));
        results.forEach(({ iterations }, rule) => counts[rule].push(iterations));
        for (const { status, cost } of results.slice(2)) {
          expect(status).toBe("converged");
          // A local minimum of the second cost is 1 over the size of a stable set.
          expectNear(cost, least ?? 1 / Math.round(1 / cost), 1e-9);
        }
      }
    }
    const [daiYuan, polakRibiere, ...hybrids] = counts.map(mean);
    expect(Math.max(...hybrids)).toBeLessThan(polakRibiere);
    expect(polakRibiere).toBeLessThan(daiYuan);
    [1438.7, 399.9, 212.2, 235].forEach((published, rule) => expectBetween(mean(counts[rule]) / published, 1 / 3, 3));
  });

  it("a matrix of rank 4 comes as near as the singular values allow, and fits half of the entries", async () => {
    const module = await shared(example("low-rank-approximation", { methods }));
    const source = randomSource(1);
    const A = source.gaussian(30, 24);
    const least = total(new SingularValueDecomposition(A).diagonal.slice(4).map((value) => value ** 2));
    expectNear(module.rule2({ parameters: { A: A.to2DArray() }, sizes: { r: 4 } }).cost, least, 1e-9);
    const weights = table(10, 8, () => Number(source.uniform() < 0.5));
    expectNear(
      module.rule3({ parameters: { A: source.gaussian(10, 8).to2DArray(), weights }, sizes: { r: 4 } }).cost,
      0,
      1e-9,
    );
  });
});

const OVIEDO = { beta: "oviedo", contraction: 0.2, stepPenalty: 1e-4, stepSize: 1e-3, tolerance: 1e-5 };
const WEI = { method: "subspace", tolerance: 1e-5 };
const eigenspaces = () =>
  trace({
    qr: conjugate(OVIEDO),
    polar: conjugate({ ...OVIEDO, retraction: "polar" }),
    first: { ...WEI, variant: 1 },
    second: { ...WEI, variant: 2 },
  });
const wisharts = new Map();
/** Those of order 500 take a while, so the tests share them. */
const sampleWishart = (n, seed) => {
  const key = `${n} ${seed}`;
  if (!wisharts.has(key)) {
    const M = randomSource(seed)
      .gaussian(n)
      .to2DArray()
      .map((row) => Float64Array.from(row));
    const A = table(n, n, (i, j) => (j > i ? 0 : innerProduct(M[i], M[j])));
    wisharts.set(
      key,
      table(n, n, (i, j) => A[Math.max(i, j)][Math.min(i, j)]),
    );
  }
  return wisharts.get(key);
};

describe("Oviedo", () => {
  it.each([
    ["qr", 121],
    ["polar", 127],
  ])("six eigenvectors of order 500 take the iterations of Table 1 with the %s retraction", async (name, published) => {
    const optimize = (await eigenspaces())[name];
    const runs = [1, 2, 3, 4].map((seed) =>
      optimize({ parameters: { A: sampleWishart(500, seed) }, sizes: { k: 6 }, seed }),
    );
    expect(runs.map(({ status }) => status)).toEqual(Array(4).fill("converged"));
    expectBetween(mean(runs.map(({ iterations }) => iterations)) / published, 0.6, 1.4);
    expectBetween(mean(runs.map(({ cost }) => cost)) / 1.14e4, 0.99, 1.01);
  });

  it("the cost may rise, but stays under a level that falls", async () => {
    const optimize = (await eigenspaces()).qr;
    const options = { parameters: { A: sampleWishart(100, 1) }, sizes: { k: 3 } };
    const costs = [optimize({ ...options, maxIterations: 0 }), ...traced(optimize, options).steps].map(
      ({ cost }) => -cost,
    );
    let [level, weight] = [costs[0], 1];
    for (const cost of costs.slice(1)) {
      expect(cost).toBeLessThanOrEqual(level + 1e-11);
      [level, weight] = [(0.85 * weight * level + cost) / (0.85 * weight + 1), 0.85 * weight + 1];
    }
    expect(costs.some((cost, k) => cost > costs[k - 1] + 1e-6)).toBe(true);
  });

  it("ten unit columns of length 1000 diagonalize five matrices in the iterations of Table 3", async () => {
    const { optimize } = await shared({
      variables: { X: { manifold: "oblique", shape: [1000, 10] } },
      parameters: { A: { shape: [5, 1000, 1000], symmetric: true } },
      minimize: "sum(norm((1 - eye(10)).*(X'*A[l]*X))^2 for l in range(5))",
      methods: { optimize: conjugate(OVIEDO) },
      simd: true,
    });
    const [A, normal] = [new Float64Array(5e6), normalNumbers(5)];
    for (let start = 0; start < A.length; start += 1e6) {
      for (let i = 0; i < 1000; i++) {
        A[start + 1001 * i] = Math.sqrt(1001 + i) + 2 * normal();
        for (let j = 0; j < i; j++) A[start + 1000 * i + j] = A[start + 1000 * j + i] = Math.SQRT2 * normal();
      }
    }
    const { iterations, cost } = optimize({ parameters: { A } });
    expectBetween(iterations / 29, 0.6, 1.4);
    expect(cost).toBeLessThan(1e-12);
  });
});

describe("Wei", () => {
  it.each([
    [100, 3, 542.0, [46, 47]],
    [100, 5, 874.2, [50, 48]],
    [100, 10, 1586.8, [50, 57]],
    [500, 5, 4768.8, [81, 79]],
  ])("the eigenspace at order %d and dimension %d", async (n, k, value, published) => {
    const module = await eigenspaces();
    const matrices = [1, 2, 3, 4].map((seed) => sampleWishart(n, seed));
    ["first", "second"].forEach((name, variant) => {
      const runs = matrices.map((A, seed) => {
        // The paper also stops on a small gain, and reports half the trace.
        let last = -Infinity;
        const onIteration = ({ cost }) => (-last + (last = cost)) / (cost + 2) > 1e-8;
        return module[name]({ parameters: { A }, sizes: { k }, seed, onIteration });
      });
      expectBetween(mean(runs.map(({ iterations }) => iterations)) / published[variant], 0.5, 2);
      expectBetween(mean(runs.map(({ cost }) => cost)) / 2 / value, 0.96, 1.04);
      if (n === 100) expectNear(runs[0].cost / total(eigenvalues(matrices[0]).slice(-k)), 1, 1e-6);
    });
  });
});

describe("Yamada and Sato", () => {
  const paper = { sufficientDecrease: 1e-4, contraction: 0.1, stepSize: 1e-3, tolerance: 1e-5, maxIterations: 2000 };
  const daiYuan = conjugate({ ...paper, beta: "dai-yuan", lineSearch: "armijo", optimism: 1 });
  const methods = {
    projected: daiYuan,
    inverted: { ...daiYuan, transport: "inverse-retraction" },
    nonmonotone: { method: "gradient-descent", step: "barzilai-borwein", ...paper },
  };
  const J = (n) => new Matrix(table(2 * n, 2 * n, (i, j) => Number(j === i + n) - Number(i === j + n)));

  it.each([
    ["inverted", 10],
    ["projected", 10],
    ["projected", 5],
    ["nonmonotone", 5],
  ])("%s steps find %d symplectic eigenvalues of 10 within 200 iterations", async (name, k) => {
    const A = withSpectrum(
      randomSource(k).orthonormal(20),
      upTo(20).map((i) => 1.04 ** (-8 * i)),
    );
    const { imaginaryEigenvalues } = new EigenvalueDecomposition(J(10).mmul(A));
    const least =
      2 *
      total(
        imaginaryEigenvalues
          .filter((value) => value > 0)
          .sort((a, b) => a - b)
          .slice(0, k),
      );
    const optimize = (await shared(example("symplectic-eigenvalues", { methods })))[name];
    const { status, iterations, cost, point } = optimize({ parameters: { A }, sizes: { k } });
    expect(status).toBe("converged");
    expect(iterations).toBeLessThanOrEqual(200);
    expectNear(cost, least, 1e-8);
    const X = matrixOf(point.X, 2 * k);
    expect(X.transpose().mmul(J(10)).mmul(X).sub(J(k)).norm()).toBeLessThan(1e-11);
  });
});

describe("Lara Urdaneta and Oviedo Leon", () => {
  it.each([
    [30, 10, 151.3],
    [50, 30, 248.7],
  ])("ten matrices of order %d are diagonal in %d columns", async (n, k, published) => {
    const { optimize } = await shared(
      example("joint-diagonalization", {
        variables: { X: { manifold: "stiefel", shape: ["n", "k"], metric: "canonical" } },
        methods: {
          optimize: conjugate({ beta: "clamped", transport: "implicit", lineSearch: "armijo", step: "constant" }),
        },
        simd: true,
      }),
    );
    const source = randomSource(n);
    const P = source.orthonormal(n);
    const spectra = upTo(10).map(() => source.between(n, 0, 1).sort((a, b) => b - a));
    const A = spectra.map((values) => withSpectrum(P, values));
    const X = table(n, k, (i, j) => P.get(i, j) + 0.01 * source.uniform());
    const { status, iterations, cost, point } = optimize({ parameters: { A }, initial: { X }, tolerance: 1e-5 });
    expect(status).toBe("converged");
    expectBetween(iterations / published, 0.5, 2);
    expectNear(cost, total(spectra.flatMap((values) => values.slice(0, k).map((value) => value ** 2))), 1e-8);
    expect(distance(gram(point.X, k), identity(k))).toBeLessThan(1e-13);
  });
});
