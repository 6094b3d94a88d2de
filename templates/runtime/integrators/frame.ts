import type { Workspace } from "../declared.js";
import type { Instance } from "../instance.js";
import { layOut, type Field, type Slot } from "../model.js";

/** A larger system that a method steps instead of the problem's own. It has all the problem's variables, by name. */
export interface Extension {
  readonly fields: readonly Field[];
  point(w: Workspace): Float64Array;
  result(w: Workspace): Float64Array;
}

/** Each kind of warning is given once in a run. */
export type Warn = (kind: string, text: string) => void;

/** Constraints or manifolds. It works on the workspace's own point, at the time on its clock. */
export interface Confinement {
  /** Moves a state that the caller gave onto them, or throws if it is far off. */
  settle(label: string, warn: Warn): void;
  /** Moves a point that is near them onto them, along the normals at `footing` or else its own. False if that fails. */
  restore(footing?: Float64Array): boolean;
  /** Whether the field leaves them at the point, where nothing else sees to it that it is tangent. */
  isLeft?(): boolean;
  /** Adds the constraint forces to the time derivative of the state. */
  correctRates?(rates: Float64Array): void;
}

type Source = Pick<Instance, "w" | "variables" | "sizes"> & {
  readonly model: Instance["model"] & { confine?(frame: Frame): Confinement };
};

/** The variables that a method steps. */
export class Frame {
  readonly w: Workspace;
  readonly point: Float64Array;
  readonly result: Float64Array;
  readonly variables: readonly Slot[];
  /** Where the problem's own variables lie in `point`. */
  readonly visible: readonly Slot[];
  /** What to look for where a step fails. */
  readonly hazard: string;
  /** The sum of the discrete Lagrangians of the steps, for a stepper that is asked to keep it. */
  readonly action = new Float64Array(1);
  readonly sizes: readonly number[];
  /** The frame of the problem's own variables. */
  readonly plain: Frame;
  readonly confinement: Confinement | undefined;

  constructor(source: Source, extension?: Extension) {
    const { w, variables, sizes, model } = source;
    this.sizes = sizes;
    this.w = w;
    this.point = extension?.point(w) ?? w.point;
    this.result = extension?.result(w) ?? w.result;
    this.variables = extension ? layOut(extension.fields, sizes) : variables;
    this.visible = extension ? variables.map(({ field }) => this.slot(field.name)) : variables;
    this.hazard = `${model.mechanics ? "a singular mass matrix, " : ""}a collision or another singularity`;
    this.plain = extension ? new Frame(source) : this;
    this.confinement = extension ? this.plain.confinement : model.confine?.(this);
  }

  slot(name: string): Slot {
    return this.variables.find(({ field }) => field.name === name)!;
  }

  /** Copies the problem's own variables out of an array that is laid out like `point`. */
  show(state: Float64Array, target: Float64Array): void {
    for (let variable = 0, at = 0; variable < this.visible.length; variable++) {
      const { start, end } = this.visible[variable]!;
      for (let i = start; i < end; i++) target[at++] = state[i]!;
    }
  }

  /** The reverse of `show`, into `point`. */
  take(source: Float64Array): void {
    for (let variable = 0, at = 0; variable < this.visible.length; variable++) {
      const { start, end } = this.visible[variable]!;
      for (let i = start; i < end; i++) this.point[i] = source[at++]!;
    }
  }

  /** In a tangent frame: for each column of the Jacobian, where its entries lie. */
  tangentPlaces(): Int32Array[] {
    const placesOf = (column: number): number[] =>
      this.visible.flatMap(({ field, start, end }) => {
        const first = this.slot(`tangent of ${field.name}`).start + column * (end - start);
        return Array.from({ length: end - start }, (_, i) => first + i);
      });
    return Array.from(this.w.point, (_, column) => Int32Array.from(placesOf(column)));
  }

  /** Takes the problem's own variables from the workspace's point. The others start from 0. */
  load(): void {
    if (this.point === this.w.point) return;
    this.point.fill(0);
    this.take(this.w.point);
  }
}
