// What callers pass, checked and copied.
import { factorCholesky } from "./algebra/cholesky.js";
import { entryCount, type Field, type Slot } from "./model.js";
import { allFinite, largestMagnitude } from "./vectors.js";

/** The entries of an object that are not undefined. */
export type Given = ReadonlyMap<string, unknown>;

export function readObject(label: string, value: unknown, known: readonly string[]): Given {
  if (value === undefined) return new Map();
  if (typeof value !== "object" || value === null || isList(value)) {
    throw new TypeError(`${label} must be an object with some of these keys: ${known.join(", ") || "(none)"}.`);
  }
  const given = new Map<string, unknown>();
  const names = known.length > 16 ? new Set(known) : undefined;
  for (const key of Object.keys(value)) {
    const entry = (value as Record<string, unknown>)[key];
    if (entry === undefined) continue;
    if (!(names?.has(key) ?? known.includes(key)))
      throw new TypeError(`${label} has no "${key}". Its keys are: ${known.join(", ") || "(none)"}.`);
    given.set(key, entry);
  }
  return given;
}

export function readNumber(
  label: string,
  value: unknown,
  wanted = "a finite number",
  accepts?: (value: number) => boolean,
): number {
  if (typeof value === "number" && Number.isFinite(value) && accepts?.(value) !== false) return value;
  throw new RangeError(
    `${label} must be ${wanted}, but is ${typeof value === "string" ? `"${value}"` : String(value)}.`,
  );
}

export function readCount(label: string, value: unknown, least = 0): number {
  if (Number.isSafeInteger(value) && (value as number) >= least) return value as number;
  return readNumber(label, value, `a whole number from ${least} up`, () => false);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && "length" in value);
}

/** The lengths along the first entries of a nested array. */
function nestedShape(value: unknown): number[] {
  const shape: number[] = [];
  for (let part = value; isList(part) && shape.length < 32; part = part[0]) shape.push(part.length);
  return shape;
}

/** The least size from 1 up at which `measure` reaches `length`. */
function solveForSize(measure: (size: number) => number, length: number): number {
  let [low, high] = [0, 2 ** 28];
  while (high - low > 1) {
    const middle = Math.floor((low + high) / 2);
    if (measure(middle) >= length) high = middle;
    else low = middle;
  }
  return high;
}

/** Fills in each size that is NaN and follows from the shapes of the arrays. */
export function inferSizes(sizes: number[], arrays: readonly (readonly [Field, unknown])[]): void {
  const equations = arrays.flatMap(([{ shape }, value]) => {
    const lengths = nestedShape(value);
    if (!shape || lengths.length === 0) return [];
    if (lengths.length === 1) return [{ length: lengths[0]!, measure: () => entryCount(shape(sizes)) }];
    return lengths.map((length, axis) => ({ length, measure: () => shape(sizes)[axis] ?? 0 }));
  });
  // An unknown size is NaN, so an equation in which it is the only unknown has a value once it is tried.
  for (let round = 0; round < sizes.length; round++) {
    for (const { length, measure } of equations) {
      for (let place = 0; place < sizes.length && Number.isNaN(measure()); place++) {
        if (!Number.isNaN(sizes[place])) continue;
        const trial = (size: number): number => ((sizes[place] = size), measure());
        const size = Number.isNaN(trial(1)) ? NaN : solveForSize(trial, length);
        sizes[place] = size > 1 && trial(size) !== length ? size - 1 : size;
      }
    }
  }
}

/** The sizes that were passed, and those that follow from the arrays. */
export function findSizes(
  names: readonly string[],
  passed: unknown,
  arrays: readonly (readonly [Field, unknown])[],
): number[] {
  const given = readObject("sizes", passed, names);
  const sizes = names.map((name) => (given.has(name) ? readCount(`sizes.${name}`, given.get(name), 1) : NaN));
  inferSizes(sizes, arrays);
  const unknown = names.find((_, place) => Number.isNaN(sizes[place]));
  if (unknown === undefined) return sizes;
  throw new RangeError(
    `The size ${unknown} does not follow from the arrays passed. Pass sizes: { ${unknown}: ... }, or nested arrays.`,
  );
}

/** Copies a number, a flat array or a nested array into its slot. Where a complex pair belongs, a real number may stand. */
export function readEntries(label: string, value: unknown, slot: Slot, target: Float64Array): void {
  const { field, shape, start, end } = slot;
  const isFlat = isList(value) && !isList(value[0]);
  if (value instanceof Float64Array && shape.length > 0 && value.length === end - start && allFinite(value))
    return target.set(value, start);
  let place = start;
  const visit = (part: unknown, lengths: readonly number[], path: string): void => {
    const [length, ...inner] = lengths;
    if (field.isComplex && inner.length === 0 && typeof part === "number") part = [part, 0];
    if (!isList(part) || part.length !== length) {
      const found = isList(part) ? `has the shape [${nestedShape(part).join(", ")}]` : "is not an array";
      const flat = shape.length > 1 ? `, nested or as ${end - start} numbers in a row` : "";
      const pairs = field.isComplex ? " Its entries are complex: [re, im] pairs." : "";
      throw new RangeError(`${label} must have the shape [${shape.join(", ")}]${flat}, but ${path} ${found}.${pairs}`);
    }
    for (let i = 0; i < length; i++) {
      const entry = part[i];
      if (inner.length > 0) visit(entry, inner, `${path}[${i}]`);
      else target[place++] = Number.isFinite(entry) ? (entry as number) : readNumber(`${path}[${i}]`, entry);
    }
  };
  if (shape.length === 0) target[start] = readNumber(label, value);
  else visit(value, isFlat ? [end - start] : shape, label);
}

function asymmetry(label: string, a: Float64Array, n: number, width: number, i: number, j: number): RangeError {
  const entry = (row: number, column: number, at = (row * n + column) * width): string =>
    `${width === 1 ? a[at] : `[${a[at]}, ${a[at + 1]}]`} at [${row}, ${column}]`;
  const found = i === j ? entry(i, j) : `${entry(i, j)} and ${entry(j, i)}`;
  return new RangeError(`${label} must be ${width === 1 ? "symmetric" : "Hermitian"}, but has ${found}.`);
}

function isExactlySymmetric(a: Float64Array, n: number): boolean {
  for (let i = 1; i < n; i++)
    for (let below = i * n, above = i; above < below; below++, above += n) if (a[below] !== a[above]) return false;
  return true;
}

/** Refuses a matrix that is not symmetric or Hermitian to rounding, and makes any other exactly so. */
function symmetrize(label: string, a: Float64Array, n: number, width: number): void {
  if (width === 1 && isExactlySymmetric(a, n)) return;
  const allowance = 1e-12 * largestMagnitude(a);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      const below = (i * n + j) * width;
      const above = (j * n + i) * width;
      for (let part = 0, sign = 1; part < width; part++, sign = -1) {
        const lower = a[below + part]!;
        const upper = sign * a[above + part]!;
        if (lower === upper) continue;
        if (Math.abs(lower - upper) > allowance) throw asymmetry(label, a, n, width, i, j);
        a[above + part] = sign * (a[below + part] = lower / 2 + upper / 2);
      }
    }
  }
}

/** Holds a parameter to what the spec declares of it, and each matrix of a stack. */
export function checkKind(label: string, { field: { kind, isComplex }, shape }: Slot, entries: Float64Array): void {
  if (kind === "index")
    entries.forEach((entry) => readNumber(`Each entry of ${label}`, entry, "a whole number", Number.isInteger));
  if (kind === undefined || kind === "index") return;
  const width = isComplex ? 2 : 1;
  const [n, stack] = [shape.at(-width)!, shape.slice(0, -width - 1)];
  for (let count = 0, length = n * n * width; count * length < entries.length; count++) {
    const matrix = entries.subarray(count * length, (count + 1) * length);
    const place = stack.map((extent, axis) => `[${Math.floor(count / entryCount(stack.slice(axis + 1))) % extent}]`);
    const name = label + place.join("");
    symmetrize(name, matrix, n, width);
    if (kind === "positive definite" && !factorCholesky(matrix.slice(), 0, n, width))
      throw new RangeError(`${name} must be positive definite, but has an eigenvalue that is not above 0.`);
  }
}
