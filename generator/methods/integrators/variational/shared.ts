// What the variational integrators share.
import { z } from "zod";
import { gradient } from "../../../calculus/gradient.js";
import { invariantForm } from "../../../calculus/structure.js";
import { add, addAll, multiply } from "../../../graph/arithmetic.js";
import { constant, isStatic, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { halves, plus, powerSeries, scaled, zerosLike, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import type { Workbench } from "../../workbench.js";
import { QUADRATURES, ruleOfOrder, type Quadrature, type Rule } from "../quadrature.js";
import { orderOption, type Stepping } from "../stepping.js";

export const TAYLOR_OPTIONS = z.object({
  order: orderOption(1, 24).optional(),
  degree: orderOption(0, 23).optional(),
  quadrature: z.enum(QUADRATURES).default("gauss"),
});

export interface Accuracy {
  readonly degree: number;
  readonly rule: Rule;
  readonly order: number;
  readonly variant: string;
}

/**
 * `order` chooses the quadrature rule, and the degree unless that is given. `orderOf` is the order that a degree allows,
 * and `least` the lowest degree.
 */
export function accuracyOf(
  options: { order?: number | undefined; degree?: number | undefined; quadrature: Quadrature },
  orderOf: (degree: number) => number,
  least = 0,
): Accuracy {
  const { quadrature } = options;
  const wanted =
    options.order ?? (options.degree !== undefined ? orderOf(options.degree) : /left|right/.test(quadrature) ? 1 : 4);
  let { degree = least } = options;
  while (options.degree === undefined && orderOf(degree) < wanted) degree++;
  const rule = ruleOfOrder(quadrature, wanted);
  return {
    degree,
    rule,
    order: Math.min(orderOf(degree), rule.order),
    variant: `degree ${degree} ${quadrature} ${rule.nodes.length}`,
  };
}

/** The momenta p.(A*q + a) of affine symmetries, by the discrete Noether theorem. */
export function keepsMomenta({ variables }: Dynamics): Stepping["keeps"] {
  const [, momenta] = halves(variables);
  return (invariant) =>
    /linear$/.test(invariantForm(invariant) ?? "") &&
    isStatic(replace([invariant], pairUp(momenta, zerosLike(momenta)))[0]!);
}

/** h*sum(b*f), for a function of the node, the time since the start and the time itself. */
export function integral(
  { problem, h }: Workbench<Dynamics>,
  rule: Rule,
  f: (node: number, span: Node, time: Node) => Node,
): Node {
  const samples = rule.nodes.map((node, place) => {
    const span = multiply(constant(node), h);
    return multiply(constant(rule.weights[place]!), f(node, span, add(problem.time, span)));
  });
  return multiply(h, addAll(samples));
}

/** The derivatives by each of some tuples, from one reverse sweep. */
export function slopesBy<Tuples extends readonly Tuple[]>(
  value: Node,
  ...tuples: Tuples
): { [Place in keyof Tuples]: Node[] } {
  const all = gradient(value, tuples.flat());
  return tuples.map(({ length }) => all.splice(0, length)) as never;
}

/** The Taylor series of a motion. `rows[k - 1]` has order k. */
export class Shot {
  private readonly rows: readonly Tuple[];

  constructor(rows: readonly Tuple[]) {
    this.rows = rows;
  }

  private half(side: 0 | 1, degree: number): Tuple[] {
    return this.rows.slice(0, degree).map((row) => halves(row)[side]);
  }

  /** The change of the coordinates over a time. */
  shift(span: Node, degree: number): Node[] {
    return powerSeries(span, this.half(0, degree), halves(this.rows[0]!)[0]);
  }

  /** The change of the momenta. */
  gain(span: Node, degree: number): Node[] {
    return powerSeries(span, this.half(1, degree), halves(this.rows[0]!)[1]);
  }

  velocity(span: Node, degree: number): Node[] {
    const [first, ...rest] = this.half(0, degree + 1).map((row, below) => scaled(constant(below + 1), row));
    return plus(first!, powerSeries(span, rest, first!));
  }
}
