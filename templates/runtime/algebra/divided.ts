// Divided differences, which are the derivatives of a function of a matrix in its eigenbasis (Daleckii and Krein).

export interface AnalyticFunction {
  /** How far from x its Taylor series converges well. */
  reach(x: number): number;
  /** The derivative of an order, times that power of the reach, which keeps it in range. */
  scaledDerivative(x: number, order: number): number;
}

/** Whether the difference of the function's values at a and b keeps all but a digit or so. */
export function areApart(f: AnalyticFunction, a: number, b: number): boolean {
  return Math.abs(a - b) > f.reach(a / 2 + b / 2) / 16;
}

/**
 * f[a, b], or f[a, b, c] if `order` is 2, for points that are close: from the Taylor series at their centre. The difference of
 * the power order + k is the sum of all products of k of the points.
 */
export function clusterDifference(f: AnalyticFunction, order: 1 | 2, a: number, b: number, c: number): number {
  const centre = order === 1 ? a + (b - a) / 2 : a + (b - a + (c - a)) / 3;
  const reach = f.reach(centre);
  const x = (a - centre) / reach;
  const y = (b - centre) / reach;
  const z = order === 1 ? 0 : (c - centre) / reach;
  const ratio = Math.max(Math.abs(x), Math.abs(y), Math.abs(z));
  let total = f.scaledDerivative(centre, order) / order;
  // prettier-ignore
  let ofOne = 1, ofTwo = 1, ofThree = 1, factorial: number = order;
  for (let k = 1, size = ratio; k < 20 && size > 1e-17; k++, size *= ratio) {
    ofThree = z * ofThree + (ofTwo = y * ofTwo + (ofOne *= x));
    total += (f.scaledDerivative(centre, order + k) / (factorial *= order + k)) * ofThree;
  }
  return order === 1 ? total / reach : total / reach / reach;
}
