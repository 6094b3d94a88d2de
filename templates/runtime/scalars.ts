// Scalar functions that kernels call and Math lacks.

/** With the sign of b. */
export function modulo(a: number, b: number): number {
  return a - Math.floor(a / b) * b;
}

export function floorDivide(a: number, b: number): number {
  return Math.floor(a / b);
}

export function logistic(a: number): number {
  return 1 / (1 + Math.exp(-a));
}

/** log(1 + exp(a)), without overflow. */
export function softplus(a: number): number {
  return Math.max(a, 0) + Math.log1p(Math.exp(-Math.abs(a)));
}

/** log(cosh(a)), without overflow, and with all its digits near 0. */
export function logcosh(a: number): number {
  return Math.abs(a) < 20 ? Math.log1p(2 * Math.sinh(a / 2) ** 2) : Math.abs(a) - Math.LN2;
}

/** The angle of x + iy. On the negative axis it is pi, whatever the sign of the zero. */
export function phaseAngle(y: number, x: number): number {
  return Math.atan2(y + 0, x);
}

/**
 * Derivative k of F(s) = (2*asin(sqrt(s)/2))^2, the squared arc over a chord whose square is s. It is analytic below 4, and
 * solves (4s - s^2)*F'' + (2 - s)*F' = 2.
 */
export function chordArc(s: number, k: number): number {
  if (s === 0 || (k > 1 && Math.abs(s) < 0.5)) {
    // The coefficient of s is 1, and each is the one before times (m - 1)^2/(2m*(2m - 1)).
    let term = Math.min(k, 1);
    for (let m = 2; m <= k; m++) term *= ((m - 1) * (m - 1)) / (4 * m - 2);
    let total = term;
    for (let m = k + 1; m < 200 && Math.abs(term) > 1e-17 * Math.abs(total); m++)
      total += term *= (s * (m - 1) * (m - 1)) / ((4 * m - 2) * (m - k));
    return total;
  }
  const chord = Math.sqrt(Math.abs(s));
  const arc = 2 * (s > 0 ? Math.asin(chord / 2) : Math.asinh(chord / 2));
  if (k === 0) return Math.sign(s) * arc * arc;
  let lower = 0;
  let upper = (2 * arc) / (chord * Math.sqrt(4 - s));
  for (let m = 0; m < k - 1; m++) {
    const next = ((m === 0 ? 2 : m * m * lower) - (2 * m + 1) * (2 - s) * upper) / (s * (4 - s));
    lower = upper;
    upper = next;
  }
  return upper;
}

/** Derivative k of the squared distance on a sphere, by the squared chord. */
export function sphericalSquare(s: number, k: number): number {
  return s < 0 ? NaN : chordArc(s, k);
}

/** The same on a hyperboloid. */
export function hyperbolicSquare(s: number, k: number): number {
  return s < 0 ? NaN : (k % 2 === 0 ? -1 : 1) * chordArc(-s, k);
}
