// A preconditioner, written as a formula of the variables and of `direction`.
import { directionalDerivatives } from "../../calculus/forward.js";
import { sameNodes } from "../../graph/indices.js";
import { reachable, type Node } from "../../graph/node.js";
import { placeholders } from "../../graph/tuples.js";
import type { Entry } from "../../spec/document.js";
import { chooseFrom } from "../../spec/errors.js";
import { describeShape } from "../../spec/values.js";
import { code, type Code } from "../code.js";
import { directionBlock, linearMap } from "../derivatives.js";
import type { Choices } from "./plan.js";

/** The entry of each variable, if it has one. */
function entriesByVariable(entry: Entry, names: readonly string[]): (Entry | undefined)[] {
  if (!entry.isMap) {
    if (names.length === 1) return [entry];
    throw entry.error(
      "With several variables, each has a preconditioner of its own.",
      `Write them under their names, as in { ${names[0]}: 2*direction }.`,
    );
  }
  for (const [name, { key }] of entry.map())
    if (!names.includes(name)) throw key!.error(`"${name}" is not a variable.`, chooseFrom(name, names));
  return names.map((name) => entry.get(name));
}

function requireLinear(entry: Entry, formula: Node, direction: Node): void {
  const slope = directionalDerivatives([formula], new Map([[direction, placeholders("probe", [direction])[0]!]]));
  if (reachable([formula]).includes(direction) && !reachable(slope).includes(direction)) return;
  throw entry.error(
    'A preconditioner must be linear in "direction", the vector that it is applied to.',
    "Write it as solve(M, direction) or direction./d, for something near the Hessian.",
  );
}

/** The runtime's `Preconditioner`, as a formula of the landscape. */
export function preconditionerOf(
  { bench, request, options, preconditioner }: Choices<{ readonly preconditioner?: Entry | undefined }>,
  landscape: Code,
): Code | undefined {
  if (!options.preconditioner) return preconditioner;
  const { variables } = bench.problem;
  const names = variables.map(({ name }) => name!);
  const products = entriesByVariable(options.preconditioner, names).map((entry, place) => {
    const direction = bench.shared(directionBlock).parts[place]!;
    if (!entry) return direction;
    const formula = request.formula(entry, { values: new Map([["direction", direction]]), functions: new Map() });
    if (!sameNodes(formula.shape, direction.shape)) {
      const [found, wanted] = [describeShape(formula.shape), describeShape(direction.shape)];
      throw entry.error(`This is ${found}, and ${names[place]} is ${wanted}.`, "Make the two shapes agree.");
    }
    requireLinear(entry, formula, direction);
    return formula;
  });
  const kernels = ["preparePreconditioner", "precondition"] as const;
  return code`formulaPreconditioner(${landscape}, ${linearMap(bench, kernels, "the preconditioner", products)})`;
}
