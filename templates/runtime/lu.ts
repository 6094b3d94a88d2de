// Dense LU factorisation with partial pivoting, in place and row-major.

/** False if the matrix is singular. */
export function factorLu(a: Float64Array, pivots: Float64Array): boolean {
  const n = pivots.length;
  for (let k = 0; k < n; k++) {
    let pivot = k;
    for (let i = k + 1; i < n; i++) if (Math.abs(a[i * n + k]!) > Math.abs(a[pivot * n + k]!)) pivot = i;
    if (!(Math.abs(a[pivot * n + k]!) > 0)) return false;
    pivots[k] = pivot;
    for (let j = 0; j < n; j++) {
      const entry = a[k * n + j]!;
      a[k * n + j] = a[pivot * n + j]!;
      a[pivot * n + j] = entry;
    }
    for (let i = k + 1; i < n; i++) {
      const factor = (a[i * n + k]! /= a[k * n + k]!);
      if (factor !== 0) for (let j = k + 1; j < n; j++) a[i * n + j]! -= factor * a[k * n + j]!;
    }
  }
  return true;
}

/** Overwrites the right side b with the solution. */
export function solveLu(factors: Float64Array, pivots: Float64Array, b: Float64Array): void {
  const n = pivots.length;
  for (let i = 0; i < n; i++) {
    let entry = b[pivots[i]!]!;
    b[pivots[i]!] = b[i]!;
    for (let j = 0; j < i; j++) entry -= factors[i * n + j]! * b[j]!;
    b[i] = entry;
  }
  for (let i = n - 1; i >= 0; i--) {
    let entry = b[i]!;
    for (let j = i + 1; j < n; j++) entry -= factors[i * n + j]! * b[j]!;
    b[i] = entry / factors[i * n + i]!;
  }
}
