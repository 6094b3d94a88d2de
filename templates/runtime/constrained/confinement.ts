// What holds a state: constraints, or manifolds. A start slightly off is moved onto them, and one far off is refused.
import { Matrix, overwrite, Pool, frobeniusNorm } from "../algebra/matrix.js";
import { gramExcess, polarFactor } from "../algebra/polar.js";
import { determinantSign } from "../algebra/solve.js";
import type { Workspace } from "../declared.js";
import type { Confinement, Frame, Warn } from "../integrators/frame.js";
import { entryCount, type Kernel } from "../model.js";
import { largestMagnitude } from "../vectors.js";
import { orthonormalizeAlong, orthonormalizeNear } from "./orthonormal.js";
import { Surface, type SurfaceKernels } from "./surface.js";

/** A start is far off if it misses by more than this share. */
const FARTHEST = 0.02;

export interface Level {
  readonly surface: SurfaceKernels;
  /** The size of each equation's terms. */
  terms(w: Workspace): Float64Array;
}

export interface HoldingKernels {
  /** Each with a variable that it restricts at each level. */
  readonly named: readonly {
    readonly text: string;
    readonly variables: readonly string[];
    shape(sizes: readonly number[]): readonly number[];
  }[];
  /** The constraints; and in mechanics their time derivatives, which hold the momenta. */
  readonly levels: readonly Level[];
}

export class Constraints implements Confinement {
  readonly surfaces: readonly Surface[];
  private readonly frame: Frame;
  private readonly kernels: HoldingKernels;

  constructor(frame: Frame, kernels: HoldingKernels) {
    this.frame = frame;
    this.kernels = kernels;
    this.surfaces = kernels.levels.map(({ surface }) => new Surface(frame.w, surface));
  }

  /** The variable, and the constraint with its entry. */
  private describe(level: number, row: number): [string, string] {
    for (const { text, variables, shape } of this.kernels.named) {
      const count = entryCount(shape(this.frame.sizes));
      if (row < count) return [variables[level]!, `${count > 1 ? `entry ${row} of ` : ""}the constraint ${text}`];
      row -= count;
    }
    return ["", ""];
  }

  private settleLevel(level: number, label: string, warn: Warn): void {
    const [{ w }, surface] = [this.frame, this.surfaces[level]!];
    const [start, { residual, noise }] = [w.point.slice(), surface.kernels];
    surface.forget();
    surface.measure();
    const terms = this.kernels.levels[level]!.terms(w);
    const shares = residual.map((value, i) =>
      Math.abs(value) <= 1000 * Number.EPSILON * noise[i]! ? 0 : Math.abs(value) / terms[i]!,
    );
    const worst = shares.reduce(
      (best, share, i) => (share <= shares[best]! || Number.isNaN(shares[best]) ? best : i),
      0,
    );
    const [[variable, name], miss] = [this.describe(level, worst), Math.abs(residual[worst]!).toExponential(1)];
    const off = `off ${level === 0 ? name : `the time derivative of ${name}`}, by ${miss}`;
    const isSolved = !(surface.convergence.misses[0]! > 16) && shares[worst] === 0 ? true : surface.project();
    // An equation such as z == 0 has no terms to compare with, so the length of the move counts too.
    const from = level * (start.length / 2);
    const to = from + start.length / this.surfaces.length;
    const moved = largestMagnitude(w.point.map((entry, i) => entry - start[i]!)) / largestMagnitude(start, from, to);
    if (!isSolved || (shares[worst]! > FARTHEST && moved > (level === 0 ? 1e-4 : FARTHEST))) {
      const remedy = level === 0 ? "Pass a state that satisfies it." : "Pass a motion that is tangent to it.";
      throw new RangeError(`${label}.${variable} is far ${off}. ${remedy}`);
    }
    if (shares[worst]! > 0 && moved > 1e-13)
      warn(`level ${level}`, `${label}.${variable} is ${off}, and is projected onto it.`);
    if (level > 0) return;
    surface.linearize();
    if (surface.factors.dependent < 0) return;
    const [owner, dependent] = this.describe(0, surface.factors.dependent);
    throw new RangeError(
      `${label}.${owner} is a point at which the constraints are dependent: the gradient of ${dependent} is zero, or a combination of the others'. Remove or rewrite it, or start elsewhere.`,
    );
  }

  settle(label: string, warn: Warn): void {
    this.surfaces.forEach((_, level) => this.settleLevel(level, label, warn));
  }

  restore(footing?: Float64Array): boolean {
    let isSolved = true;
    for (let level = 0; level < this.surfaces.length; level++) isSolved &&= this.surfaces[level]!.project(footing);
    return isSolved;
  }

  correctRates(rates: Float64Array): void {
    const surface = this.surfaces[1];
    surface?.linearize();
    surface?.makeTangent(rates);
  }
}

/** Variables whose columns are orthonormal. A point of a sphere is one column. */
export class OrthonormalStates implements Confinement {
  private readonly members: readonly {
    readonly name: string;
    readonly manifold: string;
    readonly start: number;
    readonly matrix: Matrix;
  }[];

  constructor(frame: Frame, manifolds: readonly (readonly [name: string, manifold: string])[]) {
    const pool = new Pool();
    this.members = manifolds.map(([name, manifold]) => {
      const { shape, start, end } = frame.slot(name);
      const [rows, columns] = manifold === "sphere" ? [end - start, 1] : shape;
      return { name, manifold, start, matrix: new Matrix(pool, frame.point.subarray(start, end), rows!, columns!, 1) };
    });
  }

  settle(label: string, warn: Warn): void {
    for (const { name, manifold, matrix } of this.members) {
      const miss = frobeniusNorm(gramExcess(matrix));
      const isMirrored = manifold === "rotations" && determinantSign(matrix) < 0;
      const off = `off the manifold ${manifold}, by ${miss.toExponential(1)}`;
      const isOff = miss > 16 * Number.EPSILON * matrix.columns;
      if (isOff && miss <= 5 * FARTHEST && !isMirrored) overwrite(matrix, polarFactor(matrix));
      matrix.pool.release(0);
      if (!(miss <= 5 * FARTHEST)) {
        const remedy = manifold === "sphere" ? "Pass a value of norm 1." : "Pass orthonormal columns.";
        throw new RangeError(`${label}.${name} is far ${off}. ${remedy}`);
      }
      if (isMirrored)
        throw new RangeError(`${label}.${name} is no rotation: its determinant is -1. Turn the sign of a column.`);
      if (miss > 1e-12 * matrix.columns) warn(name, `${label}.${name} is ${off}, and is projected onto it.`);
    }
  }

  restore(footing?: Float64Array): boolean {
    let isSolved = true;
    for (let i = 0; i < this.members.length; i++) {
      const { start, matrix } = this.members[i]!;
      if (footing) isSolved &&= orthonormalizeAlong(matrix, footing, start);
      else orthonormalizeNear(matrix);
      matrix.pool.release(0);
    }
    return isSolved;
  }
}

/** A field has no forces of constraint, so it must be tangent itself. `audit` writes its miss, and the rounding of that. */
export function withTangentField(
  { w }: Frame,
  inner: Confinement,
  audit: Kernel,
  balance: Float64Array,
  demand: string,
): Confinement {
  const isLeft = (): boolean => (audit(w), balance[0]! > 1e-10 * balance[1]!);
  return {
    isLeft,
    restore: (footing) => inner.restore(footing),
    settle(label, warn) {
      inner.settle(label, warn);
      if (!isLeft()) return;
      throw new RangeError(
        `${label} is a point at which the field leaves the constraints or manifolds, at the rate ${balance[0]!.toExponential(1)}. Correct the field or its parameters, so that ${demand}.`,
      );
    },
  };
}
