// Steps of any method, projected onto the start's invariants, and onto the constraints or manifolds.
import { z } from "zod";
import { vanishing } from "../../../calculus/identities.js";
import { Depends, type Node } from "../../../graph/node.js";
import { looseEntry, type Entry } from "../../../spec/document.js";
import { chooseFrom } from "../../../spec/errors.js";
import type { Dynamics, MethodRequest } from "../../../spec/problem.js";
import { entry } from "../../../spec/schema.js";
import { code } from "../../code.js";
import { confiningEquations, isConfined, keepsMomentum, rateAlong, surfaceKernels } from "../constrained/surfaces.js";
import { inSection } from "../sources.js";
import { fromRuntime, onHabitats, optionOf, stepMethod, type StepMethod, type Stepping } from "../stepping.js";

function hasForces({ hamiltonian, constraints }: Dynamics): boolean {
  return hamiltonian !== undefined && constraints.length > 0;
}

/** The energy and the named invariants. A name of the spec's hides the energy. */
function candidates({ energy, invariants }: Dynamics): Map<string, Node> {
  return new Map([...(energy ? [["energy", energy] as const] : []), ...invariants]);
}

/** With `isStrict`, what cannot be judged counts as not kept. */
function isKept(problem: Dynamics, quantity: Node, isStrict: boolean): boolean {
  const formulas = [quantity, ...problem.constraints.map(({ value }) => value)];
  if (quantity === problem.energy && !formulas.some(({ depends }) => depends & Depends.time)) return true;
  if (hasForces(problem)) return keepsMomentum(problem, quantity);
  const verdict = vanishing(rateAlong(problem, problem.rates, [quantity]), onHabitats(problem));
  return isStrict ? verdict === "holds" : verdict !== "fails";
}

function readTargets(problem: Dynamics, onto: Entry | undefined): Map<string, Node> {
  const known = candidates(problem);
  if (!onto) return new Map([...known].filter(([, quantity]) => isKept(problem, quantity, true)));
  const named = (onto.isList ? onto.list() : [onto]).map((own) => {
    const [name, quantity] = [own.text(), known.get(own.text())];
    if (!quantity) {
      const remedy = known.size > 0 ? chooseFrom(name, [...known.keys()]) : 'Declare it under "invariants".';
      throw own.error(`"${name}" is no invariant of this spec.`, remedy);
    }
    if (!isKept(problem, quantity, false)) {
      throw own.error(
        `The motion does not keep "${name}", so a projection onto it would falsify the motion.`,
        'Correct it, or leave it out. A value on which its conservation depends belongs under "constants".',
      );
    }
    return [name, quantity] as const;
  });
  if (named.length === 0 && !isConfined(problem))
    throw onto.error("There is nothing to project onto.", "Name an invariant.");
  return new Map(named);
}

/** With `mayLeave`, the base may be a method that would leave the constraints or manifolds. */
export type BaseReader = (problem: Dynamics, request: MethodRequest, mayLeave?: boolean) => Stepping;

export function projection(readBase: BaseReader): StepMethod {
  return stepMethod({
    id: "projection",
    summary:
      "Any base method, projected onto the energy, named invariants, constraints or manifolds; also symmetrically",
    source: `${inSection("IV.4")} and V.4`,
    options: z.object({ type: z.enum(["standard", "symmetric"]).default("standard"), onto: entry, base: entry }),
    takesConstraints: true,
    takesManifolds: true,
    objection(problem, request) {
      if (hasForces(problem) && optionOf(request, "type")?.content === "symmetric")
        return "its symmetric type starts each step off the constraints, where their forces are not defined";
      return isConfined(problem) || optionOf(request, "onto") || readTargets(problem, undefined).size > 0
        ? undefined
        : 'the motion keeps no energy, and nothing under "invariants"';
    },
    stepping(problem, { type, onto, base: given }, request) {
      const symmetric = type === "symmetric";
      const place = given ?? looseEntry(hasForces(problem) ? "rattle" : symmetric ? "gauss" : "rk4", "base");
      const inner = request.nested(place);
      const base = readBase(problem, inner, !hasForces(problem));
      if (base.againstChange)
        throw place.error(`${inner.id} cannot be projected: ${base.againstChange}.`, "Use another base.");
      if (symmetric && !base.symmetric)
        throw place.error("A symmetric projection needs a symmetric base.", "Use one such as verlet or gauss.");
      const targets = readTargets(problem, onto);
      const quantities = [...new Set(targets.values())];
      const what = [...targets.keys(), ...(isConfined(problem) ? ["the constraints or manifolds"] : [])];
      return {
        title: `The ${type} projection of ${inner.id} onto ${what.join(", ")}`,
        variant: [type, ...targets.keys(), "of", inner.id, base.variant].join(" "),
        order: base.order,
        highestOrder: base.highestOrder,
        caution: base.caution,
        symplectic: false,
        symmetric,
        also: quantities.includes(problem.energy!) ? { energy: true } : undefined,
        keeps: (invariant) => quantities.includes(invariant) && !(invariant.depends & Depends.time),
        ...fromRuntime((bench, setup) => {
          const { stepper } = base.build(bench, setup);
          if (!symmetric && quantities.length === 0)
            return { stepper: code`restoredSteps(frame, ${stepper})`, explicit: false };
          const surface = surfaceKernels(bench, `${setup.name}Level`, [...quantities, ...confiningEquations(problem)]);
          const wrap = symmetric ? code`symmetricProjection` : code`standardProjection`;
          return { stepper: code`${wrap}(frame, ${stepper}, ${surface})`, explicit: false };
        }),
      };
    },
  });
}
