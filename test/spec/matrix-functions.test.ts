import { describe, expect, it } from "vitest";
import { generate } from "../../generator/index.js";
import { doubts, expectNear, flat, load, refusal, stateAt } from "../support.js";
import { expectDerivatives, numbers, squareMatrix, valuesOf } from "./support.js";

const eye = (n, factor = 1) => squareMatrix(n, (i, j) => (i === j ? factor : 0));

/** Far enough from singular to have a logarithm. */
function general(n, seed) {
  const entries = numbers(n * n, seed);
  return squareMatrix(n, (i, j) => entries[i * n + j] / 2 + (i === j ? 2 : 0));
}

/** With these eigenvalues, in the basis of a reflection. */
function symmetric(values) {
  const [n, v] = [values.length, numbers(values.length, 5)];
  const reflection = (i, j) => Number(i === j) - (2 * v[i] * v[j]) / Math.hypot(...v) ** 2;
  return squareMatrix(n, (i, j) =>
    values.reduce((total, value, k) => total + value * (reflection(i, k) * reflection(j, k)), 0),
  );
}

describe.each([3, "runtime"])("at the size %s", (size) => {
  const n = size === "runtime" ? 5 : size;
  const common = {
    sizes: { n: size },
    parameters: { G: "[[sin(1 + i + 3*j*j) for j in range(n)] for i in range(n)]" },
    let: { "f(A)": "trace(G*A) + norm(A)^2/9" },
  };
  const spectra = [
    [1, 1, 1, 1, 1],
    [2, 2, 0.5, 0.5, 2],
    [1, 1 + 1e-9, 1 + 1e-5, 1.03, 1.07],
    [0.3, 1, 3, 1.1, 2],
  ];

  // Each formula stands beside another way to the same value.
  const pairs = [
    ["f(expm(logm(X)))", "f(X)"],
    ["f(sqrtm(X)^2)", "f(X)"],
    ["f(expm(-logm(X)/2))", "f(inv(sqrtm(X)))"],
    ["trace(logm(X))", "logdet(X)"],
  ];

  it("the functions of a real matrix undo each other, and have their derivatives at repeated eigenvalues too", async () => {
    const { module, values } = await valuesOf(pairs.flat(), { ...common, variables: { X: ["n", "n"] } });
    for (const X of [general(n, 1), ...spectra.map((spectrum) => symmetric(spectrum.slice(0, n)))]) {
      pairs.forEach((_, k) => {
        expectNear(values({ X }, 2 * k), values({ X }, 2 * k + 1), 1e-13);
        const [left, right] = [0, 2].map((side) => ({
          weights: Array.from({ length: 16 }, (_, at) => Number(at === 4 * k + side)),
        }));
        expectNear(module.gradient({ X }, left), module.gradient({ X }, right), 1e-12);
        const direction = { X: numbers(n * n, 3) };
        expectNear(module.hessianVector({ X }, direction, left), module.hessianVector({ X }, direction, right), 1e-11);
      });
      expectDerivatives(module, { X }, { weights: numbers(16, 2) });
    }
  });

  it("so do those of a complex matrix", async () => {
    const formulas = ["f(expm(logm(X)) + sqrtm(X)^2)", "f(2*X)", "exp(trace(logm(X)))", "det(X)", "exp(logdet(X))"];
    const { module, values } = await valuesOf(formulas, {
      ...common,
      variables: { X: { type: "complex", shape: ["n", "n"] } },
    });
    const [real, imaginary] = [symmetric(spectra[1].slice(0, n)), numbers(n * n, 4)];
    const paired = (entry) =>
      real.flatMap((x, at) => entry(x, imaginary[at], imaginary[(at % n) * n + Math.floor(at / n)]));
    const [any, hermitian] = [paired((x, y) => [-x, y + 0.3]), paired((x, y, mirror) => [x, (y - mirror) / 9])];
    for (const X of [any, hermitian, paired((x) => [x, 0])]) {
      for (const [left, right] of [
        [0, 1],
        [2, 3],
        [3, 4],
      ])
        expectNear(values({ X }, left), values({ X }, right), 1e-12);
      expectDerivatives(module, { X }, { weights: numbers(10, 2) });
    }
    // A negative eigenvalue has a complex logarithm and root.
    const X = eye(n, -4).flatMap((x) => [x, 0]);
    expectNear(values({ X }, 0), values({ X }, 1), 1e-12);
    expectNear(values({ X }, 2), [(-4) ** n, 0], 1e-11);
  });

  it("functions, determinants and inverses have their derivatives inside loops", async () => {
    const terms = ["f(expm(X*C[pick[i]]/9))", "logdet(X + C[i])*det(X - C[i]/9)", "norm(solve(X + C[i], G[0]))^2"];
    const sums = [...terms.map((term) => `sum(${term} for i in range(5))`), "f(sum(logm(X + C[i]) for i in range(5)))"];
    sums.push("sum(trace(inv(X + C[i])*sqrtm(X + C[j])) for i in range(5) for j in range(5))");
    const written = [0, 1, 2, 3, 4].map((i) => `logm(X + C[${i}])`).join(" + ");
    const { module, values } = await valuesOf([...sums, `f(${written})`], {
      ...common,
      variables: { X: ["n", "n"] },
      parameters: {
        ...common.parameters,
        C: { shape: [5, "n", "n"] },
        pick: { type: "index", default: [4, 0, 0, 2, 1] },
      },
    });
    const [point, C] = [{ X: general(n, 1) }, [2, 3, 4, 5, 6].flatMap((seed) => general(n, seed))];
    expectNear(values(point, 3, { C }), values(point, 5, { C }), 1e-12);
    sums.forEach((_, k) =>
      expectDerivatives(module, point, { C, weights: Array.from({ length: 12 }, (_, at) => Number(at === 2 * k)) }),
    );
  });
});

it("the derivatives of trace(logm(X)) and trace(sqrtm(X)) at multiples of I", async () => {
  const { module } = await valuesOf(["trace(logm(X))", "trace(sqrtm(X))"], { variables: { X: [3, 3] } });
  const [V, transposed] = [
    [1, 2, 3, 4, 5, 6, 7, 8, 9],
    [1, 4, 7, 2, 5, 8, 3, 6, 9],
  ];
  for (const scale of [1, 1e-100, 1e100]) {
    const X = eye(3, scale);
    for (const [weights, slope, bend] of [
      [[1, 0, 0, 0], 1 / scale, -(scale ** -2)],
      [[0, 0, 1, 0], 0.5 * scale ** -0.5, -0.25 * scale ** -1.5],
    ]) {
      expectNear(
        flat(module.gradient({ X }, { weights })).map((entry) => entry / slope),
        eye(3),
        1e-15,
      );
      expectNear(
        flat(module.hessianVector({ X }, { X: V }, { weights })).map((entry) => entry / bend),
        transposed,
        1e-14,
      );
    }
  }
});

it("expm(hat(w)) is Rodrigues's rotation, whose logarithm gives w back, up to a half turn", async () => {
  const { module, values } = await valuesOf(
    ["expm(hat(w))[0, 1]", "dot(vee(logm(expm(hat(w)))), w)", "logm(diag(w))[0, 0]"],
    { variables: { w: 3 } },
  );
  for (const angle of [1e-9, 1, Math.PI - 1e-9]) {
    const w = [2, 3, 6].map((entry) => (angle * entry) / 7);
    expectNear(values({ w }, 0)[0], (-Math.sin(angle) * 6) / 7 + ((1 - Math.cos(angle)) * 6) / 49, 1e-15);
    expectNear(values({ w }, 1)[0] / angle ** 2, 1, 1e-14);
  }
  expectDerivatives(module, { w: [0.3, 0.4, 1.2] }, { weights: numbers(6, 1) });
  expect(values({ w: [-1, 2, 3] }, 2)[0]).toBeNaN();
});

describe("in a Hamiltonian", () => {
  // The trace of expm([[0, q], [q, 0]]) is 2*cosh(q), and so is that of the second matrix, which is not symmetric.
  const potential = "(trace(expm([[0, q], [q, 0]])) + trace(expm([[0, q/2], [2*q, 0]])))/4";
  const spec = (hamiltonian, method) => ({
    coordinates: ["q"],
    momenta: ["p"],
    hamiltonian,
    initial: { q: 1, p: 0.3 },
    methods: { method },
    run: { h: 0.1 },
  });

  it("they move as their closed form does", async () => {
    const method = { method: "gauss", order: 4, tangent: true };
    const [found, wanted] = await Promise.all(
      [potential, "cosh(q)"].map((term) => load(spec(`p^2/2 + ${term}`, method))),
    );
    expectNear(stateAt(found.method, 3), stateAt(wanted.method, 3), 1e-13);
    expect(found.taylorCoefficients).toBeUndefined();
  });

  it.each(["taylor", "htvi", "tvi", "hamilton-jacobi", { method: "verlet", modifiedHamiltonian: 4 }])(
    "%j refuses them",
    (method) => {
      expect(refusal(spec(`p^2/2 + ${potential}`, method)).message).toContain("it needs Taylor series, and expm");
    },
  );

  it("those of parameters are no obstacle", () => {
    const parameters = { K: { shape: [2, 2], positiveDefinite: true } };
    expect(doubts(generate({ ...spec("p^2/2 + sqrtm(K)[0, 0]*q^4", "taylor"), parameters }))).toEqual([]);
  });
});
