// Runs of adjacent entries, such as parts of rows. Places and lengths count numbers, so a complex entry counts twice.

/** The real part of the sum of conj(a)*b. */
export function segmentProduct(a: Float64Array, p: number, b: Float64Array, q: number, length: number): number {
  let even = 0;
  let odd = 0;
  let i = 0;
  for (; i < length - 1; i += 2) {
    even += a[(p + i) | 0]! * b[(q + i) | 0]!;
    odd += a[(p + i + 1) | 0]! * b[(q + i + 1) | 0]!;
  }
  return i < length ? even + odd + a[p + i]! * b[q + i]! : even + odd;
}

/** The imaginary part of the sum of conj(a)*b, for complex entries. */
export function segmentCross(a: Float64Array, p: number, b: Float64Array, q: number, length: number): number {
  let total = 0;
  for (let i = 0; i < length; i += 2) total += a[p + i]! * b[q + i + 1]! - a[p + i + 1]! * b[q + i]!;
  return total;
}

/** a += factor*b */
export function addSegment(
  a: Float64Array,
  p: number,
  factor: number,
  b: Float64Array,
  q: number,
  length: number,
): void {
  for (let i = 0; i < length; i++) a[(p + i) | 0]! += factor * b[(q + i) | 0]!;
}

/** a += i*factor*b, for complex entries. */
export function addTurnedSegment(
  a: Float64Array,
  p: number,
  factor: number,
  b: Float64Array,
  q: number,
  length: number,
): void {
  for (let i = 0; i < length; i += 2) {
    a[p + i]! -= factor * b[q + i + 1]!;
    a[p + i + 1]! += factor * b[q + i]!;
  }
}

/** a *= real + i*imaginary. The entries may be real if `imaginary` is 0. */
export function scaleSegment(a: Float64Array, p: number, real: number, imaginary: number, length: number): void {
  if (imaginary === 0) for (let i = p; i < p + length; i++) a[i]! *= real;
  else {
    for (let i = p; i < p + length; i += 2) {
      const first = a[i]!;
      a[i] = real * first - imaginary * a[i + 1]!;
      a[i + 1] = real * a[i + 1]! + imaginary * first;
    }
  }
}

/** Turns the runs x at p and y at q into cosine*x - sine*y and sine*x + cosine*y. */
export function rotateSegments(
  a: Float64Array,
  p: number,
  q: number,
  cosine: number,
  sine: number,
  length: number,
): void {
  for (let i = 0; i < length; i++) {
    const x = a[(p + i) | 0]!;
    const y = a[(q + i) | 0]!;
    a[(p + i) | 0] = cosine * x - sine * y;
    a[(q + i) | 0] = sine * x + cosine * y;
  }
}

export function swapSegments(a: Float64Array, p: number, q: number, length: number): void {
  for (let i = 0; i < length; i++) {
    const entry = a[p + i]!;
    a[p + i] = a[q + i]!;
    a[q + i] = entry;
  }
}

/** sqrt(x^2 + y^2). Math.hypot is slow, so it serves only where the squares are out of range. */
export function planeLength(x: number, y: number): number {
  const square = x * x + y * y;
  return square > 1e-280 && square < Infinity ? Math.sqrt(square) : y === 0 ? Math.abs(x) : Math.hypot(x, y);
}
