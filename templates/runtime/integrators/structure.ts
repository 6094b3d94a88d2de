import type { HessianProduct } from "../functions.js";
import type { Instance } from "../instance.js";

/** Column by column, from products with unit vectors. */
export function structureAt({ w }: Instance, product: HessianProduct): Float64Array {
  const [n, direction] = [w.point.length, product.direction(w)];
  const matrix = new Float64Array(n * n);
  product.linearize(w);
  for (let j = 0; j < n; j++) {
    direction[j] = 1;
    product.multiply(w);
    direction[j] = 0;
    w.result.forEach((entry, i) => (matrix[i * n + j] = entry + 0));
  }
  return matrix;
}
