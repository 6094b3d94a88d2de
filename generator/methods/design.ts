// A problem to the design of its module.
import { isGeometry, type MethodRequest, type Problem } from "../spec/problem.js";
import { located } from "../spec/scope.js";
import { isName } from "../syntax/tokens.js";
import { checkFit, INTEGRATORS, OPTIMIZERS } from "./catalogue.js";
import { chooseMethod } from "./choose.js";
import type { Entries } from "./code.js";
import { motionFunctions } from "./integrators/functions.js";
import { motionEntries } from "./model.js";
import { costFunctions } from "./optimizers/functions.js";
import { objectiveEntries } from "./optimizers/model.js";
import type { Export, Method, Plan } from "./plan.js";
import { Workbench } from "./workbench.js";

export interface Design {
  readonly bench: Workbench;
  readonly model: Entries;
  readonly plans: readonly Plan[];
  readonly functions: readonly Export[];
  /** Why the method was picked, if the spec names none. */
  readonly explanation: string | undefined;
}

/** Names of the module's types, and names that would change how it loads. */
const TAKEN_NAMES =
  `AcceleratedOptions ArrayInput Backend Batch BatchMember BatchOptions BlendOptions GeometryOptions IterationOptions MeanOptions Changes Crossing Integrator IntegratorOptions Invariants OptimizerOptions ParameterValues Path Point
  ProblemOptions Progress Result SampleTimes Sizes Snapshot State StateInput Status Fix Tracker TrackerOptions Indicators Station
  ConstrainedOptions ConstrainedProgress ConstrainedResult ContinuationOptions ContinuationResult then __proto__ __esModule`.split(
    /\s+/,
  );

function checkExportNames(requests: readonly MethodRequest[], functions: readonly Export[]): void {
  const taken = new Set([...TAKEN_NAMES, ...functions.map(({ name }) => name)]);
  for (const { exportName, entry } of requests) {
    const [place, remedy] = [entry.key ?? entry, 'Give it another name, as in "myMethod: { method: id }".'];
    if (!isName(exportName))
      throw place.error(`"${exportName}" cannot be the name of an export.`, `Use letters, digits and _. ${remedy}`);
    if (taken.has(exportName)) throw place.error(`The name "${exportName}" is taken in the module.`, remedy);
    taken.add(exportName);
  }
}

function designFor<Kind extends Problem>(
  problem: Kind,
  methods: readonly Method<Kind>[],
  modelOf: (bench: Workbench<Kind>) => Entries,
  functionsOf: (bench: Workbench<Kind>) => Export[],
): Design {
  const bench = new Workbench(problem);
  const choice = problem.methods || isGeometry(problem) ? undefined : chooseMethod(problem);
  const requests = problem.methods ?? (choice ? [choice.request] : []);
  const functions = functionsOf(bench);
  for (const request of requests) checkFit(problem, request);
  const plans = requests.map((request) =>
    located(request.entry, () => methods.find(({ id }) => id === request.id)!.plan(bench, request)),
  );
  checkExportNames(requests, [...functions, ...plans.flatMap(({ companions = [] }) => companions)]);
  // A method of the spec keeps its name, even if that is the name of another's batch.
  const isTaken = ({ name }: Export): boolean => requests.some(({ exportName }) => exportName === name);
  const kept = plans.map((plan) => (plan.batch && isTaken(plan.batch) ? { ...plan, batch: undefined } : plan));
  return { bench, model: modelOf(bench), plans: kept, functions, explanation: choice?.explanation };
}

export function designModule(problem: Problem): Design {
  if (problem.kind === "cost") return designFor(problem, OPTIMIZERS, objectiveEntries, costFunctions);
  return designFor(problem, INTEGRATORS, motionEntries, motionFunctions);
}
