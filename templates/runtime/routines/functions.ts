// The functions of matrices that kernels call.
import type { AnalyticFunction } from "../algebra/divided.js";
import { matrixExponential } from "../algebra/exponential.js";
import { matrixLogarithm, matrixSquareRoot } from "../algebra/logarithm.js";
import { factorSvd } from "../algebra/svd.js";
import { chordArc } from "../scalars.js";
import { matrixRoutine, slopeTable } from "./derivatives.js";
import { firstOperand } from "./operands.js";

/** x*(x - 1)*..., with `count` factors. */
function fallingPower(x: number, count: number): number {
  let product = 1;
  for (let k = 0; k < count; k++) product *= x - k;
  return product;
}

const SCALAR_EXPONENTIAL: AnalyticFunction = { reach: () => 1, scaledDerivative: (x) => Math.exp(x) };
export const expmAlong = /* @__PURE__ */ matrixRoutine(SCALAR_EXPONENTIAL, matrixExponential);
export const expmSlopes = /* @__PURE__ */ slopeTable(SCALAR_EXPONENTIAL);

const SCALAR_LOGARITHM: AnalyticFunction = {
  reach: (x) => x,
  scaledDerivative: (x, order) => (order === 0 ? Math.log(x) : fallingPower(-1, order - 1)),
};
export const logmAlong = /* @__PURE__ */ matrixRoutine(SCALAR_LOGARITHM, matrixLogarithm);
export const logmSlopes = /* @__PURE__ */ slopeTable(SCALAR_LOGARITHM);

const SCALAR_ROOT: AnalyticFunction = {
  reach: (x) => x,
  scaledDerivative: (x, order) => fallingPower(0.5, order) * Math.sqrt(x),
};
export const sqrtmAlong = /* @__PURE__ */ matrixRoutine(SCALAR_ROOT, matrixSquareRoot);
export const sqrtmSlopes = /* @__PURE__ */ slopeTable(SCALAR_ROOT);

/** The sum of log(value)^2 over a spectrum. */
export function squaredLogarithms(
  _: object,
  result: Float64Array,
  _matrix: Float64Array,
  spectrum: Float64Array,
): void {
  const n = Math.floor(Math.sqrt(spectrum.length));
  result[0] = 0;
  for (let i = n * n; i < spectrum.length; i++) result[0] += Math.log(spectrum[i]!) ** 2;
}

/** 2*log(x)/x, the derivative of log(x)^2. */
const LOGARITHM_RATE: AnalyticFunction = {
  reach: (x) => x,
  scaledDerivative(x, order) {
    let excess = Math.log(x);
    for (let k = 1; k <= order; k++) excess -= 1 / k;
    return (2 * fallingPower(-1, order) * excess) / x;
  },
};
export const logarithmRateAlong = /* @__PURE__ */ matrixRoutine(LOGARITHM_RATE);
export const logarithmRateSlopes = /* @__PURE__ */ slopeTable(LOGARITHM_RATE);

/**
 * The sum of the squared angles whose squared sines are a spectrum. Near a right angle a sine has lost the digits that its
 * cosine keeps, and the cosines are the singular values of `complement`.
 */
export function squaredAngles(
  owner: object,
  result: Float64Array,
  _matrix: Float64Array,
  spectrum: Float64Array,
  complement: Float64Array,
): void {
  const n = Math.floor(Math.sqrt(spectrum.length));
  const tall = spectrum[spectrum.length - 1]! > 0.99 ? firstOperand(owner, complement, n) : undefined;
  const cosines = tall && factorSvd(tall, tall.pool.take(n, n, 1)).entries;
  let total = 0;
  for (let i = 0; i < n; i++) {
    const square = spectrum[n * n + i]!;
    total += cosines && square > 0.5 ? Math.acos(cosines[i]!) ** 2 : chordArc(4 * square, 0) / 4;
  }
  result[0] = Math.max(total, 0);
}

/** The derivative of a squared angle by its squared sine. */
const ANGLE_RATE: AnalyticFunction = {
  reach: (x) => 1 - x,
  scaledDerivative: (x, order) => chordArc(4 * x, order + 1) * (4 - 4 * x) ** order,
};
export const angleRateAlong = /* @__PURE__ */ matrixRoutine(ANGLE_RATE);
export const angleRateSlopes = /* @__PURE__ */ slopeTable(ANGLE_RATE);
