// Flat vectors. Nothing here allocates.

export function allFinite(values: Float64Array): boolean {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i]! * 0;
  return total === 0;
}

/** For short arrays a loop is much faster than `set`. */
export function copyInto(target: Float64Array, source: Float64Array): void {
  if (source.length > 48) target.set(source);
  else for (let i = 0; i < source.length; i++) target[i] = source[i]!;
}

export function largestMagnitude(values: Float64Array, from = 0, to = values.length): number {
  let largest = 0;
  for (let i = from; i < to; i++) largest = Math.max(largest, Math.abs(values[i]!));
  return largest;
}

export function innerProduct(a: Float64Array, b: Float64Array): number {
  let even = 0;
  let odd = 0;
  const last = a.length - 1;
  for (let i = 0; i < last; i += 2) {
    even += a[i]! * b[i]!;
    odd += a[i + 1]! * b[i + 1]!;
  }
  return even + odd + (last % 2 === 0 ? a[last]! * b[last]! : 0);
}

/** The 2-norm, also where the squares would overflow or underflow. */
export function vectorNorm(a: Float64Array): number {
  const plain = innerProduct(a, a);
  if (plain > 1e-280 && plain < Infinity) return Math.sqrt(plain);
  const scale = largestMagnitude(a);
  if (scale === 0 || !Number.isFinite(scale)) return scale;
  let total = 0;
  for (let i = 0; i < a.length; i++) total += (a[i]! / scale) ** 2;
  return scale * Math.sqrt(total);
}

/** target = factor*a */
export function scaleInto(target: Float64Array, factor: number, a: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = factor * a[i]!;
}

/** target = a + factor*b */
export function addScaled(target: Float64Array, a: Float64Array, factor: number, b: Float64Array): void {
  for (let i = 0; i < target.length; i++) target[i] = a[i]! + factor * b[i]!;
}

/** Kahan's summation: `carry` keeps what rounding took from `total`, and joins the next increment. Unless `keeps`, it is lost. */
export function addCompensated(
  total: Float64Array,
  carry: Float64Array,
  increment: Float64Array,
  keeps: boolean,
): void {
  for (let i = 0; i < total.length; i++) {
    const change = increment[i]! + carry[i]!;
    const sum = total[i]! + change;
    if (keeps) carry[i] = change - (sum - total[i]!);
    total[i] = sum;
  }
}
