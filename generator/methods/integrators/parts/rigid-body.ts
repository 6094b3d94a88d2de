// Moser and Veselov's step for a free body, between kicks by the torque. That is RATTLE on the rotations, and it is the
// variational integrator of the discrete Lagrangian trace((I - F)*D)/h - h*(U0 + U1)/2 for the turn F over a step.
import { z } from "zod";
import { directionalDerivatives } from "../../../calculus/forward.js";
import { gradient } from "../../../calculus/gradient.js";
import { vanishes } from "../../../calculus/identities.js";
import { invariantForm } from "../../../calculus/structure.js";
import { add, divide } from "../../../graph/arithmetic.js";
import { isZero } from "../../../graph/arrays.js";
import { inputsUsedBy } from "../../../graph/implicit.js";
import { Depends, isStatic, ONE, TWO, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { crossProduct, timesHat } from "../../../graph/space.js";
import { dot, halves, minus, placeholders, plus, scaled, zerosLike, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import type { SchemeMaker } from "../scheme.js";
import { inSection } from "../sources.js";
import { isKeptBy, OWN_FORM, stepMethod, type Stepping } from "../stepping.js";
import { byStrang, flowScheme } from "./approximate.js";
import { straightFlow } from "./flows.js";

/** The rates under the potential alone, and under the kinetic energy alone. */
function kickAndFree({ variables, energy, poisson, rates }: Dynamics): [Tuple, Tuple] {
  if (variables.length === 1) return [zerosLike(rates), rates];
  const [slopes, speeds] = halves(gradient(energy!, variables));
  return [poisson!.times([...slopes, ...zerosLike(speeds)]), poisson!.times([...zerosLike(slopes), ...speeds])];
}

function objection(problem: Dynamics): string | undefined {
  const { poisson, energy, variables } = problem;
  if (!poisson?.bodies) return "it needs coordinates on rotations, or the structure hat(y) of a rigid body";
  for (const { momentum } of poisson.bodies) {
    const speed = gradient(energy!, [momentum]);
    const isOwn = inputsUsedBy(speed).every((node) => node === momentum || isStatic(node));
    if (!isOwn || !vanishes(minus(directionalDerivatives(speed, new Map([[momentum, momentum]])), speed)))
      return `the energy must be a quadratic form in ${momentum.name}, with a constant inertia`;
  }
  const speeds = variables.length > 1 ? halves(gradient(energy!, variables))[1] : [];
  return speeds.some(({ depends }) => depends & Depends.coordinate)
    ? "the kinetic energy must be free of the coordinates"
    : undefined;
}

/** The turn is the Cayley transform of hat(f), where 2*J*f/h = y + cross(y, f) + dot(y, f)*f. */
function freeScheme({ variables, energy, poisson }: Dynamics, free: Tuple): SchemeMaker {
  return ({ h }) => {
    const changes = pairUp(variables, scaled(h, free));
    const unknowns = poisson!.bodies!.map(({ momentum: y, attitude }) => {
      const [guess] = placeholders("excess", [y]) as [Node];
      const speed = replace(gradient(energy!, [y]), pairUp([y], plus([y], [guess])));
      const [f] = scaled(divide(h, TWO), speed) as [Node];
      const factor = divide(TWO, add(ONE, dot([f], [f])));
      const turned = (own: Node, times: typeof crossProduct): void =>
        void changes.set(own, scaled(factor, plus([times(own, f)], [times(times(own, f), f)]))[0]!);
      turned(y, crossProduct);
      if (attitude) turned(attitude, timesHat);
      return { guess, improved: plus([crossProduct(y, f)], scaled(dot([y], [f]), [f]))[0]!, like: y };
    });
    return { summary: "Moser and Veselov's step of a free body.", unknowns, change: [...changes.values()] };
  };
}

function stepping(problem: Dynamics, title: string): Stepping {
  const [kick, free] = kickAndFree(problem);
  const isFree = kick.every(isZero);
  const energy = isFree && !(problem.energy!.depends & Depends.time);
  const { variables, poisson } = problem;
  const isCasimir = (invariant: Node): boolean =>
    invariant.shape.length === 0 && vanishes(poisson!.times(gradient(invariant, variables)));
  const isMomentum = (invariant: Node): boolean =>
    ["linear", "bilinear"].includes(invariantForm(invariant) ?? "") &&
    [kick, free].every((rates) => isKeptBy(problem, rates, invariant));
  return {
    title,
    variant: "",
    order: 2,
    symplectic: false,
    symmetric: true,
    also: { poisson: true, ...(energy && { energy }) },
    keeps: (invariant) => isMomentum(invariant) || (!(invariant.depends & Depends.time) && isCasimir(invariant)),
    againstPoincare: OWN_FORM,
    build: byStrang([...(isFree ? [] : [flowScheme(straightFlow(kick))]), freeScheme(problem, free)]),
  };
}

export const moserVeselov = stepMethod({
  id: "moser-veselov",
  summary: "The discrete rigid body, with its attitude and a torque: order 2, Poisson; exact energy if it is free",
  source: inSection("VII.5.3"),
  options: z.object({}),
  takesManifolds: true,
  objection,
  stepping: (problem) => stepping(problem, "Moser and Veselov's method"),
});

export const lieGroupVariational = stepMethod({
  id: "lie-group-variational",
  summary: "The variational integrator for bodies that turn and move in a potential: order 2, keeps their momenta",
  source: "Lee, Leok and McClamroch, Lie Group Variational Integrators for the Full Body Problem",
  options: z.object({}),
  takesManifolds: true,
  objection: (problem) =>
    problem.poisson?.bodies?.[0]?.attitude ? objection(problem) : "it needs mechanics with coordinates on rotations",
  stepping: (problem) => stepping(problem, "The Lie group variational integrator"),
});
