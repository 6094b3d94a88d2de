// The functions of the geometry that a module exports.
import type { Optimization } from "../../spec/problem.js";
import { code, list, object, type Code } from "../code.js";
import type { Export } from "../plan.js";
import { movesOf } from "./moves.js";
import { manifoldsOf } from "./placement.js";

function exported(name: string, comment: string, formals: string, type: string, runtime: Code): Export {
  const names = formals.split(", ").map((formal) => /^\w+/.exec(formal)![0]);
  return {
    name,
    comment,
    signature: `(${formals}): ${type}`,
    body: () => code`${runtime}, ${code([names.join(", ")])})`,
  };
}

/** With a cost, just those that its checks need. */
export function geometryFunctions(problem: Optimization, withGeodesics = true): Export[] {
  const column = (key: "exponential" | "logarithm"): Code =>
    list(manifoldsOf(problem).map(({ curvature }) => curvature?.[key] ?? code`undefined`));
  const [retractions, logarithms, moves] = [column("exponential"), column("logarithm"), movesOf(problem)];
  const geodesics = object({ retractions, logarithms });
  const [step, ends, plain] = [
    "point: StateInput, tangent: StateInput",
    "from: StateInput, to: StateInput",
    "options?: GeometryOptions",
  ];
  const basic = [
    exported(
      "exp",
      "Where the geodesic from a point with a velocity is at time 1.",
      `${step}, ${plain}`,
      "Point",
      code`retractedPoint(model, ${object({ retractions })}`,
    ),
    exported(
      "project",
      "The tangent part of a vector at a point.",
      `point: StateInput, vector: StateInput, ${plain}`,
      "Point",
      code`projectedVector(model`,
    ),
    exported(
      "inner",
      "The metric's product of two tangent vectors at a point.",
      `point: StateInput, first: StateInput, second: StateInput, ${plain}`,
      "number",
      code`metricProduct(model`,
    ),
  ];
  const randomPoint = exported(
    "randomPoint",
    "A point that follows from the seed alone.",
    `seed: number = 1, ${plain}`,
    "Point",
    code`drawnPoint(model`,
  );
  if (!problem.isGeometry) return [...basic.slice(withGeodesics ? 0 : 1), randomPoint];
  return [
    basic[0]!,
    exported(
      "log",
      "The velocity of the geodesic from one point that reaches another at time 1.",
      `${ends}, options?: IterationOptions`,
      "Point",
      code`logarithmBetween(model, ${logarithms}`,
    ),
    exported(
      "dist",
      "The length of that geodesic.",
      `${ends}, options?: IterationOptions`,
      "number",
      code`distanceBetween(model, ${logarithms}`,
    ),
    exported(
      "interpolate",
      "The point at a share of the way along that geodesic.",
      `${ends}, share: number, options?: BlendOptions`,
      "Point",
      code`pointBetween(model, ${geodesics}`,
    ),
    exported(
      "mean",
      "The point with the least weighted sum of squared distances to some others. An array of options stands for the weights.",
      "points: readonly StateInput[], options?: MeanOptions | ArrayLike<number>",
      "Point",
      code`meanPoint(model, ${geodesics}`,
    ),
    exported(
      "retract",
      "Where the spec's retraction takes a step from a point.",
      `${step}, ${plain}`,
      "Point",
      code`retractedPoint(model, ${moves}`,
    ),
    exported(
      "transport",
      "A tangent vector at a point, taken by the spec's transport to where `retract` leads.",
      `${step}, vector: StateInput, ${plain}`,
      "Point",
      code`transportedVector(model, ${moves}`,
    ),
    ...basic.slice(1),
    randomPoint,
  ];
}
