// Runge-Kutta methods in the Lie algebra, with the exponential or Cayley's map as the chart.
import { z } from "zod";
import type { Dynamics, MethodRequest } from "../../../spec/problem.js";
import { entry, flag } from "../../../spec/schema.js";
import { code, object } from "../../code.js";
import { gaussTableau } from "../quadrature.js";
import { chooseTableau, TABLEAU_OR_ORDER } from "../runge-kutta.js";
import { inSection } from "../sources.js";
import { fromRuntime, optionOf, stepMethod, type Stepping } from "../stepping.js";
import { isImplicit, tableauEntries } from "../tableaux.js";
import { actionOf, isSquare, keptByGroup, orbitsOf, type Orbit } from "./actions.js";

const OPTIONS = TABLEAU_OR_ORDER.extend({
  generator: entry,
  map: z.enum(["exponential", "cayley"]).default("exponential"),
  symmetric: flag.default(false),
});

export function needsGroup(problem: Dynamics, request?: MethodRequest): string | undefined {
  if (optionOf(request, "generator") || orbitsOf(problem).some(({ kind }) => kind !== "shift")) return undefined;
  return 'no variable lies on a manifold or is moved by a matrix; give that matrix under "generator"';
}

function symmetricChoice(
  request: MethodRequest,
  { order = 4, a, b, c }: z.output<typeof OPTIONS>,
): ReturnType<typeof chooseTableau> {
  const own = a ?? b ?? c;
  if (own) throw own.key!.error("The symmetric form has Gauss's tableau.", 'Remove this, or "symmetric".');
  if (order % 2)
    throw request.entry.get("order")!.error("A symmetric method has an even order.", "Give an even number.");
  const { predictor: _, ...tableau } = gaussTableau(order / 2);
  return { tableau, order, variant: `symmetric order ${order}`, isOwn: false };
}

function inAlgebra(
  problem: Dynamics,
  request: MethodRequest,
  options: z.output<typeof OPTIONS>,
  title: string,
  orbits: readonly Orbit[],
): Stepping {
  const { symmetric, map } = options;
  const { tableau, order, variant } = (symmetric ? symmetricChoice : chooseTableau)(request, options);
  const [implicit, isCayley] = [isImplicit(tableau), map === "cayley"];
  return {
    title: `${title}${isCayley ? ", by Cayley's map" : ""}`,
    variant: `${variant} ${map}`,
    order,
    symplectic: false,
    symmetric,
    keeps: keptByGroup(problem, orbits, isCayley),
    ...fromRuntime((bench, { name, compensated }) => {
      const slope = isCayley ? code`cayleySlope` : code`exponentialSlope(${order})`;
      const scheme = object({ ...tableauEntries(tableau), implicit, isCentred: symmetric, compensated, slope });
      return {
        stepper: code`muntheKaasSteps(frame, ${actionOf(bench, name, orbits, isCayley)}, ${scheme})`,
        explicit: !implicit,
      };
    }),
  };
}

export const muntheKaas = stepMethod({
  id: "munthe-kaas",
  summary: "Runge-Kutta methods on a matrix group or a manifold: explicit to order 6, symmetric to 12, or your tableau",
  source: `${inSection("IV.8.2")} and V.4.2`,
  options: OPTIONS,
  takesManifolds: true,
  objection: needsGroup,
  stepping: (problem, options, request) =>
    inAlgebra(problem, request, options, "Munthe-Kaas's method", orbitsOf(problem, request, options.generator)),
});

export const isospectral = stepMethod({
  id: "isospectral",
  summary: "For L' = B*L - L*B: each step is a similarity, so the eigenvalues of L stay; orders as munthe-kaas",
  source: inSection("IV.3.2"),
  options: OPTIONS.extend({ generator: entry.unwrap() }),
  takesManifolds: true,
  objection: ({ variables, habitats, hamiltonian }) =>
    !hamiltonian && variables.some((own) => isSquare(own) && !habitats.has(own))
      ? undefined
      : 'it needs a square matrix under "state"',
  stepping(problem, options, request) {
    const orbits = orbitsOf(problem, request, options.generator, "conjugation");
    const names = problem.variables
      .filter((_, place) => orbits[place]!.kind === "conjugation")
      .map(({ name }) => name!);
    if (names.length === 0)
      throw options.generator.error("This names no variable.", 'Write it as { L: "formula of B" }.');
    return { ...inAlgebra(problem, request, options, "The isospectral method", orbits), also: { isospectral: names } };
  },
});
