// The state as an orbit of matrix groups: y' = A(y, t)*y for a generator A of each variable.
import { directionalDerivatives } from "../../../calculus/forward.js";
import { gradient } from "../../../calculus/gradient.js";
import { vanishes, vanishing } from "../../../calculus/identities.js";
import { degree } from "../../../calculus/structure.js";
import { subtract } from "../../../graph/arithmetic.js";
import { entrywise, opposite, read, tabulate } from "../../../graph/arrays.js";
import { inputsUsedBy, inverseOf } from "../../../graph/implicit.js";
import { diagonalMatrix, matrixProduct, outerProduct, transpose } from "../../../graph/matrices.js";
import { constant, Depends, input, ONE, STATE, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { timesHat } from "../../../graph/space.js";
import { flatten, placeholders, scaled, type Tuple } from "../../../graph/tuples.js";
import type { OrbitKind } from "../../../../templates/runtime/groups/action.js";
import { byNode } from "../../../spec/declarations.js";
import type { Entry } from "../../../spec/document.js";
import type { Dynamics, MethodRequest } from "../../../spec/problem.js";
import { code, list, object, type Code } from "../../code.js";
import { assign } from "../../kernel.js";
import type { Workbench } from "../../workbench.js";
import { imagesOfAxes, shapedLike } from "../../../graph/linear.js";
import { readShaped } from "../parts/parts.js";
import { onHabitats, type Stepping } from "../stepping.js";

export interface Orbit {
  readonly kind: OrbitKind;
  /** A square matrix; or for a shift, the rate. */
  readonly generator: Node;
}

const difference = (a: Node, b: Node): Node => entrywise([a, b], subtract);

export function isSquare({ shape }: Node): boolean {
  return shape.length === 2 && shape[0] === shape[1];
}

function identityOf(extent: Node): Node {
  return diagonalMatrix(tabulate([extent], [], () => ONE));
}

/** How a generator moves a value. */
function rateOf({ kind, generator }: Orbit, value: Node): Node {
  if (kind === "shift") return generator;
  if (kind === "column") return shapedLike([value], [matrixProduct(generator, flatten([value]))])[0]!;
  const product = matrixProduct(generator, value);
  return kind === "conjugation" ? difference(product, matrixProduct(value, generator)) : product;
}

/** U*Y' - Y*U' with U = F - Y*Y'*F/2 is skew, and takes orthonormal columns Y to a tangent F. */
function skewGenerator(y: Node, rate: Node): Node {
  const inside = matrixProduct(y, matrixProduct(transpose(y), rate));
  const half = matrixProduct(difference(rate, scaled(constant(0.5), [inside])[0]!), transpose(y));
  return difference(half, transpose(half));
}

/** The A in F = A*Y, if the rate has that form with an A that is free of Y. */
export function linearGenerator(y: Node, rate: Node): Node | undefined {
  if (y.shape.length !== 1 && y.shape.length !== 2) return undefined;
  const along = (direction: Node): Node => directionalDerivatives([rate], new Map([[y, direction]]))[0]!;
  const extent = y.shape[0]!;
  // A matrix is probed through its first column.
  const spread = (axis: Node): Node => tabulate(y.shape, [axis], ([i]) => read(axis, [i!]));
  const firstColumn = (image: Node): Node =>
    y.shape.length === 1 ? image : tabulate([extent], [image], ([i]) => read(image, [i!, constant(0)]));
  const like = [input("axis", Depends.other, { shape: [extent] })];
  if (inputsUsedBy([along(placeholders("probe", [y])[0]!)]).includes(y)) return undefined;
  const generator = transpose(imagesOfAxes(like, ([axis]) => [firstColumn(along(spread(axis!)))]));
  return vanishes([difference(matrixProduct(generator, y), rate)]) ? generator : undefined;
}

function foundOrbit({ habitats, poisson, energy }: Dynamics, variable: Node, rate: Node): Orbit {
  const habitat = habitats.get(variable);
  if (habitat === "sphere") {
    const half = outerProduct(flatten([rate]), flatten([variable]));
    return { kind: "column", generator: difference(half, transpose(half)) };
  }
  if (habitat) return { kind: "product", generator: skewGenerator(variable, rate) };
  if (poisson?.bodies?.some(({ momentum, attitude }) => momentum === variable && !attitude))
    return {
      kind: "product",
      generator: opposite(timesHat(identityOf(variable.shape[0]!), gradient(energy!, [variable])[0]!)),
    };
  // In mechanics a square array of coordinates, such as three points in space, is no element of a group.
  if (energy) return { kind: "shift", generator: rate };
  const generator =
    linearGenerator(variable, rate) ?? (isSquare(variable) ? matrixProduct(rate, inverseOf(variable)) : undefined);
  return generator ? { kind: "product", generator } : { kind: "shift", generator: rate };
}

/** Those that the spec gives have the kind `given`. */
export function orbitsOf(
  problem: Dynamics,
  request?: MethodRequest,
  own?: Entry,
  given: OrbitKind = "product",
): Orbit[] {
  const { variables, rates } = problem;
  const entries = own ? byNode(own, variables, "a state variable") : new Map<Node, Entry>();
  return variables.map((variable, place) => {
    const [entry, rate, { name, shape }] = [entries.get(variable), rates[place]!, variable];
    const isConjugated = given === "conjugation";
    if (!entry)
      return isConjugated && !problem.habitats.has(variable)
        ? { kind: "shift", generator: rate }
        : foundOrbit(problem, variable, rate);
    if (isConjugated ? !isSquare(variable) : shape.length !== 1 && shape.length !== 2)
      throw entry.key!.error(
        `"${name}" is no ${isConjugated ? "square" : "vector or"} matrix.`,
        "Remove its generator.",
      );
    const orbit = { kind: given, generator: readShaped(problem, request!, entry, [shape[0]!, shape[0]!]) };
    if (vanishing([difference(rateOf(orbit, variable), rate)], onHabitats(problem)) !== "fails") return orbit;
    throw entry.error(
      `With this as A, the rate of "${name}" is not A*${name}${isConjugated ? ` - ${name}*A` : ""}.`,
      "Check its sign, and the side on which it stands.",
    );
  });
}

/**
 * What each generator keeps, wherever it was taken, their brackets and exponentials keep too. Cayley's map keeps the
 * quadratic ones.
 */
export function keptByGroup(problem: Dynamics, orbits: readonly Orbit[], isCayley = false): Stepping["keeps"] {
  const { variables, habitats } = problem;
  return (invariant) => {
    if (invariant.depends & Depends.time || (isCayley && degree(invariant, STATE) > 2)) return false;
    const others = placeholders("other", variables);
    const rates: Tuple = orbits.map((orbit, place) =>
      rateOf({ ...orbit, generator: replace([orbit.generator], pairUp(variables, others))[0]! }, variables[place]!),
    );
    const both = new Map(
      [...habitats].flatMap(([own, id]) => [[own, id] as const, [others[variables.indexOf(own)]!, id] as const]),
    );
    return vanishes(
      directionalDerivatives([invariant], pairUp(variables, rates)),
      onHabitats({ ...problem, habitats: both }),
    );
  };
}

/** The runtime's `Action`. */
export function actionOf(
  { storage }: Workbench<Dynamics>,
  name: string,
  orbits: readonly Orbit[],
  isCayley = false,
): Code {
  const generators = orbits.map(({ generator }) => generator);
  const block = storage.block(
    "generators",
    generators.map(({ shape }) => input("generator", Depends.other, { shape })),
  );
  const kernel = {
    name: `${name}Generators`,
    summary: "The matrices that move the state, or for a plain variable its rate.",
    steps: [assign(block.parts, generators)],
  };
  const kinds = list(orbits.map(({ kind }) => kind));
  const map = isCayley ? code`cayleyChange` : code`exponentialChange`;
  return code`new Action(frame, ${object({ kernel, values: code`frame.w.${block.whole}`, kinds, map })})`;
}
