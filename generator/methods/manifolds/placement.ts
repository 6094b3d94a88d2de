// The manifold of each variable, with its options read and checked.
import { chooseFrom } from "../../spec/errors.js";
import type { Optimization, Placement } from "../../spec/problem.js";
import { normalizeId } from "../../spec/requests.js";
import { describeShape } from "../../spec/values.js";
import { MANIFOLDS } from "./catalogue.js";
import { MOVE_OPTIONS, type MoveOptions, type Structure } from "./kind.js";

export interface PlacedVariable extends Structure {
  readonly id: string;
  readonly name: string;
  readonly placement: Placement;
  readonly moveOptions: MoveOptions;
}

export function manifoldsOf({ variables, placements }: Optimization): PlacedVariable[] {
  return placements.map((placement, place) => {
    const { manifold, entry, isComplex } = placement;
    const kind = MANIFOLDS.find(({ id }) => id === normalizeId(manifold));
    const ids = MANIFOLDS.map(({ id }) => id);
    if (!kind) throw entry.error(`The manifold "${manifold}" is not known.`, chooseFrom(manifold, ids));
    const [{ id }, name] = [kind, variables[place]!.name!];
    if (isComplex && !kind.takesComplex) {
      const others = MANIFOLDS.filter(({ takesComplex }) => takesComplex).map((each) => each.id);
      throw entry.error(`"${name}" is complex, and ${id} is real.`, `These take complex values: ${others.join(", ")}.`);
    }
    const shape = variables[place]!.shape.slice(0, isComplex ? -1 : undefined);
    const wanted = kind.misfit?.(shape);
    if (wanted)
      throw entry.error(`"${name}" is ${describeShape(shape)}, which cannot lie on ${id}.`, `It needs ${wanted}.`);
    const options = placement.options(MOVE_OPTIONS.extend(kind.options?.shape ?? {}));
    const structure = kind.structure({ shape, isComplex, options, placement });
    return { id, name, placement, moveOptions: options as MoveOptions, ...structure };
  });
}
