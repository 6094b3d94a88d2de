import type { SampleTimes } from "../api/integrator.js";
import { isList, readNumber, readObject } from "../arguments.js";

export function readTimes(now: number, times: SampleTimes): Float64Array {
  const given = readObject("The argument of sample", times, ["to", "every", "at"]);
  const at = given.get("at");
  if (isList(at) && given.size === 1) return Float64Array.from(at, (t, place) => readNumber(`at[${place}]`, t));
  if (at !== undefined) throw new TypeError("sample takes either { to, every } or { at: [times] }.");
  const to = readNumber("to", given.get("to"));
  const spacing = Math.abs(
    readNumber("every", given.get("every"), "a finite number other than 0", (value) => value !== 0),
  );
  const slack = 4 * Number.EPSILON * Math.max(Math.abs(to), Math.abs(now));
  const intervals = Math.max(Math.ceil((Math.abs(to - now) - slack) / spacing), Number(to !== now));
  if (intervals > 2 ** 28)
    throw new RangeError(`every = ${spacing} asks for ${intervals} samples. Use a wider spacing.`);
  return Float64Array.from({ length: intervals + 1 }, (_, k) =>
    k === intervals ? to : now + Math.sign(to - now) * k * spacing,
  );
}
