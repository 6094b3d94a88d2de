import type { Workspace } from "../declared.js";
import type { Instance } from "../instance.js";
import { layOut, type Field, type Slot } from "../model.js";

/** A larger system that a method steps instead of the problem's own. It has all the problem's variables, by name. */
export interface Extension {
  readonly fields: readonly Field[];
  point(w: Workspace): Float64Array;
  result(w: Workspace): Float64Array;
}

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

  constructor(
    { w, variables, sizes, model }: Pick<Instance, "w" | "variables" | "sizes" | "model">,
    extension?: Extension,
  ) {
    this.w = w;
    this.point = extension?.point(w) ?? w.point;
    this.result = extension?.result(w) ?? w.result;
    this.variables = extension ? layOut(extension.fields, sizes) : variables;
    this.visible = extension ? variables.map(({ field }) => this.slot(field.name)) : variables;
    this.hazard = `${model.mechanics ? "a singular mass matrix, " : ""}a collision or another singularity`;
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

  /** Takes the problem's own variables from the workspace's point. The others start from 0. */
  load(): void {
    if (this.point === this.w.point) return;
    let at = 0;
    this.point.fill(0);
    for (const { start, end } of this.visible) this.point.set(this.w.point.subarray(at, (at += end - start)), start);
  }
}
