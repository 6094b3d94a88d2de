// The Jacobian of the flow. The frame carries a column for each entry of the start. So that they neither overflow nor
// fall in line, they are made orthonormal from time to time, as by Benettin, Galgani, Giorgilli and Strelcyn.
import { addScaled, allFinite, innerProduct, scaleInto, vectorNorm } from "../vectors.js";
import type { Course, DenseStep, Memory } from "./course.js";
import type { Frame } from "./frame.js";

export class Linearized implements Course {
  readonly memory: Memory;
  readonly tangent = this;
  private readonly inner: Course;
  private readonly point: Float64Array;
  /** For each column, where its entries lie in the frame. */
  private readonly places: readonly Int32Array[];
  private readonly columns: readonly Float64Array[];
  /** The Jacobian is the columns times `triangle`, which under constraints is full. `logarithms` sum their growth. */
  private readonly triangle: Float64Array;
  private readonly logarithms: Float64Array;
  private readonly factor: Float64Array;
  /** The time of the start, the steps between two factorisations, and the steps since the last. */
  private readonly schedule = new Float64Array(3);

  private readonly confine: (() => void) | undefined;

  /** Under constraints, `confine` projects the frame's columns onto the directions in which the state can move. */
  constructor(frame: Frame, inner: Course, confine?: () => void) {
    this.confine = confine;
    const n = frame.w.point.length;
    this.inner = inner;
    this.point = frame.point;
    this.places = frame.tangentPlaces();
    this.columns = this.places.map(() => new Float64Array(n));
    this.triangle = new Float64Array(n * n);
    this.factor = new Float64Array(n * n);
    this.logarithms = new Float64Array(n);
    this.memory = { ...inner.memory, triangle: this.triangle, logarithms: this.logarithms, schedule: this.schedule };
  }

  get steps(): number {
    return this.inner.steps;
  }

  set steps(count: number) {
    this.inner.steps = count;
  }

  get lastStep(): DenseStep | undefined {
    return this.inner.lastStep;
  }

  time(): number {
    return this.inner.time();
  }

  forget(isNew: boolean): void {
    this.inner.forget?.(isNew);
  }

  restart(t: number, h: number | undefined): void {
    this.triangle.fill(0);
    this.logarithms.fill(0);
    this.places.forEach((own, column) => (this.point[own[column]!] = this.triangle[column * (own.length + 1)] = 1));
    this.schedule.set([t, 1, 0]);
    if (this.confine) this.keepTangentColumns(this.confine);
    this.inner.restart(t, h);
  }

  /** By Gram-Schmidt with pivoting, the columns become a basis of the tangent space, and then zeros. */
  private keepTangentColumns(confine: () => void): void {
    const { places, point, triangle } = this;
    confine();
    const rests = places.map((own) => Float64Array.from(own, (at) => point[at]!));
    // The trace of a projection is its rank.
    const rank = Math.round(rests.reduce((trace, column, j) => trace + column[j]!, 0));
    places.forEach((own, k) => {
      const longest = rests.reduce((best, rest) => (vectorNorm(rest) > vectorNorm(best) ? rest : best));
      const length = k < rank ? vectorNorm(longest) : Infinity;
      const unit = longest.map((entry) => entry / length);
      own.forEach((at, i) => (point[at] = unit[i]!));
      rests.forEach((rest, j) =>
        addScaled(rest, rest, -(triangle[k * own.length + j] = innerProduct(unit, rest)), unit),
      );
    });
  }

  /** The columns of a state become `columns` times `factor`, by Gram-Schmidt, twice over. */
  private orthonormalize(state: Float64Array): void {
    const { columns, places, factor } = this;
    const n = columns.length;
    factor.fill(0);
    for (let j = 0; j < n; j++) {
      const column = columns[j]!;
      for (let i = 0; i < n; i++) column[i] = state[places[j]![i]!]!;
      for (let k = 0; k < 2 * j; k++) {
        const overlap = innerProduct(columns[k % j]!, column);
        addScaled(column, column, -overlap, columns[k % j]!);
        factor[(k % j) * n + j]! += overlap;
      }
      const length = (factor[j * (n + 1)] = vectorNorm(column));
      if (length > 0) scaleInto(column, 1 / length, column);
    }
  }

  private count(): void {
    const { columns, places, factor, triangle, schedule, point } = this;
    const n = columns.length;
    if (++schedule[2]! < schedule[1]!) return;
    this.orthonormalize(point);
    let spread = 0;
    for (let i = 0; i < n; i++) {
      this.logarithms[i]! += Math.log(factor[i * (n + 1)]!);
      if (factor[i * (n + 1)] !== 0) spread = Math.max(spread, Math.abs(Math.log(factor[i * (n + 1)]!)));
      for (let j = 0; j < n; j++) point[places[i]![j]!] = columns[i]![j]!;
      for (let j = this.confine ? 0 : i; j < n; j++) {
        let entry = 0;
        for (let k = i; k < (this.confine ? n : j + 1); k++) entry += factor[i * n + k]! * triangle[k * n + j]!;
        triangle[i * n + j] = entry;
      }
    }
    schedule[1] =
      spread < 1 ? Math.min(2 * schedule[1]!, 256) : spread > 3 ? Math.ceil(schedule[1]! / 2) : schedule[1]!;
    schedule[2] = 0;
    const { history } = this.inner;
    if (!history) return this.inner.forget?.(true);
    // The columns of the earlier states take the same change of basis.
    for (let row = 0; row < history.length; row += point.length) {
      for (let j = 0; j < n; j++) {
        for (let i = 0; i < n; i++) {
          let entry = history[row + places[j]![i]!]!;
          for (let k = 0; k < j; k++) entry -= factor[k * n + j]! * history[row + places[k]![i]!]!;
          history[row + places[j]![i]!] = entry / factor[j * (n + 1)]!;
        }
      }
    }
  }

  step(count: number, direction: number): void {
    for (let taken = 0; taken < count; taken++) {
      this.inner.step(1, direction);
      this.count();
    }
  }

  reach(target: number, state: Float64Array, onStep: (() => void) | undefined): void {
    this.inner.reach(target, state, () => (this.count(), onStep?.()));
  }

  jacobian(state: Float64Array): Float64Array {
    const { places, triangle } = this;
    const n = places.length;
    const matrix = triangle.map((_, at) =>
      places.reduce((total, own, k) => total + state[own[Math.floor(at / n)]!]! * triangle[k * n + (at % n)]!, 0),
    );
    if (!allFinite(matrix))
      throw new RangeError(
        "The Jacobian has grown past the largest number. Use lyapunovExponents(), or begin anew with set({}).",
      );
    return matrix;
  }

  growth(state: Float64Array, t: number): Float64Array {
    const span = Math.abs(t - this.schedule[0]!);
    if (span === 0) throw new RangeError("Lyapunov exponents are means over a span of time. Advance first.");
    this.orthonormalize(state);
    return this.logarithms
      .map((total, i, all) => (total + Math.log(this.factor[i * (all.length + 1)]!)) / span)
      .sort()
      .reverse();
  }
}
