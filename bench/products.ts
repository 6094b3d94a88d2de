// The kernel of the field A*X, with whatever it transposes and copies, beside OpenBLAS.
import type { IntegratorOptions } from "../templates/runtime/api/integrator.js";
import type { Workspace } from "../templates/runtime/declared.js";
import { normalNumbers } from "../templates/runtime/random.js";
import { load } from "./modules.js";
import { bestOpenBlas, pythonPeer, SCIPY } from "./peers.js";
import { inTurn, type Contest, type Measured } from "./timing.js";

interface Module {
  rk4(options: IntegratorOptions): { instance: { w: Workspace } };
  evaluateField(w: Workspace): void;
}

function measure(n: number, columns: number, symmetric: boolean): Measured {
  const program = pythonPeer("product.py", SCIPY, bestOpenBlas());
  const spec = {
    sizes: columns > 1 ? { n: "runtime", k: "runtime" } : { n: "runtime" },
    parameters: { A: { shape: ["n", "n"], symmetric } },
    state: { X: columns > 1 ? ["n", "k"] : "n" },
    field: { X: "A*X" },
    methods: ["rk4"],
    derivatives: [],
  };
  const { rk4, evaluateField } = load<Module>(spec, ["evaluateField"]);
  const A = Float64Array.from({ length: n * n }, (_, at) => Math.sin(((at % n) + 1) * Math.floor(at / n + 1)));
  const X = Float64Array.from({ length: n * columns }, normalNumbers(1));
  const { w } = rk4({ parameters: { A }, initial: { X }, h: 1 }).instance;
  const count = Math.ceil(2e8 / (n * n * Math.max(columns, 4)));
  const own = (): void => {
    for (let round = 0; round < count; round++) evaluateField(w);
  };
  const times = inTurn(own, () => program([n, columns, count])[0]!, 7);
  const rate = (2 * n * n * columns * count) / times.own / 1e9;
  const note = `${rate.toFixed(0)} GFLOPS; its ${bestOpenBlas().OPENBLAS_CORETYPE ?? "default"} kernel`;
  return { own: times.own / count, theirs: times.theirs / count, ratio: times.ratio, note };
}

function product(n: number, columns: number, symmetric = false): Contest {
  return {
    work: `product, ${symmetric ? "symmetric " : ""}${n} x ${n} by ${n} x ${columns}`,
    peer: "OpenBLAS",
    target: 5,
    measure: () => measure(n, columns, symmetric),
  };
}

export const PRODUCTS: readonly Contest[] = [
  ...[64, 128, 256, 512, 1024].map((n) => product(n, n)),
  product(1000, 10),
  product(1000, 1),
  product(1000, 1, true),
];
