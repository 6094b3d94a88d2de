import { expect, it } from "vitest";
import { distance, doubts, flat, stateAt, verified } from "../../support.js";

/** One module for several tests, with its measured claims. */
export function measured(spec) {
  return verified({ derivatives: [], ...spec });
}

export function claimsOf({ checks }, name) {
  return checks.filter(({ subject }) => subject === name).map(({ claim }) => claim);
}

/** The independent answer: Runge and Kutta's classical method on equations that are written out by hand. */
export function reference(field, start, to, steps = 4000) {
  const h = to / steps;
  const along = (y, length, slope) => y.map((entry, i) => entry + length * slope[i]);
  let y = start;
  for (let step = 0; step < steps; step++) {
    const a = field(y, step * h);
    const b = field(along(y, h / 2, a), (step + 0.5) * h);
    const c = field(along(y, h / 2, b), (step + 0.5) * h);
    const d = field(along(y, h, c), (step + 1) * h);
    y = y.map((entry, i) => entry + (h / 6) * (a[i] + 2 * b[i] + 2 * c[i] + d[i]));
  }
  return y;
}

export const dot = (a, b) => flat(a).reduce((total, entry, i) => total + entry * b[i], 0);
export const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];

/** The largest entry of Y'*Y - I. */
export function orthonormalGap(Y, columns) {
  const column = (j) => [...Y].filter((_, at) => at % columns === j);
  const places = [...Array(columns).keys()];
  return Math.max(...places.flatMap((i) => places.map((j) => Math.abs(dot(column(i), column(j)) - Number(i === j)))));
}

/** A snapshot between two grid points, through JSON, goes on bit for bit. */
export function expectResuming(begin, h) {
  const options = { ...(h && { h }), onWarning: () => {} };
  const [whole, first] = [begin(options), begin(options)];
  first.step(11);
  first.advanceTo(first.t * (1 + 1e-3));
  const resumed = begin({ resume: JSON.parse(JSON.stringify(first.snapshot())), onWarning: () => {} });
  resumed.step(14);
  whole.step(25);
  expect([resumed.t, resumed.state]).toEqual([whole.t, whole.state]);
}

/** The error of the first entries of the state. */
export function errorAt(begin, { to, exact }, h) {
  return distance(flat(stateAt(begin, to, { h, onWarning: () => {} })).slice(0, exact.length), exact);
}

/** All its claims pass, it has the order against the answer at `to`, and a snapshot resumes bit for bit. */
export function expectConformance(built, name, order, answer) {
  const [begin, { h }] = [built.module[name], answer];
  expect(doubts({ checks: built.checks.filter(({ subject }) => subject === name) })).toEqual([]);
  expect(claimsOf(built, name)).toContain(`has order ${order}`);
  const slope = Math.log2(errorAt(begin, answer, h) / errorAt(begin, answer, h / 2));
  expect(slope).toBeGreaterThan(order - 0.3);
  expect(slope).toBeLessThan(order + 1.1);
  expectResuming(begin, h);
}

/** One module from a table of names to [method, order], and a test of each against the answer. */
export function conforming(spec, table, answer) {
  const methods = Object.fromEntries(Object.entries(table).map(([name, [entry]]) => [name, entry]));
  const built = measured({ ...spec, methods });
  it.each(Object.entries(table))("%s conforms", (name, [, order, h = answer.h]) =>
    expectConformance(built, name, order, { ...answer, h }),
  );
  return built;
}

/** The largest value of `measure` at 100 times in 100,000 steps. */
export function worstOverLongRun(run, measure) {
  return Math.max(...Array.from({ length: 100 }, () => (run.step(1000), measure(run.state, run))));
}
