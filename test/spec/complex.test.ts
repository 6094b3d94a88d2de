import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { readDataFile } from "../../generator/spec/data.js";
import { looseEntry } from "../../generator/spec/document.js";
import { readSpec } from "../../generator/spec/read.js";
import { readSetting } from "../../generator/spec/setting.js";
import { Valuation } from "../../generator/spec/valuation.js";
import { expectNear, load, refusal, temporaryFolder } from "../support.js";
import { expectDerivatives, numbers, valuesOf } from "./support.js";

const complex = (shape) => ({ type: "complex", shape });

describe("complex scalars", () => {
  // The values are those of Python's cmath, at z = 0.6 - 1.7i and w = -1.2 + 0.4i.
  const cases = [
    ["z*w - z/w + 2/z", 1.2042307692307694, 2.2011538461538462],
    ["z'*w", -1.4, -1.8],
    ["z^3 + w^-2", -4.486, 3.451999999999999],
    ["z^w", -0.11478136148948796, 0.7986651364090377],
    ["w^0.3 + 2^z", 1.2911340929298283, -0.597201307424514],
    ["abs(z) + imag(w)*im", 1.8027756377319946, 0.4],
    ["log1p(z)", 0.8478078043375764, -0.8156919233162234],
    ["expm1(w)", -0.7225817597882315, 0.11729055071581015],
    ["sqrt(conj(w))", 0.18015418960900098, -1.1101601380132848],
    ["log(conj(-1 + 0*im))", 0.0, 3.141592653589793],
    ["(z == z) + 2*(z != conj(z))", 3.0, 0.0],
    ["exp(z)", -0.23476997538268313, -1.8069310948111335],
    ["log(z)", 0.589327498170823, -1.2315037123408519],
    ["sin(z)", 1.5969870356844031, -2.1835342589382334],
    ["cos(z)", 2.3343094775961646, 1.4938361588147453],
    ["tan(z)", 0.06067530482522274, -0.9742380969875367],
    ["sinh(z)", -0.08202930883332439, -1.1755841409462127],
    ["cosh(z)", -0.15274066654935872, -0.6313469538649207],
    ["tanh(z)", 1.7887635998541362, 0.30282499113559064],
  ];

  it("have their principal values, and derivatives by both parts", async () => {
    const { module, values } = await valuesOf(
      cases.map(([formula]) => formula),
      { variables: { z: complex(), w: complex() } },
    );
    const point = { z: [0.6, -1.7], w: [-1.2, 0.4] };
    cases.forEach(([formula, ...wanted], k) =>
      expect(Math.hypot(...values(point, k).map((part, side) => part - wanted[side])), formula).toBeLessThan(1e-14),
    );
    expectDerivatives(module, point, { weights: numbers(2 * cases.length, 1) });
  });

  it("have the gradient d/dRe + i*d/dIm, also where they are 0", async () => {
    const { gradient, hessian } = await load({
      variables: { z: complex() },
      parameters: { c: "2 + 3*im" },
      minimize: "abs(z)^2 + real(conj(c)*z)",
    });
    expectNear(gradient({ z: [1, -1] }), [4, 1], 0);
    expectNear(gradient({ z: 0 }, { c: 5 }), [5, 0], 0);
    expectNear(hessian({ z: 0 }), [2, 0, 0, 2], 0);
  });
});

describe.each([3, 6, "runtime"])("complex arrays of size %s", (n) => {
  // Each formula stands beside the same thing in real parts, where A = P + iQ, x = u + iv, and B is real.
  const pairs = [
    ["x'*A*x", "u'*P*u + v'*P*v - u'*Q*v + v'*Q*u + im*(u'*Q*u + v'*Q*v + u'*P*v - v'*P*u)"],
    ["dot(x, B*x)", "u'*B*u + v'*B*v + im*(u'*B*v - v'*B*u)"],
    ["trace(A'*B*A^2)", "trace(P'*B*(P*P - Q*Q) + Q'*B*(P*Q + Q*P)) + im*trace(P'*B*(P*Q + Q*P) - Q'*B*(P*P - Q*Q))"],
    ["norm(A)", "sqrt(norm(P)^2 + norm(Q)^2)"],
    ["outer(x, x)[0, 1] + (x*x')[0, 1]", "2*(u[0]*u[1] + v[0]*v[1] + im*(v[0]*u[1] - u[0]*v[1]))"],
    ["sym(A)[0, 1] + 3*skew(A)[0, 1]", "2*P[0, 1] - P[1, 0] + im*(2*Q[0, 1] + Q[1, 0])"],
    [
      "sum(diag(A) .* x[0:n]) + diag(x)[1, 1]",
      "dot(diag(P), u) - dot(diag(Q), v) + u[1] + im*(dot(diag(P), v) + dot(diag(Q), u) + v[1])",
    ],
    [
      "sum(where(u[i] > 0, x[i], im) for i in range(n) if i != 1)",
      "sum(where(u[i] > 0, u[i], 0) + im*where(u[i] > 0, v[i], 1) for i in range(n) if i != 1)",
    ],
    ["norm([x[i]*im^2/(1 + im) for i in range(n)] - [1, im][1])^2", "norm(u + v)^2/4 + norm((u - v)/2 - 1)^2"],
    ["(A*solve(A, x))[1] + (inv(A)*A)[0, 0]", "u[1] + 1 + im*v[1]"],
  ];

  it("agree with their real parts", async () => {
    const size = n === "runtime" ? 5 : n;
    const { module, values } = await valuesOf(pairs.flat(), {
      sizes: { n },
      variables: { x: complex("n"), A: complex(["n", "n"]) },
      parameters: { B: "[[sin(i + 3*j*j) for j in range(n)] for i in range(n)]" },
      let: { u: "real(x)", v: "imag(x)", P: "real(A)", Q: "imag(A)" },
    });
    const point = { x: numbers(2 * size, 2), A: numbers(2 * size * size, 3) };
    pairs.forEach((_, k) => expectNear(values(point, 2 * k), values(point, 2 * k + 1), 1e-12));
    expectDerivatives(module, point, { weights: numbers(4 * pairs.length, 4) });
  });
});

describe("complex arguments", () => {
  const spec = {
    sizes: { n: "runtime" },
    variables: { x: complex("n") },
    parameters: { H: { ...complex(["n", "n"]), positiveDefinite: true }, c: { ...complex(), default: 1 } },
    minimize: "real(x'*H*x) + abs(c)^2*(x'*x)",
    initial: { x: "im" },
  };

  it("are pairs, interleaved numbers or nested real numbers", async () => {
    const { cost } = await load(spec);
    const x = [
      [1, 0],
      [0, 1],
    ];
    expect(
      cost(
        { x },
        {
          H: [
            [
              [2, 0],
              [0, 1],
            ],
            [
              [0, -1],
              [3, 0],
            ],
          ],
        },
      ),
    ).toBe(5);
    expect(cost({ x: [1, 0, 0, 1] }, { H: [2, 0, 0, 1, 0, -1, 3, 0], c: [1, 1] })).toBe(7);
    expect(
      cost(
        { x },
        {
          H: [
            [2, 1],
            [1, 3],
          ],
        },
      ),
    ).toBe(7);
    expect(() =>
      cost(
        { x },
        {
          H: [
            [2, [0, 1]],
            [[0, 1], 3],
          ],
        },
      ),
    ).toThrow("must be Hermitian, but has [0, 1] at [1, 0] and [0, 1] at [0, 1]");
    expect(() =>
      cost(
        { x },
        {
          H: [
            [[2, 1], 0],
            [0, 3],
          ],
        },
      ),
    ).toThrow("must be Hermitian, but has [2, 1] at [0, 0].");
    expect(() =>
      cost(
        { x },
        {
          H: [
            [2, [0, 3]],
            [[0, -3], 3],
          ],
        },
      ),
    ).toThrow("must be positive definite");
    expect(() =>
      cost(
        { x: [1, 0] },
        {
          H: [
            [2, 1],
            [1, 3],
          ],
        },
      ),
    ).toThrow("[re, im] pairs");
  });

  it("come from the run's section, and from --set", () => {
    const problem = readSpec(
      JSON.stringify({ ...spec, run: { parameters: { H: "[[2, im], [-im, 3]]" } } }),
      "spec.yaml",
    );
    const values = (...assignments) => {
      const valuation = new Valuation(problem, readSetting(problem, "spec.yaml", assignments), () => undefined);
      return [...problem.parameters.map(({ node }) => node), ...problem.variables].map((node) =>
        [...valuation.value(node)].map((entry) => entry + 0),
      );
    };
    expect(values()).toEqual([
      [2, 0, 0, 1, 0, -1, 3, 0],
      [1, 0],
      [0, 1, 0, 1],
    ]);
    expect(values("H=[[4]]", "c=2 - im", "x=[[5, 6]]")).toEqual([
      [4, 0],
      [2, -1],
      [5, 6],
    ]);
    expect(() => values("H=[1, 2]")).toThrow("must be a matrix");
  });

  it.each([
    [
      "1.5-2i,3\n(0+1e-3j),-4im",
      3,
      [
        [
          [1.5, -2],
          [3, 0],
        ],
        [
          [0, 0.001],
          [0, -4],
        ],
      ],
    ],
    [
      "(1+2j) (3-4j)",
      2,
      [
        [1, 2],
        [3, -4],
      ],
    ],
    [
      "re,im\n1,2\n3,4\n5,6",
      2,
      [
        [1, 2],
        [3, 4],
        [5, 6],
      ],
    ],
    [
      "1.0 + 2.0im\t3.0 - 1.0im",
      2,
      [
        [1, 2],
        [3, -1],
      ],
    ],
    [
      "7\n8",
      2,
      [
        [7, 0],
        [8, 0],
      ],
    ],
  ])("come from the table %j", (text, rank, wanted) => {
    const path = join(temporaryFolder(), "data.csv");
    writeFileSync(path, text);
    const plain = (value) => (typeof value === "number" ? value : Array.from(value, plain));
    expect(plain(readDataFile(path, rank, looseEntry("data.csv", "test"), true))).toEqual(wanted);
  });
});

it.each([
  [{ minimize: "z^2" }, '"minimize" must be real, but may be complex'],
  [{ minimize: "max(z, 1)" }, "What max takes must be real"],
  [{ minimize: "real(asin(z))" }, "What asin takes must be real"],
  [{ minimize: "logsumexp([z, 1])" }, "What logsumexp takes must be real"],
  [{ minimize: "z < 1" }, 'What "<" takes must be real'],
  [{ minimize: "where(z, 1, 2)" }, "A condition must be real"],
  [{ minimize: "sum(1 for i in range(9) if z)" }, "A condition must be real"],
  [{ minimize: "[1, 2][im]" }, "An index must be real"],
  [{ minimize: "sum(ones(2 + im))" }, "A length must be real"],
  [{ parameters: { c: { type: "real", default: "im" } } }, '"default" must be real'],
  [{ variables: ["z"], initial: { z: "1 + im" } }, '"z" must be real'],
  [{ run: { tolerance: "im" } }, '"tolerance" must be real'],
  [{ variables: { z: { manifold: "unitary", type: "real", shape: [2, 2] } } }, "A unitary matrix is complex"],
  [
    { variables: undefined, minimize: undefined, state: { z: complex() }, field: { z: 1 } },
    "Only the variables of a cost can be complex",
  ],
])("an imaginary part is never dropped: %j", (changes, message) => {
  const error = refusal({ variables: { z: complex() }, minimize: "abs(z)", ...changes });
  expect(error.message).toContain(message);
  expect(error.message).toMatch(/:\d+:\d+/);
});
