// Zeros of functions of one number.

/**
 * Narrows a change of sign down to neighbouring numbers, and returns the one on the side of `far`. It is the Illinois
 * form of regula falsi, with a bisection wherever four rounds have not halved the interval.
 */
export function findZero(f: (x: number) => number, near: number, atNear: number, far: number, atFar: number): number {
  const side = Math.sign(atFar);
  for (let round = 1, kept = 0, width = Math.abs(far - near); round < 1000; round++) {
    const [middle, least] = [near + (far - near) / 2, Number.EPSILON * Math.max(Math.abs(near), Math.abs(far))];
    if (middle === near || middle === far) break;
    const secant = near + (far - near) * (atNear / (atNear - atFar));
    const [low, high] = [Math.min(near, far) + least, Math.max(near, far) - least];
    const isSlow = round % 4 === 0 && Math.abs(far - near) > width / 2;
    if (round % 4 === 0) width = Math.abs(far - near);
    const x = isSlow || low >= high || Number.isNaN(secant) ? middle : Math.min(Math.max(secant, low), high);
    const value = f(x);
    if (value === 0) return x;
    if (Math.sign(value) === side) [far, atFar, atNear, kept] = [x, value, kept > 0 ? atNear / 2 : atNear, 1];
    else [near, atNear, atFar, kept] = [x, value, kept < 0 ? atFar / 2 : atFar, -1];
  }
  return far;
}

function derivativeOf(coefficients: readonly number[]): number[] {
  return coefficients.slice(1).map((coefficient, k) => (k + 1) * coefficient);
}

/** A bound on a polynomial's zeros between 0 and 1: Descartes' rule for (1 + t)^n*p(1/(1 + t)). */
function mostZeros(coefficients: readonly number[]): number {
  const shifted = coefficients.slice();
  for (let end = shifted.length; end > 1; end--) for (let k = 1; k < end; k++) shifted[k]! += shifted[k - 1]!;
  return shifted.filter((entry, k) => k > 0 && Math.sign(entry) * Math.sign(shifted[k - 1]!) <= 0).length;
}

/** Every change of sign of a polynomial between 0 and 1, in order. Those of its derivative separate them. */
export function polynomialZeros(coefficients: readonly number[]): number[] {
  const swing = coefficients.reduce((total, coefficient, k) => total + (k > 0 ? Math.abs(coefficient) : 0), 0);
  if (!(swing > Math.abs(coefficients[0] ?? 0))) return [];
  const valueAt = (x: number): number => coefficients.reduceRight((inner, coefficient) => inner * x + coefficient, 0);
  const ends = [0, ...(mostZeros(coefficients) > 1 ? polynomialZeros(derivativeOf(coefficients)) : []), 1];
  return ends.slice(1).flatMap((end, place) => {
    const [first, last] = [valueAt(ends[place]!), valueAt(end)];
    return Math.sign(first) * Math.sign(last) < 0 ? [findZero(valueAt, ends[place]!, first, end, last)] : [];
  });
}
