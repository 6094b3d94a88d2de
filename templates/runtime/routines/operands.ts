// Kernels pass a routine their workspace, the array for its result, and its operands as flat arrays.
import { Pool, type Matrix } from "../algebra/matrix.js";
import { copyInto } from "../vectors.js";

const routinePools = /* @__PURE__ */ new WeakMap<object, Pool>();

/** A copy of the first operand. It starts the workspace's pool afresh. */
export function firstOperand(owner: object, entries: Float64Array, columns = Math.sqrt(entries.length)): Matrix {
  let pool = routinePools.get(owner);
  if (!pool) routinePools.set(owner, (pool = new Pool()));
  pool.release(0);
  return operandIn(pool, entries, columns);
}

export function operandIn(pool: Pool, entries: Float64Array, columns: number): Matrix {
  const matrix = pool.take((entries.length / columns) | 0, columns | 0, 1);
  copyInto(matrix.entries, entries);
  return matrix;
}
