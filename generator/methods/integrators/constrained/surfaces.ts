// Constraints as formulas, and as the kernels by which the runtime moves onto them.
import { directionalDerivatives } from "../../../calculus/forward.js";
import { gradient } from "../../../calculus/gradient.js";
import { roundingBounds, vanishes } from "../../../calculus/identities.js";
import { Jacobian } from "../../../calculus/jacobian.js";
import { squareRoot } from "../../../graph/arithmetic.js";
import { inputsUsedBy } from "../../../graph/implicit.js";
import { matrixProduct, transpose } from "../../../graph/matrices.js";
import { Depends, input, isConstant, ONE, STATE, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { dot, halves, minus, placeholders, zerosLike, type Tuple } from "../../../graph/tuples.js";
import type { Habitat } from "../../../spec/habitats.js";
import type { Dynamics } from "../../../spec/problem.js";
import { code, list, object, type Code } from "../../code.js";
import { assign, type Kernel } from "../../kernel.js";
import type { Workbench } from "../../workbench.js";

export function isConfined({ constraints, habitats }: Dynamics): boolean {
  return constraints.length > 0 || habitats.size > 0;
}

export function leavesManifolds({ habitats }: Dynamics): string | undefined {
  const [[variable, id] = []] = habitats;
  return variable && `"${variable.name}" would leave the manifold ${id}`;
}

/** Methods that keep quadratic invariants stay on a manifold only if the field keeps its equations beside it too. */
export function leavesManifoldsNearby(problem: Dynamics): string | undefined {
  const isKept = (equation: Node): boolean => vanishes(rateAlong(problem, problem.rates, [equation]));
  const stays = ([own, id]: [Node, Habitat]): boolean =>
    isKept(gramOf(own, id)) || (id !== "sphere" && own.shape[0] === own.shape[1] && isKept(gramOf(transpose(own), id)));
  return [...problem.habitats].every(stays) ? undefined : leavesManifolds(problem);
}

function gramOf(value: Node, id: Habitat): Node {
  return id === "sphere" ? dot([value], [value]) : matrixProduct(transpose(value), value);
}

/** What keeps every method from taking the constraints. */
export function confinementObjection({ constraints, habitats, hamiltonian, energy }: Dynamics): string | undefined {
  if (constraints.length === 0) return undefined;
  if (habitats.size > 0) return "constraints do not go with manifolds; write those as constraints too";
  if (energy && !hamiltonian) return "constraint forces need canonical coordinates and momenta";
  for (const { text, isEquation, value } of constraints) {
    if (!isEquation) return `${text} is an inequality; stop at it with an event instead`;
    if (!(value.depends & STATE)) return `${text} does not restrict the state`;
    if (value.depends & Depends.momentum) return `${text} must restrict the coordinates alone`;
  }
  return undefined;
}

/** For each entry of the formulas an input, in a list of its own. */
export function inputsLike(label: string, formulas: Tuple): Node[] {
  return formulas.map(({ shape }) => input(label, Depends.other, { shape }));
}

export function rateAlong({ variables, time }: Dynamics, rates: Tuple, formulas: Tuple): Node[] {
  return directionalDerivatives(formulas, pairUp([...variables, time], [...rates, ONE]));
}

/** The constraints g(q) = 0 of a Hamiltonian system, with G = dg/dq. */
export class Holonomic {
  readonly values: Tuple;
  /** Their time derivative, which must vanish too. */
  readonly hidden: Tuple;
  private readonly problem: Dynamics;

  constructor(problem: Dynamics) {
    this.problem = problem;
    this.values = problem.constraints.map(({ value }) => value);
    this.hidden = rateAlong(problem, problem.rates, this.values);
  }

  /** G'*multipliers, for multipliers that are inputs. */
  reaction(multipliers: Tuple): Node[] {
    return gradient(dot(multipliers, this.values), halves(this.problem.variables)[0]);
  }

  /** How some formulas change with the momenta. */
  response(formulas: Tuple, impulse: Tuple): Node[] {
    return directionalDerivatives(formulas, pairUp(halves(this.problem.variables)[1], impulse));
  }

  /** G*inv(M)*G' */
  coupling(): Jacobian {
    const multipliers = inputsLike("multiplier", this.values);
    return new Jacobian(this.response(this.hidden, this.reaction(multipliers)), multipliers);
  }

  /** The multipliers of the constraint forces, if the state would otherwise change at these rates. It solves densely. */
  multipliersFor(rates: Tuple): Node[] {
    return this.coupling().solve(rateAlong(this.problem, rates, this.hidden));
  }

  /** The rates less the forces of some multipliers, which may be formulas. */
  withForces(rates: Tuple, multipliers: Tuple): Node[] {
    const [[velocities, forces], inputs] = [halves(rates), inputsLike("multiplier", this.values)];
    return [...velocities, ...minus(forces, replace(this.reaction(inputs), pairUp(inputs, multipliers)))];
  }
}

/** Whether both the free motion and the constraint forces keep a quantity, as they do the momentum of a symmetry. */
export function keepsMomentum(problem: Dynamics, quantity: Node): boolean {
  const holonomic = new Holonomic(problem);
  return vanishes(
    rateAlong(problem, holonomic.withForces(problem.rates, inputsLike("any", holonomic.values)), [quantity]),
  );
}

/** What constraints and manifolds keep constant. The products of two columns stand twice. */
export function confiningEquations(problem: Dynamics): Node[] {
  const { constraints, habitats, hamiltonian } = problem;
  return [
    ...constraints.map(({ value }) => value),
    ...(hamiltonian ? new Holonomic(problem).hidden : []),
    ...[...habitats].map(([own, id]) => gramOf(own, id)),
  ];
}

/** The time derivative of the state, with the forces of any constraints. */
export function wholeRates(problem: Dynamics): Tuple {
  if (!problem.hamiltonian || problem.constraints.length === 0) return problem.rates;
  const holonomic = new Holonomic(problem);
  return holonomic.withForces(problem.rates, holonomic.multipliersFor(problem.rates));
}

/** The runtime's `SurfaceKernels`. By default the normals are the gradients. */
export function surfaceKernels(
  { problem: { variables }, storage }: Workbench<Dynamics>,
  name: string,
  equations: Tuple,
  normals = (multipliers: Tuple): Tuple => gradient(dot(multipliers, equations), variables),
): Code {
  const [residual, noise, multipliers, response] = ["residual", "noise", "multipliers", "response"].map((label) =>
    storage.block(label, inputsLike(label, equations)),
  );
  const shift = storage.block("shift", placeholders("shift", variables));
  const kernel = (verb: string, summary: string, targets: Tuple, values: Tuple): Kernel => ({
    name: `${verb}${name[0]!.toUpperCase()}${name.slice(1)}`,
    summary,
    steps: [assign(targets, values)],
  });
  const arrays = Object.entries({ residual, noise, multipliers, shift, response });
  return object({
    measure: {
      ...kernel(
        "measure",
        "The equations, and the bound on their rounding.",
        [...residual!.parts, ...noise!.parts],
        [...equations, ...roundingBounds(equations, variables)],
      ),
      formulas: equations.map((equation) => ["residual", equation]),
    },
    normal: kernel("normalTo", "A combination of the normals.", shift.parts, normals(multipliers!.parts)),
    slope: kernel(
      "slopeOf",
      "The derivative of the equations along `shift`.",
      response!.parts,
      directionalDerivatives(equations, pairUp(variables, shift.parts)),
    ),
    ...Object.fromEntries(arrays.map(([key, block]) => [key, code`frame.w.${block!.whole}`])),
    isIndexed:
      inputsUsedBy(equations).some(({ type, depends }) => type === "integer" && depends & Depends.parameter) ||
      undefined,
  });
}

function constraintKernels(bench: Workbench<Dynamics>): Code {
  const { problem, storage } = bench;
  const { variables, constraints, hamiltonian, rates } = problem;
  const level = (name: string, equations: Tuple, normals?: (multipliers: Tuple) => Tuple): Code => {
    const block = storage.block("terms", inputsLike("terms", equations));
    const steps = [assign(block.parts, roundingBounds(equations, variables, true))];
    const kernel = { name: `${name}Terms`, summary: "The size of the equations' terms.", steps, cold: true };
    return object({
      surface: surfaceKernels(bench, name, equations, normals),
      terms: code`(w) => (${kernel}(w), w.${block.whole})`,
    });
  };
  const mechanical = (): Code[] => {
    const [holonomic, rest] = [new Holonomic(problem), zerosLike(halves(variables)[0])];
    return [
      level("constraints", holonomic.values, (own) => [
        ...holonomic.response(halves(rates)[0], holonomic.reaction(own)),
        ...rest,
      ]),
      level("tangency", holonomic.hidden, (own) => [...rest, ...holonomic.reaction(own)]),
    ];
  };
  const named = constraints.map(({ text, value }) => {
    const place = variables.findIndex((variable) => inputsUsedBy([value]).includes(variable));
    const partner = hamiltonian && (problem.mechanics?.velocities ?? halves(variables)[1])[place]!;
    return object({
      text,
      variables: list([variables[place]!.name!, ...(partner ? [partner.name!] : [])]),
      shape: value.shape.every(isConstant) ? code`() => ${list(value.shape)}` : code`(sizes) => ${list(value.shape)}`,
    });
  });
  const levels = hamiltonian
    ? mechanical()
    : [
        level(
          "constraints",
          constraints.map(({ value }) => value),
        ),
      ];
  return object({ named: list(named), levels: list(levels) });
}

/** The rate of a subspace must be orthogonal to it, since a turn within it would be no motion. */
function withTangentField({ problem, storage }: Workbench<Dynamics>, confinement: Code): Code {
  const { variables, rates, habitats } = problem;
  const subspaces = variables.filter((own) => habitats.get(own) === "grassmann");
  const misses = [
    ...rateAlong(problem, rates, confiningEquations(problem)),
    ...subspaces.map((own) => matrixProduct(transpose(own), rates[variables.indexOf(own)]!)),
  ];
  const sizes = [misses, roundingBounds(misses, variables)].map((own) => squareRoot(dot(own, own)));
  const block = storage.block("tangency", inputsLike("size", sizes));
  const summary = "How fast the field leaves the constraints or manifolds, and what rounding can do to that.";
  const audit = { name: "auditTangency", summary, steps: [assign(block.parts, sizes)], cold: true };
  const demand = ["it is tangent", ...subspaces.map(({ name }) => `${name}' times the rate of ${name} is zero`)];
  return code`withTangentField(frame, ${confinement}, ${audit}, frame.w.${block.whole}, ${demand.join(" and ")})`;
}

/** The runtime's `confine`. */
export function confinementOf(bench: Workbench<Dynamics>): Code | undefined {
  const { constraints, habitats, hamiltonian, poisson } = bench.problem;
  if (!isConfined(bench.problem)) return undefined;
  const own =
    constraints.length > 0
      ? code`new Constraints(frame, ${constraintKernels(bench)})`
      : code`new OrthonormalStates(frame, ${list([...habitats].map(([{ name }, id]) => list([name!, id])))})`;
  return code`(frame) => ${hamiltonian || poisson?.bodies ? own : withTangentField(bench, own)}`;
}
