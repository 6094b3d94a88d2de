import { z } from "zod";
import { directionalDerivatives } from "../../../calculus/forward.js";
import { Jacobian } from "../../../calculus/jacobian.js";
import { degree } from "../../../calculus/structure.js";
import { add, divide } from "../../../graph/arithmetic.js";
import { STATE, TWO } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { minus, placeholders, scaled } from "../../../graph/tuples.js";
import { fromScheme } from "../scheme.js";
import { inSection } from "../sources.js";
import { ofForms, OWN_FORM, stepMethod } from "../stepping.js";

export const kahan = stepMethod({
  id: "kahan",
  summary: "Kahan's method for quadratic fields: order 2, symmetric, one linear solve for each step",
  source: inSection("V.6"),
  options: z.object({}),
  objection({ rates, variables }) {
    const place = rates.findIndex((rate) => degree(rate, STATE) > 2);
    return place < 0 ? undefined : `the rate of ${variables[place]!.name} is no polynomial of degree 2`;
  },
  stepping: () => ({
    title: "Kahan's method",
    variant: "",
    order: 2,
    symplectic: false,
    symmetric: true,
    keeps: ofForms("linear"),
    againstPoincare: OWN_FORM,
    ...fromScheme(({ problem: { variables, rates, time }, h }) => {
      const [half, moves] = [divide(h, TWO), placeholders("move", variables)];
      const field = replace(rates, new Map([[time, add(time, half)]]));
      const left = minus(moves, scaled(half, directionalDerivatives(field, pairUp(variables, moves))));
      const change = new Jacobian(left, moves).solve(scaled(h, field));
      return { summary: "It solves (I - h/2*f'(y))*change = h*f(y).", unknowns: [], change };
    }),
  }),
});
