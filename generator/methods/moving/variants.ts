// The trackers whose Newton systems have closed solutions, each for one form of cost.
import { degree } from "../../calculus/structure.js";
import { Depends, type Node } from "../../graph/node.js";
import type { Optimization } from "../../spec/problem.js";
import { code } from "../code.js";
import { hessianProduct } from "../derivatives.js";
import { manifoldsOf } from "../manifolds/placement.js";
import { call } from "../optimizers/plan.js";
import { areOrthonormal, columnsOf, isLinearByColumn, unlessBilinear, unlessRayleigh } from "../structured/forms.js";
import type { Workbench } from "../workbench.js";
import { criticalPoints, type Tracked } from "./equations.js";
import { gradientRate } from "./rates.js";

interface FastVariant {
  /** Why it cannot take a real cost with no constraints. */
  objection(problem: Optimization): string | undefined;
  tracked(bench: Workbench<Optimization>, time: Node | undefined): Tracked;
  /** Set if its iterates lie beside the manifold. */
  readonly isBeside?: boolean;
}

function decomposition(name: string): FastVariant["tracked"] {
  return (bench, time) => ({ equation: call(name, code`landscape`, time && gradientRate(bench, time)) });
}

const isSquare = (variable: Node): boolean => variable.shape[0] === columnsOf(variable);

function isOneFrame(problem: Optimization): boolean {
  return problem.variables.length === 1 && areOrthonormal(problem)[0]! && manifoldsOf(problem)[0]!.id !== "grassmann";
}

function isOneFreeMatrix(problem: Optimization): boolean {
  const [{ id, equations }, [x, other]] = [manifoldsOf(problem)[0]!, problem.variables];
  return !other && id === "euclidean" && !equations && [1, 2].includes(x!.shape.length);
}

export const FAST_VARIANTS: Readonly<Record<string, FastVariant>> = {
  subspace: { objection: unlessRayleigh, tracked: decomposition("subspaceEquation") },
  eigenvectors: {
    objection: (problem) =>
      isOneFrame(problem) && problem.variables.every((x) => isSquare(x) && isLinearByColumn(problem, x, x))
        ? undefined
        : "it needs a cost of the form trace(X'*A*X*N), with a square orthogonal X and a diagonal N",
    tracked: decomposition("eigenvectorEquation"),
    isBeside: true,
  },
  "singular-vectors": {
    objection: (problem) =>
      unlessBilinear(problem) ??
      (problem.variables.some(isSquare)
        ? undefined
        : "it tracks all the singular vectors, so one variable must be square"),
    tracked: decomposition("singularVectorEquation"),
    isBeside: true,
  },
  polar: {
    objection: (problem) =>
      isOneFrame(problem) && degree(problem.cost, Depends.coordinate) === 1
        ? undefined
        : "it needs a cost of the form trace(Q'*M), where Q has orthonormal columns",
    tracked: decomposition("polarEquation"),
    isBeside: true,
  },
  "minor-components": {
    objection: (problem) =>
      isOneFreeMatrix(problem) && degree(problem.cost, Depends.coordinate) === 4
        ? undefined
        : "it needs a cost of the form trace(A*X*N*X')/2 + mu*norm(N - X'*X)^2/4, with a free X",
    tracked: (bench, time) =>
      criticalPoints(bench, time, (own) => code`minorComponentSolver(landscape, ${own.shared(hessianProduct)})`),
  },
};
