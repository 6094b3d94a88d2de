// The point with the least weighted sum of squared distances to some others, by descent from the heaviest of them.
import type { MeanOptions } from "../api/geometry.js";
import { isList, readNumber } from "../arguments.js";
import type { Point, StateInput } from "../declared.js";
import { addScaled } from "../vectors.js";
import { projectedBlend, stepFrom, velocityTo, type Geodesics } from "./functions.js";
import type { Placed } from "./geometry.js";
import { controlFor, ITERATION_KEYS, Query } from "./query.js";

function readWeights(weights: ArrayLike<number>, count: number): number[] {
  if (!isList(weights) || weights.length !== count)
    throw new RangeError(`weights must be an array of ${count} numbers, one for each point.`);
  const all = Array.from(weights, (weight, i) =>
    readNumber(`weights[${i}]`, weight, "a finite number from 0 up", (value) => value >= 0),
  );
  const total = readNumber(
    "The sum of the weights",
    all.reduce((sum, weight) => sum + weight),
    "above 0",
    (value) => value > 0,
  );
  return all.map((weight) => weight / total);
}

export function meanPoint(
  model: Placed,
  geodesics: Geodesics,
  given: readonly StateInput[],
  settings: MeanOptions | ArrayLike<number> = {},
): Point {
  if (!Array.isArray(given) || given.length === 0) throw new TypeError("points must be an array of one point or more.");
  const options = (isList(settings) ? { weights: settings } : settings) as MeanOptions;
  const query = new Query(model, { "points[0]": given[0] }, options, [
    ...ITERATION_KEYS,
    "projected",
    "weights",
    "step",
  ]);
  const { geometry } = query;
  const points = given.map((point, i) => query.point(`points[${i}]`, point));
  const weights = readWeights(options.weights ?? points.map(() => 1), points.length);
  if (options.projected) return projectedBlend(query, points, weights);

  /** The mean of the logarithms is the direction of steepest descent. */
  const survey = (x: Float64Array): { x: Float64Array; pull: Float64Array; spread: number } => {
    const pull = query.blank();
    let spread = 0;
    points.forEach((point, i) => {
      if (weights[i] === 0) return;
      const v = velocityTo(query, geodesics.logarithms, x, point, {});
      addScaled(pull, pull, weights[i]!, v);
      spread += weights[i]! * geometry.inner(x, v, v);
    });
    return { x, pull, spread };
  };
  const continues = controlFor("The mean", options);
  let here = survey(points[weights.reduce((best, weight, i) => (weight > weights[best]! ? i : best), 0)]!);
  let step = readNumber("step", options.step ?? 1, "a number above 0", (value) => value > 0);
  for (let rounds = 0; ; rounds++) {
    const length = geometry.norm(here.x, here.pull);
    const y = stepFrom(
      query,
      geodesics,
      here.x,
      here.pull.map((entry) => step * entry),
    );
    if (!continues(rounds, length && length / (Math.sqrt(here.spread) + geometry.reach(here.x) / 8)))
      return query.result(y);
    const next = survey(y);
    if (options.step !== undefined) here = next;
    else if (next.spread > here.spread * (1 + 1e-9)) step /= 2;
    else {
      // The change of the slope along the step gives the curvature, whose inverse is the next step.
      const slope = -geometry.inner(y, next.pull, velocityTo(query, geodesics.logarithms, y, here.x, {})) / step;
      const inverse = step / (1 - slope / length ** 2);
      [here, step] = [next, inverse > 0 ? Math.min(Math.max(inverse, step / 10), 4) : 1];
    }
  }
}
