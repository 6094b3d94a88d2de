// The exact motion of stiff linear springs, between filtered kicks by the rest of the force.
import { z } from "zod";
import { vanishes } from "../../../calculus/identities.js";
import { degree } from "../../../calculus/structure.js";
import { divide, multiply, negate, square, subtract } from "../../../graph/arithmetic.js";
import { read, tabulate } from "../../../graph/arrays.js";
import { matrixProduct } from "../../../graph/matrices.js";
import { constant, Depends, ONE, STATE, TWO, ZERO, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { pencilOf } from "../../../graph/routines.js";
import { flatten, lengthOf, minus, placeholders, plus, scaled, zipEntries, type Tuple } from "../../../graph/tuples.js";
import { entry } from "../../../spec/schema.js";
import { inputsLike } from "../constrained/surfaces.js";
import { filledWith, imagesOfAxes, shapedLike } from "../../../graph/linear.js";
import { addTo, fromProgram, setTo, type Instruction, type Program } from "../program.js";
import { inSection } from "../sources.js";
import { stepMethod } from "../stepping.js";
import { stumpff } from "../stumpff.js";
import { FastAndSlow, needsFastPart } from "./fast.js";

/** A function of x = (h*frequency)^2. */
type Factor = (x: Node) => Node;

interface Filter {
  /** psi/sinc, which weighs the kick. Absent, it is 1. */
  readonly kick?: Factor;
  /** (1 - phi)/x, by which the slow force is taken nearer to the springs' rest. Absent, phi is 1. */
  readonly place?: Factor;
  readonly isSymplectic?: boolean;
}

const sinc: Factor = (x) => stumpff(1, x);
const versine: Factor = (x) => stumpff(2, x);
const sincDefect: Factor = (x) => stumpff(3, x);
/** tan(a/2)/(a/2) */
const tangent: Factor = (x) => divide(multiply(TWO, versine(x)), sinc(x));

const FILTERS = {
  mollified: { kick: sinc, place: sincDefect, isSymplectic: true },
  gautschi: { kick: tangent },
  deuflhard: { isSymplectic: true },
  "hochbruck-lubich": {
    kick: tangent,
    place: (x) => subtract(sincDefect(x), divide(multiply(sinc(x), versine(x)), constant(6))),
  },
  "hairer-lubich": { kick: sinc },
  "two-force": { kick: sinc, place: sincDefect },
} satisfies Record<string, Filter>;
type FilterName = keyof typeof FILTERS;

interface Modes {
  /** The squared frequencies. */
  readonly squares: Tuple;
  /** Weighs each mode of something like the momenta. */
  weigh(factors: Tuple, momenta: Tuple): Tuple;
}

/** The eigenvectors of A*inv(M), which are the axes where that is diagonal. */
function modesOf(system: FastAndSlow): Modes {
  const { p } = system;
  const operator = (momenta: Tuple): Tuple => system.stiffness(system.speedOf(momenta));
  const entrywise = (factors: Tuple, momenta: Tuple): Tuple => zipEntries([factors, momenta], multiply);
  const [diagonal, probe] = [operator(filledWith(p, () => ONE)), placeholders("probe", p)];
  if (vanishes(minus(operator(probe), entrywise(diagonal, probe)))) return { squares: diagonal, weigh: entrywise };
  const { spectrum, rows } = pencilOf(
    imagesOfAxes(p, (axis) => system.speedOf(operator(axis))),
    imagesOfAxes(p, (axis) => system.speedOf(axis)),
  );
  const n = lengthOf(p);
  return {
    squares: [tabulate([n], [spectrum], (at) => read(spectrum, [n, ...at]))],
    weigh(factors, momenta) {
      const [amplitudes] = entrywise(factors, [matrixProduct(rows, flatten(system.speedOf(momenta)))]);
      return shapedLike(p, [matrixProduct(amplitudes!, rows)]);
    },
  };
}

function trigonometricProgram(system: FastAndSlow, name: FilterName, h: Node): Program {
  const [{ q, p, velocities, fast, slow }, filter, modes] = [system, FILTERS[name] as Filter, modesOf(system)];
  const [memory, tuning]: [Node[], Instruction[]] = [[], []];
  const known = new Map<Factor, Tuple>();
  const weigh = (factor: Factor, momenta: Tuple): Tuple => {
    if (!known.has(factor)) {
      const table = inputsLike("filter", modes.squares);
      memory.push(...table);
      tuning.push(
        setTo(
          table,
          zipEntries([modes.squares], (own) => factor(multiply(square(h), own))),
        ),
      );
      known.set(factor, table);
    }
    return modes.weigh(known.get(factor)!, momenta);
  };

  // All is in terms of the fast force, so the springs may rest anywhere.
  const [force, place, drift] = [placeholders("force", p), placeholders("place", q), placeholders("drift", q)];
  const findForce = (at: Node): Instruction[] => {
    const there = filter.place ? replace(slow, pairUp(q, place)) : slow;
    const kick = (own: Tuple): Tuple => (filter.kick ? weigh(filter.kick, own) : own);
    return [
      ...(filter.place ? [setTo(place, plus(q, scaled(square(h), system.speedOf(weigh(filter.place, fast)))))] : []),
      setTo(force, name === "two-force" ? minus(plus(slow, kick(slow)), there) : kick(there), at),
    ];
  };
  const pull = scaled(negate(h), system.stiffness(velocities));
  const kick = addTo(p, scaled(divide(h, TWO), force));
  const [opening, closing] = [findForce(ZERO), findForce(ONE)];
  // y1 - y0 = h*sinc*y' + h^2*versine*y''
  const coasting = system.speedOf(plus(weigh(sinc, p), scaled(h, weigh(versine, fast))));
  const step = [
    kick,
    setTo(drift, scaled(h, coasting)),
    addTo(p, scaled(h, plus(weigh(sinc, fast), weigh(versine, pull)))),
    addTo(q, drift),
    ...closing,
    kick,
  ];
  return {
    summary: "Half a filtered kick, the exact motion of the fast springs, and half a kick.",
    memory: [...memory, ...force],
    start: [...tuning, ...opening],
    step,
  };
}

export const trigonometric = stepMethod({
  id: "trigonometric",
  summary: "Exact for stiff linear springs, with a filter on the other forces: order 2, explicit, symmetric",
  source: inSection("XIII.2"),
  options: z.object({ fast: entry, filter: z.enum(Object.keys(FILTERS) as FilterName[]).default("mollified") }),
  objection: needsFastPart,
  stepping(problem, { fast, filter }, request) {
    const system = new FastAndSlow(problem, request, fast);
    if (system.fast.some((force) => degree(force, STATE) > 1 || force.depends & Depends.time))
      throw fast!.error(
        "The fast part must be quadratic, and free of the time.",
        "For any other, use mollified-impulse.",
      );
    const symplectic = (FILTERS[filter] as Filter).isSymplectic === true;
    return {
      ...system.stepping,
      title: `The trigonometric method with the filter ${filter}`,
      variant: filter,
      symplectic,
      ...(symplectic ? {} : { keeps: () => false }),
      build: fromProgram((h) => trigonometricProgram(system, filter, h)),
    };
  },
});
