// The one solver of every implicit method: x = map(x), to rounding, by fixed point with Newton in reserve.
import { factorLu, solveLu } from "../lu.js";
import type { Slot } from "../model.js";
import { copyInto } from "../vectors.js";

/** Newton's matrix is dense. */
const MOST_NEWTON_UNKNOWNS = 2000;

/** A variable's size is that of its entries in `point`, in its unknowns, and in a `result` that the map writes. */
interface Scales {
  readonly variables: readonly Pick<Slot, "start" | "end">[];
  readonly point: Float64Array;
  readonly result?: Float64Array;
}

/** The unknowns are increments of variables. Each variable is judged by its own size, so units do not matter. */
export class ImplicitSolver {
  readonly x: Float64Array;
  private readonly next: Float64Array;
  private readonly probe: Float64Array;
  private readonly state: Float64Array;
  private readonly change: Float64Array;
  private readonly map: (x: Float64Array, next: Float64Array) => void;
  /** The variable of each unknown. */
  private readonly owners: Int32Array;
  private readonly stateOwners: Int32Array;
  private readonly scales: Float64Array;
  private readonly errors: Float64Array;
  /** The largest relative residual. */
  private readonly residual = new Float64Array(1);
  private newton:
    { readonly matrix: Float64Array; readonly pivots: Float64Array; readonly units: Float64Array } | undefined;

  /**
   * `likes` lists the variable of each increment. `map` must allow `next` to be `x`. After a solve, its last call was at
   * the solution.
   */
  constructor({ variables, point, result = point }: Scales, likes: readonly number[], map: ImplicitSolver["map"]) {
    const ownersOf = (list: readonly number[]): Int32Array =>
      Int32Array.from(
        list.flatMap((variable) =>
          new Array<number>(variables[variable]!.end - variables[variable]!.start).fill(variable),
        ),
      );
    this.owners = ownersOf(likes);
    this.stateOwners = ownersOf(variables.map((_, variable) => variable));
    this.x = new Float64Array(this.owners.length);
    this.next = this.x.slice();
    this.probe = this.x.slice();
    this.state = point;
    this.change = result;
    this.map = map;
    this.scales = new Float64Array(variables.length);
    this.errors = this.scales.slice();
  }

  /** Applies the map, and measures how far it moves x. */
  private apply(): void {
    const { x, next, state, change, owners, stateOwners, scales, errors } = this;
    this.map(x, next);
    for (let v = 0; v < scales.length; v++) scales[v] = errors[v] = 0;
    for (let i = 0; i < state.length; i++)
      scales[stateOwners[i]!] = Math.max(scales[stateOwners[i]!]!, Math.abs(state[i]!), Math.abs(change[i]!));
    for (let i = 0; i < x.length; i++) {
      const v = owners[i]!;
      scales[v] = Math.max(scales[v]!, Math.abs(x[i]!));
      errors[v] = Math.max(errors[v]!, Math.abs(next[i]! - x[i]!));
    }
    let residual = 0;
    for (let v = 0; v < scales.length; v++)
      if (errors[v] !== 0) residual = Math.max(residual, errors[v]! / (scales[v]! + errors[v]!));
    this.residual[0] = residual;
  }

  /** Whether the residual is no more than a change of the state in its last digits would cause. */
  private isAtRounding(): boolean {
    const { x, next, probe, owners, scales, errors } = this;
    if (!(this.residual[0]! > 16 * Number.EPSILON)) return this.residual[0]! >= 0;
    for (let i = 0; i < x.length; i++)
      probe[i] = x[i]! + 16 * Number.EPSILON * Math.sin(i * i + 1) * scales[owners[i]!]!;
    this.map(probe, probe);
    for (let i = 0; i < x.length; i++) {
      const v = owners[i]!;
      if (errors[v]! <= 4 * Math.abs(probe[i]! - next[i]!) + 256 * Number.EPSILON * scales[v]!) errors[v] = 0;
    }
    let isNoise = true;
    for (let v = 0; v < errors.length; v++) isNoise &&= errors[v] === 0;
    this.apply();
    return isNoise;
  }

  private iterate(): boolean {
    let best = Infinity;
    for (let round = 0, idle = 0; round < 100; round++) {
      this.apply();
      const residual = this.residual[0]!;
      if (residual <= Number.EPSILON / 64 || (residual >= best && residual <= 2 * Number.EPSILON)) return true;
      // The error passes back and forth between coordinates and momenta, so it need not fall in every round.
      idle = residual < 0.8 * best ? 0 : idle + 1;
      if (idle === 4 || Number.isNaN(residual)) return this.isAtRounding();
      best = Math.min(best, residual);
      copyInto(this.x, this.next);
    }
    return false;
  }

  /** Factors I - map', by differences, with each unknown in units of its variable's size. */
  private linearize({ matrix, pivots, units }: NonNullable<ImplicitSolver["newton"]>): boolean {
    const { x, next, probe, owners, scales, errors } = this;
    const n = x.length;
    for (let i = 0; i < n; i++) units[i] = scales[owners[i]!]! || errors[owners[i]!]! || 1;
    for (let j = 0; j < n; j++) {
      copyInto(probe, x);
      probe[j]! += 2 ** -26 * units[j]!;
      this.map(probe, probe);
      for (let i = 0; i < n; i++) matrix[i * n + j] = Number(i === j) - (2 ** 26 * (probe[i]! - next[i]!)) / units[i]!;
    }
    return factorLu(matrix, pivots);
  }

  private solveByNewton(): boolean {
    const { x, next } = this;
    const n = x.length;
    if (n > MOST_NEWTON_UNKNOWNS) return false;
    const newton = (this.newton ??= { matrix: new Float64Array(n * n), pivots: x.slice(), units: x.slice() });
    let previous = 0;
    for (let round = 0; round < 30; round++) {
      this.apply();
      const residual = this.residual[0]!;
      if (!(residual > Number.EPSILON / 64)) return residual >= 0;
      const isSlow = residual > previous / 16;
      if (isSlow && this.isAtRounding()) return true;
      if (isSlow && !this.linearize(newton)) return false;
      previous = residual;
      for (let i = 0; i < n; i++) next[i] = (next[i]! - x[i]!) / newton.units[i]!;
      solveLu(newton.matrix, newton.pivots, next);
      for (let i = 0; i < n; i++) x[i]! += next[i]! * newton.units[i]!;
    }
    return false;
  }

  /** Solves from the guess in x. Newton starts from zero, so that it finds the solution that belongs to small steps. */
  solve(): boolean {
    if (this.iterate()) return true;
    this.x.fill(0);
    return this.solveByNewton();
  }
}
