// The step of a generating function that the spec itself gives.
import { z } from "zod";
import { add, negate, subtract } from "../../../graph/arithmetic.js";
import { opposite } from "../../../graph/arrays.js";
import { Depends, input, isArray, reachable, type Node } from "../../../graph/node.js";
import { pairUp, replace, rewrite } from "../../../graph/rewrite.js";
import { dot, halves, minus, placeholders, plus, scaled, type Tuple } from "../../../graph/tuples.js";
import { Entry } from "../../../spec/document.js";
import type { Dynamics, MethodRequest, OwnNames } from "../../../spec/problem.js";
import { flag } from "../../../spec/schema.js";
import type { Workbench } from "../../workbench.js";
import { collected, fromScheme, unknownsOf, type Scheme } from "../scheme.js";
import { needsHamiltonian, ofForms, orderOption, stepMethod } from "../stepping.js";
import { lagrangianObjection, lagrangianOf } from "./lagrangian.js";
import { slopesBy } from "./shared.js";
import { inSection } from "../sources.js";

const TYPES = ["lagrangian", "right", "left"] as const;
type Type = (typeof TYPES)[number];

/** The half of the state that each type takes at the start and at the end: 0 for coordinates, 1 for momenta. */
const SIDES = { lagrangian: [0, 0], right: [0, 1], left: [1, 0] } as const;

type Formula = (start: Tuple, end: Tuple, time: Node, h: Node) => Node;

/** (a + d) - a = d, so that a short step keeps its digits. */
function withoutCancellation(node: Node): Node {
  const [a, b] = node.args as [Node, Node];
  const rest = (total: Node, part: Node): Node | undefined =>
    total.op === "add" && total.args.includes(part) ? total.args[1 - total.args.indexOf(part)] : undefined;
  return node.op !== "subtract" ? node : (rest(a, b) ?? (rest(b, a) && negate(rest(b, a)!)) ?? node);
}

function readFunction(problem: Dynamics, request: MethodRequest, written: Entry, type: Type): Formula {
  const { variables, time, hamiltonian, mechanics } = problem;
  const [start, end] = SIDES[type].map((side, at) =>
    halves(variables)[side].map(({ name, shape }) => input(`${name}${at}`, Depends.other, { shape })),
  ) as [Node[], Node[]];
  const h = input("h", Depends.other);
  const timed = (formals: Tuple, value: Node): Tuple => (value.depends & Depends.time ? [...formals, time] : formals);
  const functions: [string, Tuple, Node][] = [["H", variables, hamiltonian!]];
  if (mechanics) functions.push(["L", [...halves(variables)[0], ...mechanics.velocities], mechanics.lagrangian]);
  const own: OwnNames = {
    values: new Map([...start, ...end, h].map((node) => [node.name!, node])),
    functions: new Map(functions.map(([name, formals, value]) => [name, { formals: timed(formals, value), value }])),
  };
  const value = request.formula(written, own);
  const stray = reachable([value]).find((node) => variables.includes(node) || problem.derived.has(node));
  if (stray || isArray(value)) {
    const remedy = `Write one number in terms of ${[...own.values.keys()].slice(0, 12).join(", ")} and the time t of the start.`;
    throw written.error(
      stray ? `"${stray.name}" stands for no end of the step.` : "A generating function must be a scalar.",
      remedy,
    );
  }
  return (first, last, at, step) =>
    rewrite(
      replace([value], pairUp([...start, ...end, time, h], [...first, ...last, at, step])),
      withoutCancellation,
    )[0]!;
}

function ownScheme(bench: Workbench<Dynamics>, type: Type, formula: Formula, text: string): Scheme {
  const {
    problem: { variables, time },
    h,
  } = bench;
  const [q, p] = halves(variables);
  const [own, like] = [halves(variables)[SIDES[type][0]], halves(variables)[SIDES[type][1]]];
  const moves = placeholders("move", like);
  const value = formula(own, plus(like, moves), time, h);
  const [byStart, byEnd] = slopesBy(value, own, moves);
  /** The function holds q.p, whose derivatives cancel the state. */
  const less = (a: Tuple, b: Tuple): Node[] => minus(a, b).map((part) => collected(part, [...variables, ...moves]));
  const scheme = (improved: Tuple, change: Tuple, action: () => Node): Scheme => ({
    summary: `It comes from the ${type === "lagrangian" ? "discrete Lagrangian" : `${type} discrete Hamiltonian`} ${text}.`,
    unknowns: unknownsOf(moves, improved, like),
    change,
    action,
  });
  if (type === "right") {
    // p0 = dH/dq0, q1 = dH/dp1
    const [shift, kick] = [less(byEnd, q), less(plus(p, moves), byStart)];
    return scheme(kick, [...shift, ...kick], () => subtract(dot(plus(p, moves), plus(q, shift)), value));
  }
  if (type === "left") {
    // q0 = -dH/dp0, p1 = -dH/dq1
    const shift = less(plus(q, moves), byStart.map(opposite));
    return scheme(shift, [...shift, ...less(byEnd.map(opposite), p)], () => negate(add(dot(p, q), value)));
  }
  // With q1 - q0 held, dL/dq0 = p1 - p0; and dL/dq1 = p1.
  const correction = bench.shared(lagrangianOf).inverseMass(scaled(h, minus(plus(p, byStart), byEnd)));
  return scheme(plus(moves, correction), [...moves, ...byStart], () => value);
}

export const ownFunction = stepMethod({
  id: "generating-function",
  summary: "The step of your own discrete Lagrangian, or right or left discrete Hamiltonian",
  source: inSection("VI.5"),
  options: z.object({
    type: z.enum(TYPES),
    function: z.instanceof(Entry),
    order: orderOption(1, 64).default(1),
    symmetric: flag.default(false),
  }),
  objection: needsHamiltonian,
  stepping(problem, { type, function: written, order, symmetric }, request) {
    const reason = type === "lagrangian" && lagrangianObjection(problem);
    if (reason)
      throw request.entry
        .get("type")!
        .error(`A discrete Lagrangian does not fit: ${reason}.`, "Give a right or a left discrete Hamiltonian.");
    const [formula, text] = [readFunction(problem, request, written, type), written.spelling()];
    // The adjoint is the function of the step backward, with its sign changed.
    const backward: Formula = (start, end, time, h) => negate(formula(end, start, add(time, h), negate(h)));
    const opposed = type === "lagrangian" ? type : type === "right" ? "left" : "right";
    return {
      ...fromScheme(
        (bench) => ownScheme(bench, type, formula, text),
        (bench) => ownScheme(bench, opposed, backward, `that is adjoint to ${text}`),
      ),
      title: "The step of the spec's own generating function",
      variant: type,
      order,
      symplectic: true,
      symmetric,
      againstPoincare: "the function is written for the problem itself",
      keeps: ofForms(),
    };
  },
});
