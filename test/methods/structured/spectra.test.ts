import { Matrix, QrDecomposition, SingularValueDecomposition } from "ml-matrix";
import { describe, expect, it } from "vitest";
import { exportNameOf } from "../../../generator/spec/requests.js";
import { example, expectNear, refusal } from "../../support.js";
import { expectBetween, laplacian, matrixOf, randomSource, shared, table, total, upTo } from "../optimizers/support.js";

const VARIANTS = "rsqr grqi grqi-limited newton least-squares newton-tau least-squares-tau".split(" ");
const SPECTRUM = [1, 2, 2.01, 2.02, 3, 4, 5];
const A = Matrix.diag(SPECTRUM).to2DArray();

describe("invariant-subspace", () => {
  const methods = Object.fromEntries(
    VARIANTS.map((variant) => [exportNameOf(variant), { method: "invariant-subspace", variant }]),
  );
  const othersOf = (target) => upTo(7).filter((i) => !target.includes(i));
  const spectralNorm = (a) => new SingularValueDecomposition(a, { autoTranspose: true }).norm2;
  /** The sine of the largest principal angle to the target's eigenvectors, after a run from that angle. */
  const runs = async (variant, target, angle, count, maxIterations = 100) => {
    const refine = (await shared(example("invariant-subspace", { methods })))[exportNameOf(variant)];
    const [{ gaussian }, others] = [randomSource(3), othersOf(target)];
    return upTo(count).map(() => {
      const K = gaussian(4, 3);
      K.mul(Math.tan(angle) / spectralNorm(K));
      const guess = table(7, 3, (i, j) => (target.includes(i) ? Number(target[j] === i) : K.get(others.indexOf(i), j)));
      const result = refine({ parameters: { A, guess }, maxIterations, tolerance: maxIterations > 1 ? 1e-11 : 0 });
      return { ...result, sine: spectralNorm(matrixOf(result.point.X, 3).subMatrixRow(others)) };
    });
  };
  const successes = (results) => results.filter(({ sine }) => sine < 1e-6).length / results.length;

  it.each(VARIANTS)("%s has the order 3", async (variant) => {
    const [[far], [close]] = await Promise.all([1e-2, 1e-3].map((angle) => runs(variant, [0, 4, 5], angle, 1, 1)));
    expectNear(Math.log10(far.sine / close.sine), 3, 0.2);
  });

  it.each(["newton-tau", "least-squares-tau"])("%s never fails from the angle pi/6", async (variant) => {
    for (const target of [
      [0, 4, 5],
      [1, 2, 3],
      [1, 4, 5],
    ]) {
      const results = await runs(variant, target, Math.PI / 6, 100);
      expect(successes(results)).toBe(1);
      expect(results.every(({ status }) => status === "converged")).toBe(true);
    }
  });

  it("shows the published basins of the others", async () => {
    expectBetween(successes(await runs("rsqr", [1, 2, 3], Math.PI / 3, 200)), 0.9, 1);
    for (const variant of ["grqi", "newton", "least-squares"])
      expectBetween(successes(await runs(variant, [1, 2, 3], Math.PI / 3, 200)), 0, 0.07);
    expect(successes(await runs("grqi-limited", [1, 2, 3], Math.PI / 6, 100))).toBe(1);
  });

  it("rqi refines a vector on the sphere with the order 3, in any units", async () => {
    const { rqi } = await shared({
      variables: { x: { manifold: "sphere", shape: 7 } },
      parameters: { A: { shape: [7, 7] } },
      maximize: "x'*A*x",
      methods: { rqi: { method: "invariant-subspace", variant: "rqi" } },
    });
    const exact = upTo(7).map((i) => Math.sin((3 * Math.PI * (i + 1)) / 8) / 2);
    const run = (size, more) => {
      const parameters = { A: new Matrix(laplacian(7)).mul(1e-40).to2DArray() };
      return rqi({ parameters, initial: { x: exact.map((entry, i) => entry + size * Math.cos(i * i)) }, ...more });
    };
    const [far, close] = [1e-2, 1e-3].map((size) => run(size, { maxIterations: 1 }).gradientNorm);
    expectNear(Math.log10(far / close), 3, 0.2);
    expect(run(0.05).status).toBe("converged");
    expectNear(run(0.05).point, exact, 1e-12);
    expect(() => rqi({ parameters: { A } })).toThrow(/initial.x is missing/);
  });

  it.each(["trace(X'*A*X)^2", "trace(X'*A*X*diag([j + 1 for j in range(p)]))", "trace(X'*A*X) + sum(X)"])(
    "refuses %s",
    (minimize) => {
      expect(refusal(example("invariant-subspace", { minimize })).reason).toMatch(/needs a cost of the form/);
    },
  );
});

describe("the complex SVD", () => {
  const { gaussian, uniform } = randomSource(4);
  /** Complex orthonormal columns, as their real and imaginary parts: real ones between phases, mixed by a rotation. */
  const unitary = (rows, columns) => {
    const [Q, turn] = [gaussian(rows, columns), gaussian(columns)].map((a) => new QrDecomposition(a).orthogonalMatrix);
    const [left, right] = [rows, columns].map((count) => upTo(count).map(() => 7 * uniform()));
    return [Math.cos, Math.sin].map((part) =>
      new Matrix(table(rows, columns, (i, j) => Q.get(i, j) * part(left[i] + right[j]))).mmul(turn),
    );
  };
  const pairs = ([real, imaginary], columns, noise = 0) =>
    table(real.rows, columns, (i, j) => {
      const [size, phase] = [noise * uniform(), 2 * Math.PI * uniform()];
      return [real.get(i, j) + size * Math.cos(phase), imaginary.get(i, j) + size * Math.sin(phase)];
    });
  const [U, V] = [unitary(300, 10), unitary(10, 10)];
  const run = async (name, values, noise, more) => {
    const times = (a, b) => U[a].clone().mulRowVector(values).mmul(V[b].transpose());
    const matrix = [times(0, 0).add(times(1, 1)), times(1, 0).sub(times(0, 1))];
    const initial = { U: pairs(U, 5, noise), V: pairs(V, 5, noise) };
    const result = (await shared(example("complex-svd")))[name]({
      parameters: { A: pairs(matrix, 10) },
      initial,
      ...more,
    });
    return { ...result, gap: Math.abs(result.cost / total(upTo(5).map((j) => (5 - j) * values[j])) - 1) };
  };
  const down = (from, count) => upTo(count).map((k) => from - k);

  it.each([
    ["D2", [...down(100, 9), 1]],
    ["D3", [...down(100, 5), ...down(5, 5)]],
    ["D4", [...down(1000, 9), 1]],
  ])("is within 1e-14 after 5 steps on %s", async (_, values) => {
    expect((await run("byColumn", values, 0.05, { maxIterations: 5 })).gap).toBeLessThan(1e-14);
  });

  it.each(["byColumn", "whole"])("%s converges on D1", async (name) => {
    const { status, gap, iterations } = await run(name, down(10, 10), 0.01, { tolerance: 1e-9 });
    expect([status, iterations <= 5, gap < 1e-14]).toEqual(["converged", true, true]);
  });

  it("refuses a cost that mixes the columns", () => {
    const spec = example("complex-svd", { maximize: "real(trace(U'*A*V*ones(p, p)))" });
    expect(refusal(spec).reason).toMatch(/with a diagonal N/);
  });
});
