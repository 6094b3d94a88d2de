import { z } from "zod";
import type { Tableau } from "../../../templates/runtime/integrators/runge-kutta.js";
import type { Dynamics, MethodRequest } from "../../spec/problem.js";
import { code, object } from "../code.js";
import { fieldKernel } from "../derivatives.js";
import { leavesManifoldsNearby } from "./constrained/surfaces.js";
import { MODIFIED_OPTIONS, modifiedHamiltonian } from "./modified-hamiltonian.js";
import { fingerprint } from "./numbers.js";
import { gaussTableau } from "./quadrature.js";
import { evenOrderOption, ofForms, orderOption, stepMethod, type Stepping } from "./stepping.js";
import { inSection } from "./sources.js";
import { adjointTableau, EXPLICIT_TABLEAUX, HIGHEST_TREE, isImplicit, isSymmetric, isSymplectic } from "./tableaux.js";
import { orderOf, readTableau, TABLEAU_OPTIONS, tableauEntries } from "./tableaux.js";

export function byTableau(tableau: Tableau, implicit: boolean): Stepping["build"] {
  return (bench, { compensated }) => ({
    stepper: code`rungeKutta(frame, ${bench.shared(fieldKernel)}, ${object({ ...tableauEntries(tableau), implicit, compensated })})`,
    explicit: !implicit,
  });
}

function collocation({ hamiltonian }: Dynamics, order: number): Stepping {
  return {
    title: order === 2 ? "The implicit midpoint rule" : "Gauss collocation",
    variant: `order ${order}`,
    order,
    symplectic: hamiltonian !== undefined,
    symmetric: true,
    keeps: ofForms("linear", "bilinear", "quadratic"),
    build: byTableau(gaussTableau(order / 2), true),
  };
}

export const midpoint = stepMethod({
  id: "midpoint",
  summary: "The implicit midpoint rule: order 2, symplectic, symmetric, keeps quadratic invariants",
  source: inSection("I.1.2"),
  options: MODIFIED_OPTIONS,
  takesManifolds: true,
  objection: leavesManifoldsNearby,
  stepping: (problem, options, request) => ({
    ...collocation(problem, 2),
    modified: modifiedHamiltonian(problem, request, options, [{ share: 1, atCoordinates: 0.5, atMomenta: 0.5 }]),
  }),
});

export const gauss = stepMethod({
  id: "gauss",
  summary: "Gauss collocation: any even order, implicit, symplectic, symmetric, keeps quadratic invariants",
  source: inSection("II.1.3"),
  options: z.object({ order: evenOrderOption(64).default(4) }),
  takesManifolds: true,
  objection: leavesManifoldsNearby,
  stepping: (problem, { order }) => collocation(problem, order),
});

const CLASSICAL = EXPLICIT_TABLEAUX[3]!;

export const rk4 = stepMethod({
  id: "rk4",
  summary: "The classical Runge-Kutta method: order 4, explicit, not symplectic; a control",
  source: inSection("II.1.1"),
  options: z.object({}),
  stepping: () => ({
    title: "The classical Runge-Kutta method",
    variant: "",
    order: 4,
    symplectic: false,
    symmetric: false,
    keeps: ofForms("linear"),
    build: byTableau(CLASSICAL, false),
    buildAdjoint: byTableau(adjointTableau(CLASSICAL), true),
  }),
});

export const TABLEAU_OR_ORDER = TABLEAU_OPTIONS.extend({ order: orderOption(1, HIGHEST_TREE).optional() });

/** The spec's own tableau, or else an explicit one of the order, which is 4 by default. */
export function chooseTableau(
  request: MethodRequest,
  options: z.output<typeof TABLEAU_OR_ORDER>,
): { tableau: Tableau; order: number; variant: string; isOwn: boolean } {
  const own = readTableau(request, options);
  const order = own ? orderOf(own) : (options.order ?? 4);
  const tableau = own ?? EXPLICIT_TABLEAUX[order - 1];
  if (!tableau) {
    throw request.entry
      .get("order")!
      .error(
        `Explicit tableaux are built in up to order ${EXPLICIT_TABLEAUX.length}.`,
        'Give your own as "a" and "b".',
      );
  }
  if (order !== (options.order ?? order)) {
    throw request.entry
      .get("order")!
      .error(`The tableau has order ${order}.`, "Check its coefficients, and give them to 14 digits or as fractions.");
  }
  return {
    tableau,
    order,
    variant: own ? fingerprint([...own.a, ...own.b]) : `order ${order}`,
    isOwn: own !== undefined,
  };
}

export const rungeKutta = stepMethod({
  id: "runge-kutta",
  summary: "Your own tableau, whose order, symmetry and symplecticity are worked out; or explicit, of order 1 to 6",
  source: `${inSection("III.1")} and VI.4`,
  options: TABLEAU_OR_ORDER,
  stepping({ hamiltonian }, options, request) {
    const { tableau, order, variant, isOwn } = chooseTableau(request, options);
    const keepsSquares = isSymplectic(tableau);
    return {
      title: isOwn
        ? `The spec's tableau of ${tableau.b.length} stages${keepsSquares ? ", a symplectic one" : ""}`
        : "A Runge-Kutta method",
      variant,
      order,
      symplectic: keepsSquares && hamiltonian !== undefined,
      symmetric: isSymmetric(tableau),
      keeps: keepsSquares ? ofForms("linear", "bilinear", "quadratic") : ofForms("linear"),
      build: byTableau(tableau, isImplicit(tableau)),
      buildAdjoint: byTableau(adjointTableau(tableau), true),
    };
  },
});
