import fc from "fast-check";

/** Formulas that stay finite and of modest size, in the loop variables `indices`. Only costs use matrix functions. */
function formulas(pick, isSmooth, isCost) {
  const oneOf = (...makers) => makers[pick(makers.length)]();
  const index = (indices) => {
    const [i, j] = [0, 1].map(() => indices[pick(indices.length)]);
    return i
      ? [i, i, i, `(${i} + 1) % n`, `n - 1 - ${i}`, `(${i} + ${j}) % n`, `next[${i}]`, "0"][pick(8)]
      : ["0", "1", "n - 1"][pick(3)];
  };
  const loop = (indices, body) => {
    const [own, outer] = [`i${indices.length}`, indices[pick(indices.length)] ?? "1"];
    return `${body([...indices, own])} for ${own} in range(${["n", "n", outer, `${outer} + 1, n`, "1, n - 1", "2"][pick(6)]})`;
  };
  const scalar = (depth, indices) => {
    const [a, v] = [() => scalar(depth - 1, indices), () => vector(depth - 1, indices)];
    if (depth <= 0)
      return [
        `q[${index(indices)}]`,
        `q[${index(indices)}]`,
        `p[${index(indices)}]`,
        `A[${index(indices)}, ${index(indices)}]`,
        "c",
        "t",
        "0.7",
      ][pick(7)];
    if (isCost && pick(3) === 0)
      return oneOf(
        () => `${["logdet", "det"][pick(2)]}(${regular(depth - 1, indices)})`,
        () => `${["real", "imag", "abs"][pick(3)]}(${["exp", "sqrt"][pick(2)]}(2 + sin(${a()}) + im*${a()}))`,
        () => `dist(q, 2 + sin(${v()}))^2`,
        () => `(${matrix(depth, indices)})[${index(indices)}, ${index(indices)}]`,
        () => `(norm(sum(${loop(indices, (inner) => matrix(depth - 1, inner))}))^2/n^4)`,
      );
    return oneOf(
      () => `(${a()} ${"+-**"[pick(4)]} ${a()})`,
      () => `(${a()}*${a()})`,
      () => `${["sin", "cos", "tanh", "atan", "softplus"][pick(5)]}(${a()})`,
      () => `(${a()}/(2 + sin(${a()})))`,
      () => `((1 + ${a()}^2)^${["0.5", "-1.5", "-1", "(c/3)"][pick(4)]})`,
      () => `(sum(${loop(indices, (inner) => scalar(depth - 1, inner))})/n)`,
      () => `(sum(${loop(indices, (inner) => scalar(depth - 1, inner))})/n)`,
      () => `(dot(${v()}, ${v()})/n)`,
      () => `(${v()})[${index(indices)}]`,
      () => `(trace(${matrix(depth - 1, indices)})/n)`,
      () => `where(${isSmooth ? index(indices) : a()} < ${index(indices)} - 0.25, ${a()}, ${a()})`,
    );
  };
  const vector = (depth, indices) => {
    const [v, own] = [() => vector(depth - 1, indices), `i${indices.length}`];
    if (depth <= 0) return ["q", "q", "p", `A[${index(indices)}]`, `A[:, ${index(indices)}]`][pick(5)];
    return oneOf(
      () => `(${v()} ${["+", "-", ".*"][pick(3)]} ${v()})`,
      () => `(${scalar(depth - 1, indices)}*${v()})`,
      () => `sin(${v()})`,
      () => `(${matrix(depth - 1, indices)}*${v()}/n)`,
      () => `[${scalar(depth - 1, [...indices, own])} for ${own} in range(n)]`,
      () => `(sum(${loop(indices, (inner) => vector(depth - 1, inner))})/n)`,
      () => `diag(${matrix(depth - 1, indices)})`,
    );
  };
  const matrix = (depth, indices) => {
    const [m, v] = [() => matrix(depth - 1, indices), () => vector(depth - 1, indices)];
    if (depth <= 0) return ["A", "A'", "eye(n)", "diag(q)", "outer(q, p)"][pick(5)];
    if (isCost && pick(2) === 0) {
      const name = ["expm", "logm", "sqrtm", "inv"][pick(4)];
      const argument = regular(depth - 1, indices);
      return pick(4) === 0 ? `imag(${name}(${argument} + im*sin(${m()})/(3*n)))` : `${name}(${argument})`;
    }
    return oneOf(
      () => `(${m()}*${m()}/n)`,
      () => `(${m()} ${["+", ".*"][pick(2)]} ${m()})`,
      () => `(${m()})'`,
      () => `outer(${v()}, ${v()})`,
      () => `diag(${v()})`,
      () => `cos(${m()})`,
    );
  };
  const regular = (depth, indices) => `eye(n) + ${["", "sym"][pick(2)]}(sin(${matrix(depth, indices)}))/(2*n)`;
  return isCost ? `${scalar(3, [])} + ${scalar(3, [])}` : `${scalar(4, [])} + ${scalar(3, [])}`;
}

const numbers = fc.array(fc.noBias(fc.nat(839)), { minLength: 500, maxLength: 500 });
const sizes = fc.constantFrom(3, 5, 9, "runtime");

function formulaFrom(list, isSmooth, isCost = false) {
  let place = 0;
  return formulas((count) => list[place++ % list.length] % Math.max(count, 1), isSmooth, isCost);
}

const common = (n) => ({
  sizes: { n },
  parameters: {
    c: 1.3,
    A: "[[sin(1 + i*i + 3*j) for j in range(n)] for i in range(n)]",
    next: { shape: "n", type: "index", default: "[(2*i + 1) % n for i in range(n)]" },
  },
  coordinates: { q: "n" },
  run: { from: 0.3 },
});

export const specs = fc.tuple(numbers, sizes, fc.boolean()).map(([list, n, isSmooth]) => ({
  ...common(n),
  momenta: ["p"],
  hamiltonian: `dot(p, p)/2 + ${formulaFrom(list, isSmooth)}`,
  methods: isSmooth ? { taylor: "taylor", verlet: "verlet", htvi: { method: "htvi", order: 2 } } : ["rk4"],
}));

const VARIATIONAL = [
  { method: "htvi", type: "left", order: 3 },
  { method: "tvi", order: 2 },
  { method: "galerkin", order: 2 },
  { method: "hamilton-jacobi", order: 2 },
  { method: "verlet", tangent: true },
  { method: "taylor", tangent: true },
  { method: "midpoint", modifiedHamiltonian: 2 },
  { method: "htvi", order: 2, monitor: "1 + q[0]^2" },
];

/** The random part is small enough beside the kinetic energy for the mass matrix to be regular. */
export const lagrangianSpecs = fc.tuple(numbers, sizes, fc.constantFrom(...VARIATIONAL)).map(([list, n, method]) => ({
  ...common(n),
  velocities: ["p"],
  lagrangian: `(2 + sin(q[0]))*dot(p, p)*2 - dot(q, q) + (${formulaFrom(list, true)})/4`,
  methods: { method },
}));

export const costSpecs = fc.tuple(numbers, sizes).map(([list, n]) => ({
  sizes: { n },
  parameters: { ...common(n).parameters, t: 0.3 },
  variables: { q: { manifold: "sphere", shape: "n" }, p: { manifold: "sphere", shape: "n" } },
  minimize: `dot(q, p) + ${formulaFrom(list, true, true)}`,
  methods: ["lbfgs"],
  derivatives: ["gradient", "hessianVector"],
  run: { maxIterations: 5 },
}));
