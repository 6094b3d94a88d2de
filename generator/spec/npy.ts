// NumPy's .npy files.
import { createRequire } from "node:module";
import type * as Npy from "npyjs";
import { entryCount } from "../../templates/runtime/model.js";

export interface NumpyArray {
  /** For complex entries it has a last axis of 2. */
  readonly shape: readonly number[];
  /** Row-major. */
  readonly entries: Float64Array;
  readonly isComplex: boolean;
}

export function isNumpy(bytes: Buffer): boolean {
  return bytes.toString("latin1", 0, 6) === "\x93NUMPY";
}

/** Throws the reason if the file holds no array of numbers. */
export function readNumpy(bytes: Buffer): NumpyArray {
  const { parse } = createRequire(import.meta.url)("npyjs") as typeof Npy;
  const type = /'descr':\s*'?([^',]*)/.exec(bytes.toString("latin1", 0, 200))?.[1] ?? "";
  if (!/^[<|]([iu][1248]|f[248]|c(8|16)|b1)$/.test(type))
    throw new Error(`its type "${type}" is not that of little-endian numbers; save array.astype(float)`);
  const { data, shape, fortranOrder } = parse(new Uint8Array(bytes).buffer);
  const [stored, width] = [data as unknown as ArrayLike<number | bigint | boolean>, type[1] === "c" ? 2 : 1];
  const count = entryCount(shape);
  if (stored.length !== count * width)
    throw new Error(`its shape [${shape.join(", ")}] needs ${count} entries, and it holds ${stored.length / width}`);
  // In Fortran's order the first axis varies fastest.
  const transposed = (place: number): number =>
    shape.reduceRight((source, length) => {
      const index = place % length;
      place = (place - index) / length;
      return source * length + index;
    }, 0);
  const entries = new Float64Array(stored.length).map((_, place) =>
    Number(stored[fortranOrder ? transposed(Math.floor(place / width)) * width + (place % width) : place]),
  );
  return { shape: width === 2 ? [...shape, 2] : shape, entries, isComplex: width === 2 };
}
