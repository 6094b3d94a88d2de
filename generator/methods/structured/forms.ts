// The forms of cost that some methods are made for. The runtime confirms them at the real sizes and parameters.
import { gradient } from "../../calculus/gradient.js";
import { samplesOf } from "../../calculus/sample.js";
import { degree } from "../../calculus/structure.js";
import { multiply } from "../../graph/arithmetic.js";
import { read, tabulate } from "../../graph/arrays.js";
import { inputsUsedBy } from "../../graph/implicit.js";
import { matrixProduct } from "../../graph/matrices.js";
import { Depends, input, ONE, type Node } from "../../graph/node.js";
import { replace } from "../../graph/rewrite.js";
import { dot, flatten, minus } from "../../graph/tuples.js";
import type { Optimization } from "../../spec/problem.js";
import { manifoldsOf } from "../manifolds/placement.js";

/** The shape of a variable, without the axis of real and imaginary parts. */
function ownShape(variable: Node): readonly Node[] {
  return variable.shape.slice(0, variable.complex ? -1 : undefined);
}

export function columnsOf(variable: Node): Node {
  return ownShape(variable)[1] ?? ONE;
}

/** For each variable, whether it has orthonormal columns. */
export function areOrthonormal(problem: Optimization): boolean[] {
  return manifoldsOf(problem).map(
    ({ id }, place) =>
      ["stiefel", "grassmann", "orthogonal", "rotations", "unitary"].includes(id) ||
      (id === "sphere" && columnsOf(problem.variables[place]!) === ONE),
  );
}

/** Whether two formulas differ at some seeded values of their inputs. */
function differAtSamples(a: Node, b: Node): boolean {
  const gap = minus([a], [b]);
  return samplesOf(flatten([dot(gap, gap), dot([a], [a])])).some(([miss, size]) => miss! > 1e-18 * size!);
}

function withScaledColumns(a: Node, factors: Node, hasColumns: boolean): Node {
  return tabulate(a.shape, [a, factors], (at) => multiply(read(a, at), read(factors, hasColumns ? [at[1]!] : [])));
}

/** Whether each column of the gradient by `output` is linear in that column of `source`, and uses no other variable. */
export function isLinearByColumn({ cost, variables }: Optimization, source: Node, output: Node): boolean {
  if (degree(cost, Depends.coordinate) !== 2) return false;
  const slope = gradient(cost, [output])[0]!;
  if (inputsUsedBy([slope]).some((node) => node !== source && variables.includes(node))) return false;
  const hasColumns = ownShape(source).length > 1;
  const factors = input("factors", Depends.other, { shape: hasColumns ? [columnsOf(source)] : [] });
  const [scaled] = replace([slope], new Map([[source, withScaledColumns(source, factors, hasColumns)]]));
  return !differAtSamples(scaled!, withScaledColumns(slope, factors, hasColumns));
}

/** Why the cost is not trace(X'*A*X) on real subspaces, if it is not. */
export function unlessRayleigh(problem: Optimization): string | undefined {
  const [x, ...others] = problem.variables as [Node, ...Node[]];
  const isSubspace =
    manifoldsOf(problem)[0]!.id === "grassmann" || (areOrthonormal(problem)[0] && columnsOf(x) === ONE);
  if (others.length > 0 || !isSubspace || x.complex)
    return "it needs one real variable, on grassmann or a vector on sphere";
  const reason = "it needs a cost of the form trace(X'*A*X)";
  if (!isLinearByColumn(problem, x, x)) return reason;
  if (x.shape.length < 2) return undefined;
  const [slope, turn] = [
    gradient(problem.cost, [x])[0]!,
    input("turn", Depends.other, { shape: [x.shape[1]!, x.shape[1]!] }),
  ];
  const [turned] = replace([slope], new Map([[x, matrixProduct(x, turn)]]));
  return differAtSamples(turned!, matrixProduct(slope, turn)) ? reason : undefined;
}

/** Why the cost is not that of singular vectors, if it is not. */
export function unlessBilinear(problem: Optimization): string | undefined {
  const [u, v] = problem.variables as [Node, Node];
  const isPair = problem.variables.length === 2 && areOrthonormal(problem).every(Boolean);
  if (!isPair || manifoldsOf(problem).some(({ id }) => id === "grassmann"))
    return "it needs two variables with orthonormal columns";
  const areAlike =
    u.complex === v.complex && ownShape(u).length === ownShape(v).length && columnsOf(u) === columnsOf(v);
  return areAlike && isLinearByColumn(problem, v, u) && isLinearByColumn(problem, u, v)
    ? undefined
    : "it needs a cost of the form trace(U'*A*V*N), with a diagonal N";
}
