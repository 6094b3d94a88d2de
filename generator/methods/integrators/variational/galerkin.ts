// The action over polynomials, as in Hairer, Lubich and Wanner, Geometric Numerical Integration, section VI.6.3.
import { divide, multiply } from "../../../graph/arithmetic.js";
import { constant, ONE } from "../../../graph/node.js";
import { pairUp } from "../../../graph/rewrite.js";
import { halves, minus, placeholders, plus, scaled } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import type { Workbench } from "../../workbench.js";
import { legendre } from "../quadrature.js";
import { fromScheme, substituted, unknownsOf, type Scheme } from "../scheme.js";
import { orderOption, stepMethod } from "../stepping.js";
import { lagrangianObjection, lagrangianOf, NEEDS_LAGRANGIAN } from "./lagrangian.js";
import { accuracyOf, integral, keepsMomenta, slopesBy, TAYLOR_OPTIONS, type Accuracy } from "./shared.js";
import { inSection } from "../sources.js";

/** The velocity is a sum of Legendre polynomials, in which the kinetic part of the action is diagonal. */
function galerkinScheme(bench: Workbench<Dynamics>, { degree, rule }: Accuracy): Scheme {
  const { problem, h } = bench;
  const [[q, p], [speeds], lagrangian] = [halves(problem.variables), halves(problem.rates), bench.shared(lagrangianOf)];
  const modes = Array.from({ length: degree }, (_, k) => placeholders(`mode${k}`, q));
  const shape = (k: number, x: number): number => legendre(k, 2 * x - 1);
  const area = (k: number, x: number): number => (k === 0 ? x : (shape(k + 1, x) - shape(k - 1, x)) / (4 * k + 2));
  const action = integral(bench, rule, (node, _, time) => {
    const moves = modes.map((mode, k) => scaled(multiply(constant(area(k, node)), h), mode));
    return lagrangian.at(
      plus(q, plus(...moves)),
      plus(...modes.map((mode, k) => scaled(constant(shape(k, node)), mode))),
      time,
    );
  });
  const [kick, ...byModes] = slopesBy(action, q, ...modes);
  const pushes = modes.map((_, k) => placeholders(`push${k}`, p));
  const improved = byModes.map((slope, k) => {
    const norm = rule.nodes.reduce((total, node, place) => total + rule.weights[place]! * shape(k, node) ** 2, 0);
    const momentum = scaled(divide(ONE, h), slope);
    return minus(pushes[k]!, k === 0 ? minus(momentum, plus(p, kick)) : scaled(constant(1 / norm), momentum));
  });
  const scheme = {
    summary: `The discrete Lagrangian is h*sum(b*L), over ${rule.nodes.length} nodes on a polynomial of degree ${degree}, where that sum is stationary.\nEach unknown is the mass matrix times a Legendre coefficient of the velocity's change.`,
    unknowns: unknownsOf(
      pushes.flat(),
      improved.flat(),
      pushes.flatMap(() => p),
    ),
    change: [...scaled(h, modes[0]!), ...kick],
    action: () => action,
  };
  const values = pushes.map((push, k) =>
    k === 0 ? plus(speeds, lagrangian.inverseMass(push)) : lagrangian.inverseMass(push),
  );
  return substituted(scheme, pairUp(modes.flat(), values.flat()));
}

export const galerkin = stepMethod({
  id: "galerkin",
  summary: "Galerkin variational integrator: the action over polynomials; any order, symplectic",
  source: inSection("VI.6.3"),
  options: TAYLOR_OPTIONS.extend({ degree: orderOption(1, 12).optional() }),
  objection: lagrangianObjection,
  stepping(problem, options, request) {
    // With a free velocity at every node, it is the symplectic Runge-Kutta method on those nodes.
    const least = accuracyOf(options, (degree) => 2 * degree, 1);
    const accuracy =
      options.degree === undefined
        ? accuracyOf({ ...options, order: least.rule.order, degree: least.rule.nodes.length }, (degree) => 2 * degree)
        : least;
    if (accuracy.degree > accuracy.rule.nodes.length) {
      throw request.entry
        .get("degree")!
        .error(
          `${accuracy.rule.nodes.length} quadrature nodes cannot determine this degree.`,
          'Lower it, or raise "order".',
        );
    }
    return {
      ...fromScheme((bench) => galerkinScheme(bench, accuracy)),
      title: "The Galerkin variational integrator",
      variant: accuracy.variant,
      order: accuracy.order,
      symplectic: true,
      symmetric: /gauss|lobatto/.test(options.quadrature),
      againstPoincare: NEEDS_LAGRANGIAN,
      keeps: keepsMomenta(problem),
    };
  },
});
