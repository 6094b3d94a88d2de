import type { Optimization } from "../../spec/problem.js";
import { bregmanCloning, bregmanHtvi, bregmanSplitting, nesterov } from "../accelerated/bregman.js";
import { bregmanLgvi } from "../accelerated/lie-group.js";
import type { Method } from "../plan.js";
import { landing } from "../structured/landing.js";
import { invariantSubspace, svdNewton } from "../structured/spectra.js";
import { conjugateGradient } from "./conjugate-gradient.js";
import { gradientDescent } from "./gradient-descent.js";
import { levenbergMarquardt } from "./levenberg-marquardt.js";
import { dampedCg, dampedGradient, dampedNewton, newton } from "./newton.js";
import { bfgs, chartBfgs, lbfgs, subspace } from "./quasi-newton.js";
import { trustRegions } from "./trust-regions.js";

/** The methods for a cost alone. Each can serve inside another method. */
export const SOLVERS: readonly Method<Optimization>[] = [
  trustRegions,
  conjugateGradient,
  lbfgs,
  gradientDescent,
  subspace,
  bfgs,
  chartBfgs,
  newton,
  dampedNewton,
  dampedGradient,
  dampedCg,
  levenbergMarquardt,
  bregmanHtvi,
  bregmanSplitting,
  bregmanCloning,
  bregmanLgvi,
  nesterov,
  landing,
  invariantSubspace,
  svdNewton,
];
