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
