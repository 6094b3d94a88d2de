// The ratios that rounded constants stand for.

/** 7!*4 holds the factorials of the series that are shown. */
const LARGEST_DENOMINATOR = 20_160;

/** The numerator and the denominator, if the value is such a ratio to rounding. By continued fractions. */
export function ratioOf(value: number, tolerance = 1e-14): [number, number] | undefined {
  if (Number.isInteger(value)) return [value, 1];
  let [top, bottom, lastTop, lastBottom, rest] = [1, 0, 0, 1, Math.abs(value)];
  while (Math.abs(value) < 1e4) {
    const whole = Math.floor(rest);
    [top, bottom, lastTop, lastBottom] = [whole * top + lastTop, whole * bottom + lastBottom, top, bottom];
    if (!(bottom <= LARGEST_DENOMINATOR)) break;
    if (Math.abs(top / bottom - Math.abs(value)) <= tolerance * Math.abs(value))
      return [Math.sign(value) * top, bottom];
    rest = 1 / (rest - whole);
  }
  return undefined;
}

function divisorOf(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : divisorOf(b, a % b);
}

/** The largest number of which all are whole multiples, if they are ratios or all alike; else 1. */
export function commonFactor(values: readonly number[]): number {
  const least = Math.min(...values.map(Math.abs));
  const isExact = values.every((value) => ratioOf(value));
  const ratios = values.map((value) => ratioOf(isExact ? value : value / least));
  if (!ratios.every((ratio) => ratio !== undefined)) return 1;
  const bottom = ratios.reduce((multiple, [, each]) => (multiple * each) / divisorOf(multiple, each), 1);
  if (bottom > LARGEST_DENOMINATOR) return 1;
  return (ratios.reduce((divisor, [each]) => divisorOf(divisor, each), 0) / bottom) * (isExact ? 1 : least);
}
