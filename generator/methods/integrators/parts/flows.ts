// The exact flow of a part of a field, where it has one in closed form.
import { dependents, directionalDerivatives } from "../../../calculus/forward.js";
import { gradient } from "../../../calculus/gradient.js";
import { vanishes } from "../../../calculus/identities.js";
import { add, addAll, multiply, negate, square } from "../../../graph/arithmetic.js";
import { array, isZero, read, tabulate, tabulateTerms } from "../../../graph/arrays.js";
import { normalize } from "../../../graph/indices.js";
import { matrixProduct } from "../../../graph/matrices.js";
import { constant, isConstant, isStatic, ONE, reachable, ZERO, type Node } from "../../../graph/node.js";
import { OPERATIONS } from "../../../graph/operations.js";
import { pairUp } from "../../../graph/rewrite.js";
import { matrixFunction } from "../../../graph/routines.js";
import { dot, flatten, lengthOf, placeholders, scaled, unflatten, zipEntries } from "../../../graph/tuples.js";
import type { Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import { entriesOf, filledWith, imagesOfAxes, unitAt } from "../../../graph/linear.js";
import { meanGrowth, stumpff } from "../stumpff.js";

/** Its formulas hold the time fixed. */
export interface Flow {
  readonly kind: "straight" | "exponential" | "rotation" | "linear";
  readonly rates: Tuple;
  /** The change of the state over a time. */
  change(length: Node): Tuple;
  /** Set if most of the work depends on the length alone: that work, and the change that follows from it. */
  readonly tuned?: { matrix(length: Node): Node; change(matrix: Node): Tuple } | undefined;
}

/** Up to this many entries, a Jacobian is looked at entry by entry. */
const MOST_LISTED = 12;

/** A drift or a kick: the rates do not change along it. */
export function straightFlow(rates: Tuple): Flow {
  return { kind: "straight", rates, change: (length) => scaled(length, rates) };
}

/** For y''' = -squares.*y', with squared frequencies that do not change along it. `bends` is y''. */
export function rotationFlow(rates: Tuple, bends: Tuple, squares: Tuple): Flow {
  const change = (length: Node): Tuple =>
    zipEntries([rates, bends, squares], (rate, bend, own) => {
      const x = multiply(square(length), own);
      return multiply(length, add(multiply(stumpff(1, x), rate), multiply(multiply(length, stumpff(2, x)), bend)));
    });
  return { kind: "rotation", rates, change };
}

/** Guesses at the diagonal of the Jacobian, and at minus that of its square, which the caller must confirm. */
function guesses(
  { variables, poisson }: Dynamics,
  times: (direction: Tuple) => Tuple,
  rates: Tuple,
  energy?: Node,
): { growths(): Tuple; squares: (() => Tuple)[] } {
  const count = lengthOf(variables);
  const axes = isConstant(count) && count.value <= MOST_LISTED ? [...Array(count.value).keys()] : undefined;
  const diagonalOf = (map: typeof times): Node[] =>
    axes!.map((j) => entriesOf(map(unitAt(variables, constant(j))))[j]!);
  const onesOn = (isChosen: (place: number) => boolean): Tuple =>
    filledWith(variables, (place) => (isChosen(place) ? ONE : ZERO));
  const growths = (): Tuple => {
    if (!axes) return variables.map((_, own) => times(onesOn((place) => place === own))[own]!);
    const diagonal = flatten(diagonalOf(times));
    return unflatten(variables, [diagonal], (place) => read(diagonal, [place]));
  };
  const ofBodies = (): Tuple => {
    const turns = poisson!.bodies!.map((body) => ({ ...body, speed: gradient(energy!, [body.momentum]) }));
    return filledWith(variables, (place) => {
      const turn = turns.find(({ momentum, attitude }) => [momentum, attitude].includes(variables[place]));
      return turn ? dot(turn.speed, turn.speed) : ZERO;
    });
  };
  const ofOscillators = (): Tuple => zipEntries([times(times(onesOn((place) => !isZero(rates[place]!))))], negate);
  const ofOnePlane = (): Tuple => {
    const trace = addAll(diagonalOf((direction) => times(times(direction))));
    return filledWith(variables, () => multiply(constant(-0.5), trace));
  };
  return {
    growths,
    squares: [...(poisson?.bodies && energy ? [ofBodies] : []), ofOscillators, ...(axes ? [ofOnePlane] : [])],
  };
}

/** For rates that are affine in the variables that move. The change is the integral of expm(s*J) times the rates. */
function linearFlow(variables: Tuple, rates: Tuple): Flow | undefined {
  const moves = (_: Node, place: number): boolean => !isZero(rates[place]!);
  const [moving, own] = [variables.filter(moves), rates.filter(moves)];
  const probe = pairUp(moving, placeholders("probe", moving));
  if (!vanishes(directionalDerivatives(directionalDerivatives(own, probe), probe))) return undefined;
  const transposed = imagesOfAxes(moving, (axis) => directionalDerivatives(own, pairUp(moving, axis)));
  const n = lengthOf(moving);
  const beyond = (at: Node): Node => normalize(add(at, n));
  const matrix = (length: Node): Node => {
    const corner = tabulateTerms([n, n], [], (at) => multiply(length, read(transposed, at)));
    const side = tabulateTerms([n], [], () => length).map((term) => ({
      ...term,
      position: [term.position[0]!, beyond(term.position[0]!)],
    }));
    const exponential = matrixFunction("expm", array([beyond(n), beyond(n)], [...corner, ...side]), 1);
    return tabulate([n, n], [exponential], ([i, j]) => read(exponential, [i!, beyond(j!)]));
  };
  const changeBy = (integral: Node): Tuple => {
    const product = matrixProduct(flatten(own), integral);
    const changes = pairUp(
      moving,
      unflatten(moving, [product], (place) => read(product, [place])),
    );
    return variables.map((variable, place) => changes.get(variable) ?? rates[place]!);
  };
  const tuned = isStatic(transposed) ? { matrix, change: changeBy } : undefined;
  return { kind: "linear", rates, change: (length) => changeBy(matrix(length)), tuned };
}

/** `energy` is the part's Hamiltonian, if it has one. */
export function exactFlow(problem: Dynamics, rates: Tuple, energy?: Node): Flow | undefined {
  const { variables } = problem;
  const along = (formulas: Tuple, direction = rates): Node[] =>
    directionalDerivatives(formulas, pairUp(variables, direction));
  const nodes = reachable(rates);
  const active = dependents(
    nodes,
    variables.filter((_, place) => !isZero(rates[place]!)),
  );
  if (!rates.some((rate) => active.has(rate))) return straightFlow(rates);
  // Samples may all lie on one side of a corner.
  if (nodes.some((node) => active.has(node) && OPERATIONS.get(node.op)?.kinked)) return undefined;
  const bends = along(rates);
  if (vanishes(bends)) return straightFlow(rates);

  const isMultiple = (values: Tuple, sign: number, factors: Tuple): boolean =>
    vanishes(
      zipEntries([values, factors, rates], (value, factor, rate) =>
        add(value, multiply(constant(-sign), multiply(factor, rate))),
      ),
    ) && vanishes(zipEntries([along(factors), rates], multiply));
  const { growths, squares } = guesses(problem, (direction) => along(rates, direction), rates, energy);
  const growth = growths();
  if (isMultiple(bends, 1, growth)) {
    const change = (length: Node): Tuple =>
      zipEntries([rates, growth], (rate, own) => multiply(multiply(length, meanGrowth(multiply(length, own))), rate));
    return { kind: "exponential", rates, change };
  }
  const jerks = along(bends);
  for (const guess of squares) {
    const own = guess();
    if (isMultiple(jerks, -1, own)) return rotationFlow(rates, bends, own);
  }
  return linearFlow(variables, rates);
}
