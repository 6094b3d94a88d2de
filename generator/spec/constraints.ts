// Comparisons to quantities that must be zero, or at most zero.
import { subtract } from "../graph/arithmetic.js";
import type { Node } from "../graph/node.js";
import type { Syntax } from "../syntax/parse.js";
import type { Entry } from "./document.js";
import type { Constraint } from "./problem.js";
import type { Reader } from "./reader.js";
import { located } from "./scope.js";
import { toParts, type Value } from "./value.js";
import { broadcastLinear } from "./values.js";

const RELATIONS = ["==", "<=", ">="];

/** A chain such as `0 <= x <= 1` gives one constraint for each link, and a complex equation one for each part. */
function readConstraint({ scope, bounds }: Reader, entry: Entry): Constraint[] {
  const syntax = typeof entry.content === "string" ? scope.parse(entry) : undefined;
  if (syntax?.kind !== "chain" || !/^[<>=!]/.test(syntax.links[0]!.operator.text))
    throw entry.error("A constraint is one comparison.", 'Write it as "a == b", "a <= b" or "a >= b".');
  const sides = [syntax.first, ...syntax.links.map(({ operand }) => operand)];
  const valueOf = (side: Syntax): Value => scope.part(entry, side, bounds);
  return syntax.links.flatMap(({ operator }, place) => {
    if (!RELATIONS.includes(operator.text))
      throw entry.error(`A constraint cannot use ${operator.text}.`, "Use ==, <= or >=.", operator);
    const written = sides.slice(place, place + 2) as [Syntax, Syntax];
    const [lesser, greater] = (operator.text === ">=" ? written.toReversed() : written).map(valueOf) as [Value, Value];
    const difference = located(entry, () => broadcastLinear(operator.text, [lesser, greater], subtract));
    const isEquation = operator.text === "==";
    if (difference.imaginary && !isEquation)
      throw entry.error("Complex values have no order.", "Compare real(...), imag(...) or abs(...).", operator);
    const text = entry.spelling({ start: written[0].start, end: written[1].end });
    const parts: readonly Node[] = difference.imaginary ? toParts(difference) : [difference.node];
    return parts.map((value) => ({ entry, text, isEquation, value }));
  });
}

export function readConstraints(reader: Reader, section: Entry | undefined): Constraint[] {
  if (!section) return [];
  return (section.isList ? section.list() : [section]).flatMap((entry) => readConstraint(reader, entry));
}
