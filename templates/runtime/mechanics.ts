// A Lagrangian's state, which callers may give with velocities or with momenta.
import { readEntries, readObject } from "./arguments.js";
import { namesOf, requireAll, type Instance } from "./instance.js";
import { layOut, type Field, type Kernel, type Mechanics, type Origin, type Slot } from "./model.js";
import { largestMagnitude } from "./vectors.js";

export interface LegendreKernels {
  readonly velocities: readonly Field[];
  /** Whether the presets of the momenta stand for velocities. */
  readonly presetsAreVelocities: boolean;
  /** Writes the velocities to the first half of `result`. */
  readonly field: Kernel;
  /** Writes the momenta there, for a point that holds velocities in their place. */
  readonly momenta: Kernel;
  /** Set if both write in the place of the momenta instead, as they must where a coordinate is a rotation. */
  readonly writesSecondHalf?: boolean;
  /** Writes to `value` the relative error of a solve with the mass matrix. */
  readonly solveError: Kernel;
}

function readState(kernels: LegendreKernels, instance: Instance, label: string, values: unknown, origin: Origin): void {
  const { w, variables, sizes } = instance;
  const positions = variables.slice(0, variables.length / 2);
  const half = positions.at(-1)!.end;
  const given = readObject(label, values, namesOf([...variables.map(({ field }) => field), ...kernels.velocities]));
  const isGiven = ({ field }: Slot): boolean => given.has(field.name);
  /** Of the two kinds, velocities are 0 and momenta are 1. */
  const slots = [kernels.velocities, variables.slice(positions.length).map(({ field }) => field)].map((fields) =>
    layOut(fields, sizes),
  );
  const convert = (entries: Float64Array, kind: number): Float64Array => {
    w.point.set(entries, half);
    (kind === 0 ? kernels.momenta : kernels.field)(w);
    return kernels.writesSecondHalf ? w.result.slice(half) : w.result.slice(0, half);
  };
  const old: Float64Array[] = origin === "current" ? [w.point.slice(half)] : [];
  if (origin === "current") old.unshift(convert(old[0]!, 1));
  const own = Object.fromEntries(positions.map(({ field }) => [field.name, given.get(field.name)]));
  const open = instance.readVariables(label, own, w.point);
  const missing = origin === "defaults" ? instance.applyPresets(open) : origin === "current" ? [] : open;
  requireAll(
    label,
    missing.filter((slot) => positions.includes(slot)),
  );

  const presetKind = Number(!kernels.presetsAreVelocities);
  const presets = w.point.slice(half);
  for (const { start, end } of missing) presets.fill(NaN, start - half, end - half);
  const read = (kind: number): Float64Array => {
    const entries = old[kind]?.slice() ?? (kind === presetKind ? presets.slice() : convert(presets, presetKind));
    for (const slot of slots[kind]!.filter(isGiven))
      readEntries(`${label}.${slot.field.name}`, given.get(slot.field.name), slot, entries);
    if (origin !== "current")
      requireAll(
        label,
        slots[kind]!.filter((slot) => !isGiven(slot) && Number.isNaN(entries[slot.start])),
      );
    return entries;
  };
  const [hasVelocities, hasMomenta] = slots.map((each) => each.some(isGiven));
  let kind = hasVelocities ? 0 : hasMomenta ? 1 : origin === "current" ? Number(!positions.some(isGiven)) : presetKind;
  if (hasVelocities && hasMomenta) {
    const [implied, stated] = [convert(read(0), 0), read(1)];
    const agree = implied.every((entry, i) => Math.abs(entry - stated[i]!) <= 1e-9 * largestMagnitude(stated));
    const isKept = (each: number): boolean =>
      old[each] !== undefined && read(each).every((entry, i) => entry === old[each]![i]);
    if (!agree && !isKept(0) && !isKept(1))
      throw new RangeError(`${label} has velocities and momenta that disagree. Pass just one of the two kinds.`);
    kind = Number(agree || !isKept(1));
  }
  w.point.set(kind === 1 ? read(1) : convert(read(0), 0), half);
}

export function lagrangianState(kernels: LegendreKernels): Mechanics {
  return {
    read: (instance, label, values, origin) => readState(kernels, instance, label, values, origin),
    check(w) {
      kernels.solveError(w);
      if (w.value[0]! < 0.01) return;
      throw new RangeError(
        `The mass matrix is singular or not finite in the state at t = ${w.clock[0]}. Start elsewhere, or use coordinates that are regular there.`,
      );
    },
  };
}
