// The Legendre transform, from a Lagrangian to a Hamiltonian or back.
import { multiply, subtract } from "../graph/arithmetic.js";
import { opposite, read } from "../graph/arrays.js";
import { inputsUsedBy, rootOf } from "../graph/implicit.js";
import { constant, Depends, input, isStatic, type Node } from "../graph/node.js";
import { pairUp, replace } from "../graph/rewrite.js";
import { dot, flatten, lengthOf, minus, placeholders, unflatten, zerosLike, type Tuple } from "../graph/tuples.js";
import { directionalDerivatives } from "./forward.js";
import type { Jacobian } from "./jacobian.js";
import { degree } from "./structure.js";

export interface Conjugate {
  /** The x at which dF/dx = y. */
  readonly solution: Node[];
  /** x.y - F(x) there. */
  readonly value: Node;
}

/** The x that solves slopes(x) = y, found by Newton's method where it is evaluated. */
function byNewton(slopes: Tuple, hessian: Jacobian, x: Tuple, y: Tuple): Node[] {
  const residual = minus(slopes, y);
  const knowns = inputsUsedBy(residual).filter((node) => !isStatic(node) && !x.includes(node));
  const changes = placeholders("change", knowns);
  const vector = (name: string, like: Tuple): Node => input(name, Depends.other, { shape: [lengthOf(like)] });
  const [known, unknown, knownChange] = [vector("known", knowns), vector("guess", x), vector("knownChange", knowns)];
  const parts = (flat: Node, like: Tuple): Node[] => unflatten(like, [flat], (place) => read(flat, [place]));
  const formals = pairUp(
    [...knowns, ...x, ...changes],
    [...parts(known, knowns), ...parts(unknown, x), ...parts(knownChange, knowns)],
  );
  const response = hessian.solve(directionalDerivatives(residual, pairUp(knowns, changes))).map(opposite);
  const [own, correction, change] = replace([residual, hessian.solve(residual), response].map(flatten), formals) as [
    Node,
    Node,
    Node,
  ];
  return parts(rootOf({ known, unknown, knownChange, residual: own, correction, change }, flatten(knowns)), x);
}

/** `x` are the inputs of F that depend as momenta do, `slopes` is dF/dx, and `hessian` its Jacobian. */
export function conjugate(F: Node, slopes: Tuple, hessian: Jacobian, x: Tuple, y: Tuple): Conjugate {
  if (slopes.some((slope) => degree(slope, Depends.momentum) > 1)) {
    const solution = byNewton(slopes, hessian, x, y);
    return { solution, value: subtract(dot(solution, y), replace([F], pairUp(x, solution))[0]!) };
  }
  // F = F0 + a.x + x.M*x/2 has the conjugate (y - a).(M\(y - a))/2 - F0.
  const atRest = pairUp(x, zerosLike(x));
  const excess = minus(y, replace(slopes, atRest));
  const solution = replace(hessian.solve(excess), atRest);
  return { solution, value: subtract(multiply(constant(0.5), dot(excess, solution)), replace([F], atRest)[0]!) };
}
