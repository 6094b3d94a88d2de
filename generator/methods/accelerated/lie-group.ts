// Lee, Tao and Leok, Variational Symplectic Accelerated Optimization on Lie Groups.
import { z } from "zod";
import { symmetricEigen } from "../../../templates/runtime/algebra/eigen.js";
import { Matrix, Pool } from "../../../templates/runtime/algebra/matrix.js";
import { Evaluator } from "../../graph/evaluate.js";
import { constant, isArray } from "../../graph/node.js";
import type { Entry } from "../../spec/document.js";
import type { Optimization } from "../../spec/problem.js";
import { entry, positive } from "../../spec/schema.js";
import { code, list, object, type Code } from "../code.js";
import { manifoldsOf } from "../manifolds/placement.js";
import { optimizer, type Choices } from "../optimizers/plan.js";
import { BREGMAN_OPTIONS, gliding } from "./shared.js";
import { LIE_GROUP_ACCELERATION } from "../manifolds/sources.js";

const GROUPS = ["rotations", "orthogonal", "unitary", "rigid-motions"];

const OPTIONS = BREGMAN_OPTIONS.extend({
  variant: z.enum(["variable", "fixed", "splitting"]).default("variable"),
  lambda: positive.default(1),
  inertia: entry,
});

interface Inertia {
  readonly body: Code;
  readonly leastMoment: number;
}

/** A number serves rotations of any size. Those of space also take three moments, or a matrix. */
function readInertia(
  { bench: { problem }, request, options }: Choices<z.output<typeof OPTIONS>>,
  written?: Entry,
): Inertia {
  const node = written ? request.formula(written) : constant(1);
  const refusal = (reason: string): Error =>
    written!.error(reason, "Give a positive number, three positive moments, or a positive definite 3 by 3 matrix.");
  if (node.depends !== 0) throw refusal("The inertia can depend only on constants.");
  const given = new Evaluator().entries(node);
  if (!isArray(node)) {
    if (!(given[0]! > 0 && given[0]! < Infinity)) throw refusal("This inertia is not positive.");
    return {
      body: code`${options.variant === "splitting" ? code`exactBody` : code`evenBody`}(${given[0]!})`,
      leastMoment: given[0]!,
    };
  }
  if (node.shape.length > 2 || node.shape.some((extent) => extent !== constant(3)))
    throw refusal("This is no inertia.");
  const other = manifoldsOf(problem).find(
    ({ id, curvature }, place) =>
      curvature &&
      (id === "unitary" || problem.variables[place]!.shape[1] !== constant(id === "rigid-motions" ? 4 : 3)),
  );
  if (other)
    throw written!.error(`Unequal moments need rotations of space, and "${other.name}" is none.`, "Give one number.");
  const entries = Float64Array.from({ length: 9 }, (_, at) =>
    given.length === 9 ? given[at]! : at % 4 ? 0 : given[at / 4]!,
  );
  const leastMoment = symmetricEigen(new Matrix(new Pool(), entries.slice(), 3, 3, 1)).entries[0]!;
  if (!(leastMoment > 0) || entries.some((value, at) => value !== entries[(at % 3) * 3 + Math.floor(at / 3)]))
    throw refusal("This inertia is not symmetric and positive definite.");
  return { body: code`unevenBody(${list([...entries])})`, leastMoment };
}

export const bregmanLgvi = optimizer({
  id: "bregman-lgvi",
  summary: "Accelerated: the Bregman dynamics by a Lie group variational integrator, on free entries and rotations",
  source: LIE_GROUP_ACCELERATION,
  options: OPTIONS,
  objection(problem: Optimization) {
    const other = manifoldsOf(problem).find(({ id, curvature }) => curvature && !GROUPS.includes(id));
    return other && `"${other.name}" lies on ${other.id}, which is no group of rotations or translations`;
  },
  solving(choices) {
    const { p, C, lambda, startTime, variant, inertia } = choices.options;
    choices.refuse(["retraction", "transport"], "bregman-lgvi, which moves by the group's own product");
    const rotates = manifoldsOf(choices.bench.problem).some(({ curvature }) => curvature);
    if (!rotates) choices.refuse(["inertia"], "a problem with no rotation");
    const { body, leastMoment } = readInertia(choices, inertia);
    const glide = { variable: code`VariableLieGlide`, fixed: code`LieGlide`, splitting: code`SplitLieGlide` }[variant];
    const system = object({
      p,
      C,
      lambda,
      startTime,
      body: rotates ? body : undefined,
      agility: rotates ? Math.max(1, 2 / leastMoment) : 1,
    });
    const title = `${variant === "splitting" ? "A splitting" : "A Lie group variational integrator"} for the Bregman dynamics of order ${p}`;
    return gliding(
      choices,
      title +
        (variant === "variable" ? ".\nA given h is its first step, and its energy equation gives the others" : ""),
      code`new ${glide}(landscape, ${system})`,
    );
  },
});
