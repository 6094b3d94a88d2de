// Low-rank completion at the size of Boumal and Absil's first scenario.
import type { Result } from "../templates/runtime/api/optimizer.js";
import { normalNumbers, uniformNumbers } from "../templates/runtime/random.js";
import type { Elimination } from "../templates/runtime/structured/elimination.js";
import { peakMemory } from "./memory.js";
import { example, load } from "./modules.js";
import { inTurn, type Contest } from "./timing.js";

type Method = (options: object) => Result;

interface Sample {
  readonly options: object;
  /** The root mean square error, at 100,000 other entries. */
  errorOf(point: Result["point"]): number;
}

/** Random entries of a product of Gaussian factors. Its text runs in another process too, so it uses nothing around it. */
function sample(n: number, r: number, k: number, normal: () => number, uniform: () => number): Sample {
  const [left, right] = [0, 1].map(() => new Float64Array(n * r).map(normal)) as [Float64Array, Float64Array];
  const [row, column] = [0, 1].map(() => new Float64Array(k).map(() => Math.floor(n * uniform()))) as [
    Float64Array,
    Float64Array,
  ];
  const known = row.map((i, e) =>
    left.subarray(i * r, (i + 1) * r).reduce((sum, entry, j) => sum + entry * right[column[e]! * r + j]!, 0),
  );
  return {
    options: { sizes: { m: n, n, r }, parameters: { row, column, known } },
    errorOf(point) {
      const { X, U = X!, W = X!.subarray(n * r) } = point as Record<string, Float64Array>;
      let squares = 0;
      for (let count = 0; count < 1e5; count++) {
        const [i, j] = [r * Math.floor(n * uniform()), r * Math.floor(n * uniform())];
        let miss = 0;
        for (let place = 0; place < r; place++)
          miss += U[i + place]! * W[j + place]! - left[i + place]! * right[j + place]!;
        squares += miss * miss;
      }
      return Math.sqrt(squares / 1e5);
    },
  };
}

function recovery(work: string, spec: string, method: unknown): Contest {
  const call = `(() => {
    const __name = (value) => value, uniformNumbers = ${String(uniformNumbers)}, normalNumbers = ${String(normalNumbers)};
    const { options, errorOf } = (${String(sample)})(1e4, 10, 6e5, normalNumbers(11), uniformNumbers(12));
    const started = performance.now(), { status, iterations, point } = exports.method(options);
    const seconds = ((performance.now() - started) / 1000).toFixed(0);
    return \`\${status} in \${iterations} iterations and \${seconds} s, error \${errorOf(point).toExponential(0)}\`;
  })()`;
  return {
    work: `memory of completion by ${work}, 10,000 x 10,000 at rank 10 from 600,000 entries`,
    peer: "the limit",
    target: 1,
    measure: () => peakMemory(example(spec, { methods: { method }, derivatives: [] }), call, 500e6),
  };
}

interface Internals {
  readonly method: Method;
  readonly Elimination: { prototype: Pick<Elimination, "evaluate"> };
}

/** One product with the reduced Hessian, at the start of a run. */
function productAt({ method, Elimination: { prototype } }: Internals, k: number): () => void {
  const { evaluate } = prototype;
  const seen: Elimination[] = [];
  prototype.evaluate = function (this: Elimination): void {
    seen.push(this);
    evaluate.call(this);
  };
  method({ ...sample(2000, 10, k, normalNumbers(11), uniformNumbers(12)).options, maxIterations: 1 });
  prototype.evaluate = evaluate;
  return seen[0]!.hessian.multiply as () => void;
}

export const COMPLETION: readonly Contest[] = [
  recovery("variable-projection", "matrix-completion", "variable-projection"),
  recovery("trust-regions on fixed-rank", "fixed-rank-completion", "trust-regions"),
  {
    work: "growth of a Hessian product in completion, 1,500,000 entries",
    peer: "10 products at 150,000 entries",
    target: 1.2,
    measure() {
      const spec = example("matrix-completion", { methods: { method: "variable-projection" }, derivatives: [] });
      const module = load<Internals>(spec, ["Elimination"]);
      const [large, small] = [productAt(module, 15e5), productAt(module, 15e4)];
      return inTurn(large, () => {
        for (let round = 0; round < 10; round++) small();
      });
    },
  },
];
