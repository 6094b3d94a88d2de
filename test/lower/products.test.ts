// The tiled products against plain sums, at sizes around the edges of tiles and panels.
import { expect, it } from "vitest";
import { expectNear, load } from "../support.js";

const table = (rows, columns, entry) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: columns }, (_, j) => entry(i, j)));
const times = (a, b) => a.map((row) => b[0].map((_, j) => row.reduce((total, entry, k) => total + entry * b[k][j], 0)));

it("A*B, A*x and S*x are right on both back ends", async () => {
  const { rk4 } = await load({
    sizes: { m: "runtime", n: "runtime", k: "runtime" },
    parameters: { A: { shape: ["m", "n"] }, S: { shape: ["n", "n"], symmetric: true } },
    state: { B: ["n", "k"], x: "n", AB: ["m", "k"], Ax: "m", Sx: "n" },
    field: { B: "zeros(n, k)", x: "zeros(n)", AB: "A*B", Ax: "A*x", Sx: "S*x" },
    initial: { AB: "zeros(m, k)", Ax: "zeros(m)", Sx: "zeros(n)" },
    methods: ["rk4"],
    derivatives: [],
  });
  const shapes = [1, 2, 3, 4, 5, 7, 8, 14].flatMap((n) => [[n, n, n], [9, n, 3], [n, 6, 35], [67, n, 66]]); // prettier-ignore
  for (const [m, n, k] of shapes) {
    const [A, B] = [table(m, n, (i, j) => Math.sin(3 * i + j * j)), table(n, k, (i, j) => Math.cos(i * i + 5 * j))];
    const [S, x] = [table(n, n, (i, j) => Math.sin((i + 1) * (j + 1))), table(n, 1, (i) => Math.cos(7 * i))];
    // The rates are constant, so one step of length 1 leaves them in the state.
    const [plain, lanes] = ["js", "simd"].map((backend) => {
      const run = rk4({ parameters: { A, S }, initial: { B, x: x.flat() }, h: 1, backend });
      run.step();
      return run.state;
    });
    expect(lanes).toEqual(plain);
    expectNear([plain.AB, plain.Ax, plain.Sx], [times(A, B), times(A, x), times(S, x)], 1e-13);
  }
});
