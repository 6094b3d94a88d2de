import { Depends } from "../../../graph/node.js";
import { code, object } from "../../code.js";
import { fieldKernel } from "../../derivatives.js";
import { chooseTableau, TABLEAU_OR_ORDER } from "../runge-kutta.js";
import { inSection } from "../sources.js";
import { fromRuntime, stepMethod } from "../stepping.js";
import { isImplicit, tableauEntries } from "../tableaux.js";
import { isConfined } from "./surfaces.js";

export const localCoordinates = stepMethod({
  id: "local-coordinates",
  summary: "A Runge-Kutta method in the tangent space of the constraints or manifolds at each step's start",
  source: inSection("IV.5.3"),
  options: TABLEAU_OR_ORDER,
  takesConstraints: true,
  takesManifolds: true,
  objection(problem) {
    if (!isConfined(problem)) return "the spec has no constraints or manifolds, and without them it is runge-kutta";
    const moving = problem.constraints.find(({ value }) => value.depends & Depends.time);
    return moving && `${moving.text} moves in time`;
  },
  stepping(_, options, request) {
    const { tableau, order, variant } = chooseTableau(request, options);
    return {
      title: "A Runge-Kutta method in local coordinates",
      variant,
      order,
      symplectic: false,
      symmetric: false,
      keeps: () => false,
      ...fromRuntime((bench) => ({
        stepper: code`inLocalCoordinates(frame, ${bench.shared(fieldKernel)}, ${object({ ...tableauEntries(tableau), implicit: isImplicit(tableau), compensated: false })})`,
        explicit: false,
      })),
    };
  },
});
