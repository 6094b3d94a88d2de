import { describe, expect, it } from "vitest";
import { doubts, expectNear, load, verified } from "../support.js";

const scalars = (minimize) => load({ variables: ["x", "y"], minimize, methods: ["lbfgs"] });

describe("precedence", () => {
  it.each([
    ["-x^2", 3, 0, -9],
    ["2^3^2", 0, 0, 512],
    ["x^-2*y", 2, 3, 0.75],
    ["x**2**-1", 9, 0, 3],
    ["1 - -2*x", 3, 0, 7],
    ["x - y - 1", 5, 2, 2],
    ["x/y/2", 12, 3, 2],
    ["x/(y/2)", 12, 3, 8],
    ["x - (y - 1)", 5, 2, 4],
    ["(-x)^3", 2, 0, -8],
    ["cos(2*pi/3)^2", 0, 0, 0.25],
    ["cos(x*pi/y)^2", 2, 3, 0.25],
    ["x % y + x // y", -7, 3, -1],
    ["where(x < y and y <= 2 or x == 9, 1, 2)", 1, 3, 2],
    ["log(x^2)", -1, 0, 0],
    ["sqrt(x^2)", -3, 0, 3],
  ])("%s", async (formula, x, y, expected) => {
    expectNear((await scalars(formula)).cost({ x, y }), expected, 1e-15);
  });
});

// Each formula stands beside the same thing in plain loops.
const upTo = (n) => Array.from({ length: n }, (_, i) => i);
const sum = (n, term) => upTo(n).reduce((total, i) => total + term(i), 0);
const ARRAYS = [
  ["x'*A*x", ({ x, A, n }) => sum(n, (i) => sum(n, (j) => x[i] * A[i][j] * x[j]))],
  ["norm(A'*x - 1)", ({ x, A, n }) => Math.sqrt(sum(n, (j) => (sum(n, (i) => A[i][j] * x[i]) - 1) ** 2))],
  [
    "trace(X'*A@X*diag([1, 2]))",
    ({ X, A, n }) => sum(2, (k) => (k + 1) * sum(n, (i) => sum(n, (j) => X[i][k] * A[i][j] * X[j][k]))),
  ],
  [
    "norm(X*X' - A)^2",
    ({ X, A, n }) => sum(n, (i) => sum(n, (j) => (sum(2, (k) => X[i][k] * X[j][k]) - A[i][j]) ** 2)),
  ],
  ["sum((x[1:n] - x[0:n - 1].^2).^2)", ({ x, n }) => sum(n - 1, (i) => (x[i + 1] - x[i] ** 2) ** 2)],
  ["dot(X[:, 1], x .* x) + X[n - 1, 0]", ({ X, x, n }) => sum(n, (i) => X[i][1] * x[i] ** 2) + X[n - 1][0]],
  [
    "sum(x[(i + 1) % n]*x[i]*x[(i - 2) % n] for i in range(n))",
    ({ x, n }) => sum(n, (i) => x[(i + 1) % n] * x[i] * x[(i + n - 2) % n]),
  ],
  [
    "sum(1/norm(X[i] - X[j]) for i in range(n) for j in range(i + 1, n))",
    ({ X, n }) => sum(n, (i) => sum(i, (j) => 1 / Math.hypot(X[i][0] - X[j][0], X[i][1] - X[j][1]))),
  ],
  [
    "sum(x[i]*sin(x[j]) for i in range(n) for j in range(n) if i != j)",
    ({ x, n }) => sum(n, (i) => sum(n, (j) => (i === j ? 0 : x[i] * Math.sin(x[j])))),
  ],
  [
    "sum(where(i > 0, x[i - 1], 1)*x[i]^2 for i in range(n))",
    ({ x, n }) => sum(n, (i) => (i > 0 ? x[i - 1] : 1) * x[i] ** 2),
  ],
  [
    "sum((x[edges[e, 0]] - x[edges[e, 1]])^4 for e in range(5))",
    ({ x, edges }) => sum(5, (e) => (x[edges[e][0]] - x[edges[e][1]]) ** 4),
  ],
  ["logsumexp(A*x)", ({ x, A, n }) => Math.log(sum(n, (i) => Math.exp(sum(n, (j) => A[i][j] * x[j]))))],
  [
    "sum(exp(sum(x[j]*A[i, j] for j in range(i)))/sum(x.^2) for i in range(n))",
    ({ x, A, n }) => sum(n, (i) => Math.exp(sum(i, (j) => x[j] * A[i][j]))) / sum(n, (i) => x[i] ** 2),
  ],
  [
    "norm(outer(x, x) + eye(n) - sym(A))^2",
    ({ x, A, n }) => sum(n, (i) => sum(n, (j) => (x[i] * x[j] + Number(i === j) - (A[i][j] + A[j][i]) / 2) ** 2)),
  ],
  [
    "trace((diag(x)*A)^3)",
    ({ x, A, n }) => sum(n, (i) => sum(n, (j) => sum(n, (k) => x[i] * A[i][j] * x[j] * A[j][k] * x[k] * A[k][i]))),
  ],
  [
    "ones(n)'*skew(A)*(x./(2 + diag(A)))",
    ({ x, A, n }) => sum(n, (i) => sum(n, (j) => (((A[i][j] - A[j][i]) / 2) * x[j]) / (2 + A[j][j]))),
  ],
  [
    "dot(hat(x[0:3])*[1, 2, 3] + cross(vee(hat(x[1:4])), [0, 0, 1]), [1, 0, 0])^2",
    ({ x }) => (3 * x[1] - 2 * x[2] + x[2]) ** 2,
  ],
  [
    "sum(tanh(A*tanh(A*X)))",
    ({ X, A, n }) =>
      sum(2, (k) => sum(n, (i) => Math.tanh(sum(n, (j) => A[i][j] * Math.tanh(sum(n, (l) => A[j][l] * X[l][k])))))),
  ],
  [
    "sum(where(x > 0, sqrt(x), x.^2)) + sum(max(x, 0.3).^3)",
    ({ x, n }) => sum(n, (i) => (x[i] > 0 ? Math.sqrt(x[i]) : x[i] ** 2) + Math.max(x[i], 0.3) ** 3),
  ],
  [
    "sum([[x[i]*x[j]^2*(i - 2*j) for j in range(n)] for i in range(n)]*x)",
    ({ x, n }) => sum(n, (i) => sum(n, (j) => x[i] * x[j] ** 3 * (i - 2 * j))),
  ],
  // By the matrix determinant lemma, and the formula of Sherman and Morrison.
  [
    "det(diag(2 + x) + outer(x, X[:, 0]))",
    ({ x, X, n }) => Math.exp(sum(n, (i) => Math.log(2 + x[i]))) * (1 + sum(n, (i) => (x[i] * X[i][0]) / (2 + x[i]))),
  ],
  [
    "sum(logdet((i + 1)*eye(n) + x*x') for i in range(5))",
    ({ x, n }) => sum(5, (i) => n * Math.log(i + 1) + Math.log(1 + sum(n, (j) => x[j] ** 2) / (i + 1))),
  ],
  ["trace(inv(eye(n) + outer(x, x.^3)))", ({ x, n }) => n - 1 + 1 / (1 + sum(n, (i) => x[i] ** 4))],
  [
    "sum(solve(eye(n) + outer(x, x.^3), X))",
    ({ x, X, n }) =>
      sum(2, (k) =>
        sum(n, (i) => X[i][k] - (x[i] * sum(n, (j) => x[j] ** 3 * X[j][k])) / (1 + sum(n, (j) => x[j] ** 4))),
      ),
  ],
];

describe.each([
  ["written out", 4, 4],
  ["of a fixed size", 11, 11],
  ["of a size chosen at run time", "runtime", 7],
])("arrays %s", (_, size, n) => {
  const wave = (place) => Math.sin(1 + place * place * 0.7 + place);
  const point = { x: upTo(n).map(wave), X: upTo(n).map((i) => [wave(40 + i), wave(60 + i)]) };
  const parameters = {
    A: upTo(n).map((i) => upTo(n).map((j) => wave(100 + i * n + j))),
    edges: [
      [0, 1],
      [3, 1],
      [2, 2],
      [1, 0],
      [0, 3],
    ],
  };

  it.each(ARRAYS)("%s", (minimize, plain) => {
    const spec = {
      sizes: { n: size },
      variables: { x: "n", X: ["n", 2] },
      parameters: { A: { shape: ["n", "n"] }, edges: { shape: [5, 2], type: "index" } },
      minimize,
      methods: ["lbfgs"],
    };
    const expected = plain({ ...point, ...parameters, n });
    const built = verified(spec, { withTypes: size === "runtime" });
    expectNear(built.module.cost(point, parameters), expected, 1e-13 * (1 + Math.abs(expected)));
    expect(doubts(built)).toEqual([]);
  });
});

describe("scalar functions", () => {
  const own = { ln: Math.log, softplus: (x) => Math.log(1 + Math.exp(x)), logcosh: (x) => Math.log(Math.cosh(x)) };
  const names =
    "sqrt exp log ln log1p expm1 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh softplus logcosh";

  it.each(names.split(" "))("%s has its value, two derivatives and its series", (name) => {
    const q = name === "acosh" ? 1.7 : 0.4;
    const spec = {
      coordinates: ["q"],
      momenta: ["p"],
      hamiltonian: `p^2/2 + ${name}(q)`,
      initial: { q, p: 0.1 },
      methods: ["taylor"],
    };
    const built = verified(spec, { withTypes: name in own });
    expectNear(built.module.hamiltonian({ q, p: 0 }), (own[name] ?? Math[name])(q), 1e-15);
    expect(doubts(built)).toEqual([]);
  });

  it("do not overflow where the result is plain", async () => {
    const { cost, gradient } = await scalars("softplus(x) + logcosh(y) + logsumexp([x, y])");
    expectNear(cost({ x: 1000, y: -1000 }), 3000 - Math.LN2, 1e-12);
    expect(gradient({ x: 1000, y: -1000 })).toEqual({ x: 2, y: -1 });
  });
});
