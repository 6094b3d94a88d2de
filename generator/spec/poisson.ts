// Poisson systems y' = B(y)*grad H: from a spec's `structure`, or from coordinates on rotations.
import { directionalDerivatives } from "../calculus/forward.js";
import { gradient } from "../calculus/gradient.js";
import { vanishes, vanishing } from "../calculus/identities.js";
import { add, addAll } from "../graph/arithmetic.js";
import { opposite, read } from "../graph/arrays.js";
import { matrixProduct } from "../graph/matrices.js";
import { Depends, type Node } from "../graph/node.js";
import { pairUp } from "../graph/rewrite.js";
import { crossProduct, isTriple, rowsOf, timesHat } from "../graph/space.js";
import { dot, flatten, halves, lengthOf, minus, placeholders, plus, unflatten, type Tuple } from "../graph/tuples.js";
import type { Entry } from "./document.js";
import type { Equations } from "./lagrangian.js";
import { ANYTHING, type Reader } from "./reader.js";

/** A rigid body: its angular momentum in its own frame, and its attitude if the state has it. */
export interface Body {
  readonly momentum: Node;
  readonly attitude: Node | undefined;
}

export interface Poisson {
  /** B times a covector, such as a gradient. */
  times(covector: Tuple): Node[];
  /** Set for the structure of mechanics: all other variables are then coordinates with their canonical momenta. */
  readonly bodies: readonly Body[] | undefined;
}

/** q' = dH/dp and p' = -dH/dq; but for a rotation R' = R*hat(dH/dy) and y' = cross(y, dH/dy) + torque. */
export function mechanicalStructure(variables: Tuple, rotations: readonly Node[] = []): Poisson {
  const [coordinates, momenta] = halves(variables);
  return {
    bodies: rotations.map((attitude) => ({ attitude, momentum: momenta[coordinates.indexOf(attitude)]! })),
    times(covector) {
      const [slopes, speeds] = halves(covector);
      const rates = coordinates.map((coordinate, place) => {
        const [slope, speed] = [slopes[place]!, speeds[place]!];
        if (!rotations.includes(coordinate)) return [speed, opposite(slope)];
        const torques = rowsOf(coordinate).map((row, i) => [crossProduct(row, rowsOf(slope)[i]!)]);
        return [timesHat(coordinate, speed), ...plus([crossProduct(momenta[place]!, speed)], ...torques)];
      });
      return [0, 1].flatMap((side) => rates.map((pair) => pair[side]!));
    },
  };
}

export function poissonMotion(energy: Node, variables: Tuple, poisson: Poisson): Equations {
  const rates = poisson.times(gradient(energy, variables));
  return { variables, hamiltonian: undefined, energy, rates, poisson, mechanics: undefined, derived: new Map() };
}

/** B must be skew, and {{a, b}, c} + {{b, c}, a} + {{c, a}, b} = 0 for linear functions a, b and c. */
function checkBracket(entry: Entry, variables: Tuple, times: Poisson["times"]): void {
  const [a, b, c] = ["a", "b", "c"].map((label) => placeholders(label, variables)) as [Node[], Node[], Node[]];
  const otherwise = 'If the system is no Poisson system, write it under "field".';
  if (vanishing([add(dot(a, times(b)), dot(b, times(a)))]) === "fails")
    throw entry.error("The structure is not skew: B' must be -B.", `Check its signs. ${otherwise}`);
  const nested = (f: Tuple, g: Tuple, k: Tuple): Node =>
    directionalDerivatives([dot(f, times(g))], pairUp(variables, times(k)))[0]!;
  if (vanishing([addAll([nested(a, b, c), nested(b, c, a), nested(c, a, b)])]) === "fails") {
    throw entry.error(
      "The structure fails the Jacobi identity.",
      `Check its entries. A value on which the identity depends belongs under "constants". ${otherwise}`,
    );
  }
}

export function readStructure(reader: Reader, entry: Entry, variables: Tuple): Poisson {
  const matrix = reader.shaped(entry, [lengthOf(variables), lengthOf(variables)], ANYTHING);
  if (matrix.depends & Depends.time)
    throw entry.error("The structure cannot depend on the time.", 'Write such a system under "field".');
  const times = (covector: Tuple): Node[] => {
    const product = matrixProduct(matrix, flatten(covector));
    return unflatten(variables, [product], (place) => read(product, [place]));
  };
  checkBracket(entry, variables, times);
  const [momentum, probe] = [variables[0]!, placeholders("probe", variables)];
  const isBody =
    variables.length === 1 &&
    isTriple(momentum.shape) &&
    vanishes(minus(times(probe), [crossProduct(momentum, probe[0]!)]));
  return { times, bodies: isBody ? [{ momentum, attitude: undefined }] : undefined };
}

/** An invariant whose name begins with "casimir" is declared to be one: B*grad C = 0. */
export function checkCasimir(entry: Entry, value: Node, variables: Tuple, { times }: Poisson): void {
  if (!/^casimir/i.test(entry.key!.text())) return;
  const weighted = dot(placeholders("weight", [value]), [value]);
  if (vanishing(times(gradient(weighted, variables))) !== "fails") return;
  throw entry.error(
    `"${entry.key!.text()}" is no Casimir: the structure times its gradient is not zero.`,
    'Correct it, or give it another name. A value on which this depends belongs under "constants".',
  );
}
