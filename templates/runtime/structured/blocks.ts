// A positive definite matrix that is known by its products, and is block diagonal if its vectors' rows or columns do not mix.
import { factorCholesky } from "../algebra/cholesky.js";
import type { LinearMap } from "../algebra/krylov.js";
import type { Slot } from "../model.js";
import { centredNumbers } from "../optimizers/tangents.js";
import { addScaled, allFinite, vectorNorm } from "../vectors.js";

/** Entry j of block b lies at b*across + j*along. */
interface Partition {
  readonly count: number;
  readonly size: number;
  readonly across: number;
  readonly along: number;
  name(block: number): string;
}

const LARGEST_BLOCK = 2000;

/** The finest of a variable's partitions whose blocks the matrix keeps apart. Undefined if its products are not finite. */
function findPartition({ field: { name }, shape, start, end }: Slot, multiply: LinearMap): Partition | undefined {
  const [length, rows = 1] = [end - start, shape[0]];
  const columns = length / rows;
  const byRow: Partition = { count: rows, size: columns, across: columns, along: 1, name: (row) => `${name}[${row}]` };
  const byColumn: Partition = {
    count: columns,
    size: rows,
    across: 1,
    along: columns,
    name: (column) => `${name}[:, ${column}]`,
  };
  const random = centredNumbers(5);
  const [probe, image] = [new Float64Array(length).map(random), new Float64Array(length)];
  multiply(probe, image);
  if (!allFinite(image)) return undefined;
  const keepsApart = ({ count, across }: Partition): boolean => {
    const factors = new Float64Array(count).map(random);
    const scaled = (v: Float64Array): Float64Array =>
      v.map((entry, at) => entry * factors[Math.floor(at / across) % count]!);
    const miss = new Float64Array(length);
    multiply(scaled(probe), miss);
    addScaled(miss, miss, -1, scaled(image));
    return vectorNorm(miss) <= 1e-13 * vectorNorm(image);
  };
  const candidates = (shape.length === 2 ? [byRow, byColumn] : [byRow]).filter(({ count }) => count > 1);
  const found = candidates.sort((a, b) => a.size - b.size).find(keepsApart) ?? {
    count: 1,
    size: length,
    across: 0,
    along: 1,
    name: () => name,
  };
  if (found.size <= LARGEST_BLOCK) return found;
  throw new RangeError(
    `The cost ties ${found.size} entries of ${name} together, and the limit is ${LARGEST_BLOCK}. Use another method.`,
  );
}

export class BlockFactors {
  /** The part of the variable whose block was last found singular or indefinite. */
  fault: string | undefined;
  private partition: Partition | undefined;
  private factors = new Float64Array(0);
  private readonly slot: Slot;
  private readonly probe: Float64Array;
  private readonly image: Float64Array;

  constructor(slot: Slot) {
    this.slot = slot;
    this.probe = new Float64Array(slot.end - slot.start);
    this.image = this.probe.slice();
  }

  /** One product gives the same column of every block. False unless all blocks are positive definite. */
  factor(multiply: LinearMap): boolean {
    const { probe, image } = this;
    this.fault = undefined;
    const partition = (this.partition ??= findPartition(this.slot, multiply));
    if (!partition) return false;
    const { count, size, across, along } = partition;
    if (this.factors.length === 0) this.factors = new Float64Array(count * size * size);
    const { factors } = this;
    for (let j = 0; j < size; j++) {
      probe.fill(0);
      for (let block = 0; block < count; block++) probe[block * across + j * along] = 1;
      multiply(probe, image);
      if (!allFinite(image)) return false;
      for (let block = 0; block < count; block++)
        for (let i = j; i < size; i++) factors[(block * size + i) * size + j] = image[block * across + i * along]!;
    }
    for (let block = 0, start = 0; block < count; block++, start += size * size) {
      for (let j = 0; j < size; j++) probe[j] = factors[start + j * (size + 1)]!;
      let isDefinite = factorCholesky(factors, start, size, 1);
      for (let j = 0; j < size; j++) isDefinite &&= factors[start + j * (size + 1)]! ** 2 > 1e-12 * probe[j]!;
      if (!isDefinite) return ((this.fault = partition.name(block)), false);
    }
    return true;
  }

  /** Overwrites the side with the solution. */
  solve(side: Float64Array): void {
    const { factors } = this;
    const { count, size, across, along } = this.partition!;
    for (let block = 0, start = 0, first = 0; block < count; block++, start += size * size, first += across) {
      for (let i = 0; i < size; i++) {
        let entry = side[first + i * along]!;
        for (let j = 0; j < i; j++) entry -= factors[start + i * size + j]! * side[first + j * along]!;
        side[first + i * along] = entry / factors[start + i * (size + 1)]!;
      }
      for (let i = size - 1; i >= 0; i--) {
        let entry = side[first + i * along]!;
        for (let j = i + 1; j < size; j++) entry -= factors[start + j * size + i]! * side[first + j * along]!;
        side[first + i * along] = entry / factors[start + i * (size + 1)]!;
      }
    }
  }
}
