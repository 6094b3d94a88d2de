// Constants are folded into the graph, but a reader wants G, not 2.959e-4 and its multiples.
import { SpecError } from "../spec/errors.js";
import { plainOf, type Plain } from "../spec/plain.js";
import type { Problem } from "../spec/problem.js";
import { readSpec } from "../spec/read.js";

/** The same problem with parameters for its constants, but for whole numbers and lists. Or itself, where that fails. */
export function withNamedConstants<Kind extends Problem>(problem: Kind): Kind {
  const { constants, parameters, run, methods, ...rest } = plainOf(problem.root) as Record<
    string,
    Record<string, Plain>
  >;
  const all = Object.entries(constants ?? {});
  const named = all.filter(([, value]) => typeof value === "string" && !/^-?\d{1,3}$|^\[/.test(value));
  if (named.length === 0) return problem;
  const spec = {
    ...rest,
    constants: Object.fromEntries(all.filter((each) => !named.includes(each))),
    parameters: { ...parameters, ...Object.fromEntries(named) },
  };
  try {
    return readSpec(JSON.stringify(spec), problem.name) as Kind;
  } catch (error) {
    if (error instanceof SpecError) return problem;
    throw error;
  }
}
