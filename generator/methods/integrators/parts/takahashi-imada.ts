import { z } from "zod";
import { directionalDerivatives } from "../../../calculus/forward.js";
import { divide, square } from "../../../graph/arithmetic.js";
import { constant } from "../../../graph/node.js";
import { pairUp } from "../../../graph/rewrite.js";
import { halves, plus, scaled, zerosLike } from "../../../graph/tuples.js";
import { flag } from "../../../spec/schema.js";
import { VERLET } from "../coefficients.js";
import { fromProgram } from "../program.js";
import { keptMomenta, needsConstantMass, OWN_FORM, stepMethod } from "../stepping.js";
import { ONE_STEP_SIZE, splittingProgram } from "./exact.js";
import { straightFlow } from "./flows.js";
import { kickAndDrift } from "./parts.js";

/**
 * The processor is the flow of the bracket of the two energies over h^2/12. Two loops of kicks and drifts give that to
 * within h^4, and unlike its series they are symplectic and have an exact inverse.
 */
const PROCESSOR = [1, -1, -1, 1, -1, 1, 1, -1].map((sign, place) => ({ part: place % 2, share: sign / Math.sqrt(24) }));

export const takahashiImada = stepMethod({
  id: "takahashi-imada",
  summary: "Verlet on a modified potential: order 4 once processed, from one force and one Hessian product a step",
  source: "Takahashi and Imada, Monte Carlo Calculation of Quantum Systems. II. Higher Order Correction",
  options: z.object({ processed: flag.default(true) }),
  objection: needsConstantMass,
  stepping(problem, { processed }) {
    const [[q, p], [velocities, forces]] = [halves(problem.variables), halves(problem.rates)];
    // The force of U - h^2/24*F'*inv(M)*F.
    const turn = directionalDerivatives(forces, pairUp(q, directionalDerivatives(velocities, pairUp(p, forces))));
    return {
      title: `Takahashi and Imada's method${processed ? ", processed" : ""}`,
      variant: processed ? "processed" : "kernel",
      order: processed ? 4 : 2,
      symplectic: true,
      symmetric: true,
      keeps: keptMomenta(problem, problem.rates),
      againstPoincare: OWN_FORM,
      againstChange: processed ? ONE_STEP_SIZE : undefined,
      build: fromProgram((h, name) =>
        splittingProgram(problem, h, name, {
          summary: "Kicks by the force of U - h^2/24*|grad U|^2, and drifts.",
          flows: [
            straightFlow([...zerosLike(q), ...plus(forces, scaled(divide(square(h), constant(12)), turn))]),
            kickAndDrift(problem)[1],
          ],
          weights: VERLET.weights,
          handsOn: true,
          processor: processed ? { moves: PROCESSOR, isEven: true } : undefined,
        }),
      ),
    };
  },
});
