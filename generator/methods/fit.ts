import { chooseFrom } from "../spec/errors.js";
import type { MethodRequest, Problem } from "../spec/problem.js";
import type { Method } from "./plan.js";

/** The reason why the method cannot take the problem, or undefined if it can. */
export function objectionOf<Kind extends Problem>(
  method: Method<Kind>,
  problem: Kind,
  request?: MethodRequest,
): string | undefined {
  if (problem.constraints.length > 0 && !method.takesConstraints) return "it would ignore the constraints";
  return method.objection?.(problem, request);
}

/** Refuses a request that is not for one of the methods, or for one that does not fit. */
export function requireFit<Kind extends Problem>(
  problem: Kind,
  request: MethodRequest,
  methods: readonly Method<Kind>[],
  otherReason?: string,
): void {
  const { id, entry } = request;
  const place = (entry.isMap && entry.get("method")) || entry;
  const method = methods.find((each) => each.id === id);
  if (!method && !otherReason)
    throw place.error(
      `The method "${id}" is not known.`,
      chooseFrom(
        id,
        methods.map((each) => each.id),
      ),
    );
  const reason = method ? objectionOf(method, problem, request) : otherReason;
  if (reason === undefined) return;
  const fitting = methods.filter((other) => !objectionOf(other, problem)).map((other) => other.id);
  throw place.error(
    `${id} does not fit: ${reason}.`,
    fitting.length > 0
      ? `These fit: ${fitting.join(", ")}.`
      : 'No method fits; "cotangent methods" gives each one\'s reason.',
  );
}
