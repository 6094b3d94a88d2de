// Loops that WebAssembly takes two rounds at a time must give the bits of the plain loops, at every length.
import { expect, it } from "vitest";
import { expectNear, load, stateAt } from "../support.js";

const POTENTIALS = {
  "a ring with wide bonds": "sum((q[(i + 1) % n] - q[i])^4 + (q[(i - 3) % n] - q[(i + 2) % n])^2 for i in range(n))",
  "a ring": "sum((q[(i + 1) % n] - q[i])^4*m[i] for i in range(n))",
  "an open chain": "sum(sqrt(1 + (q[i + 1] - q[i])^2)*m[i] for i in range(n - 1))",
  "all pairs": "sum(m[i]*m[j]/sqrt(1 + (q[i] - q[j])^2) for i in range(n) for j in range(i))",
  "a table of bonds": "sum(sqrt(2 + (q[partner[i]] - q[i])^2) + q[n - 1 - i]*q[i] for i in range(n))",
  "branches and a mean field": "sum(where(q[i] > 0, q[i]^3, cos(q[i]))/(1 + q[i]^2) for i in range(n)) + sum(q)^2/n",
};

it.each(Object.entries(POTENTIALS))("%s", async (_, potential) => {
  const { verlet, gradient } = await load({
    sizes: { n: "runtime" },
    parameters: {
      m: { shape: "n", default: "[1 + i/n for i in range(n)]" },
      partner: { shape: "n", type: "index", default: "[(i*i) % n for i in range(n)]" },
    },
    coordinates: { q: "n" },
    momenta: ["p"],
    hamiltonian: `sum(p[i]^2/(2*m[i]) for i in range(n)) + ${potential}`,
    initial: { q: "[sin(i + 1) for i in range(n)]", p: "zeros(n)" },
    methods: { verlet: { method: "verlet", compensated: true } },
  });
  for (const n of [1, 2, 3, 4, 5, 8, 9, 200]) {
    const [plain, lanes] = ["js", "simd"].map((backend) => stateAt(verlet, 0.1, { sizes: { n }, h: 0.01, backend }));
    expect(lanes).toEqual(plain);
    const run = verlet({ sizes: { n }, h: 1e-7 });
    const slope = gradient(run.state).q;
    run.step();
    expectNear(
      run.state.p.map((p) => -p / 1e-7),
      slope,
      1e-9,
    );
  }
});
