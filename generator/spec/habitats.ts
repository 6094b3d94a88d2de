// The manifolds on which a state can lie. All are matrices with orthonormal columns, and a sphere is one column.
import { Matrix, Pool } from "../../templates/runtime/algebra/matrix.js";
import { polarFactor } from "../../templates/runtime/algebra/polar.js";
import { determinantSign } from "../../templates/runtime/algebra/solve.js";
import { sameNodes } from "../graph/indices.js";
import { isConstant, type Node } from "../graph/node.js";
import type { Declared } from "./declarations.js";
import { normalizeId } from "./requests.js";
import { GEOMETRY_KEYS } from "./schema.js";
import { describeShape } from "./values.js";

type Need = readonly [wanted: string, fits: (shape: readonly Node[]) => boolean];

const TALL: Need = [
  "a shape [n, k] with k at most n",
  ([n, k, more]) => k !== undefined && !more && !(isConstant(n!) && isConstant(k) && k.value > n!.value),
];
const SQUARE: Need = ["a shape [n, n]", ([n, ...rest]) => n !== undefined && sameNodes([n], rest)];
const NEEDS = {
  sphere: ["an array, such as shape: 3", (shape) => shape.length > 0],
  stiefel: TALL,
  grassmann: TALL,
  orthogonal: SQUARE,
  rotations: SQUARE,
} satisfies Record<string, Need>;

export type Habitat = keyof typeof NEEDS;

export function readHabitats(declared: readonly Declared[]): Map<Node, Habitat> {
  const habitats = new Map<Node, Habitat>();
  for (const { entry, manifold, node } of declared) {
    const [stray] = GEOMETRY_KEYS.flatMap((key) => (entry.isMap && entry.get(key)) || []);
    if (stray) throw stray.key!.error(`"${stray.key!.text()}" is for the variables of a cost.`, "Remove it.");
    const id = normalizeId(manifold?.text() ?? "euclidean");
    if (id === "euclidean") continue;
    if (!Object.hasOwn(NEEDS, id)) {
      throw manifold!.error(
        `A state cannot lie on "${manifold!.text()}".`,
        `Use one of ${Object.keys(NEEDS).join(", ")}, or write the manifold's equations under "constraints".`,
      );
    }
    const [{ name, shape }, [wanted, fits]] = [node(), NEEDS[id as Habitat]];
    if (!fits(shape))
      throw manifold!.error(`"${name}" is ${describeShape(shape)}, which cannot lie on ${id}.`, `It needs ${wanted}.`);
    habitats.set(node(), id as Habitat);
  }
  return habitats;
}

/** A point of the manifold, from any entries. */
export function madeOrthonormal(habitat: Habitat, shape: readonly number[], entries: Float64Array): Float64Array {
  const [rows, columns] = habitat === "sphere" ? [entries.length, 1] : (shape as [number, number]);
  if (rows < columns) return entries.map(() => NaN);
  const matrix = polarFactor(new Matrix(new Pool(), entries, rows, columns, 1));
  const sign = habitat === "rotations" ? determinantSign(matrix) : 1;
  return matrix.entries.map((entry, place) => (place < columns ? sign * entry : entry));
}
