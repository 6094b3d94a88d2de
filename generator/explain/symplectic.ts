// What `explain` says of a canonical Hamiltonian: its momenta, its generating function and its modified Hamiltonians.
import { expansionObjection } from "../calculus/taylor.js";
import type { Node } from "../graph/node.js";
import type { Plan } from "../methods/plan.js";
import type { Block, Section } from "../report/document.js";
import type { Dynamics } from "../spec/problem.js";
import { about, type Formula, type Writer } from "./equations.js";
import { corrections, generatingSeries } from "./series.js";
import { conservedMomenta, type Momentum } from "./symmetries.js";

const DEGREE = 3;

export function momentaSection(problem: Dynamics): Section {
  const [title, momenta] = ["Conserved momenta", conservedMomenta(problem)];
  if (!momenta)
    return {
      title,
      blocks: [{ paragraph: "None was looked for: the Hamiltonian could not be evaluated quickly at random points." }],
    };
  if (momenta.length === 0)
    return {
      title,
      blocks: [
        {
          paragraph:
            "No translation or rotation of the coordinates was found to be a symmetry for all values of the parameters.",
        },
      ],
    };
  const stems = { translation: "momentum", rotation: "angularMomentum" };
  const alike = (symmetry: string): Momentum[] => momenta.filter((each) => each.symmetry === symmetry);
  const counts = Object.keys(stems).flatMap((symmetry) => {
    const { length } = alike(symmetry);
    return length === 0 ? [] : length === 1 ? `a ${symmetry}` : `${length} ${symmetry}s`;
  });
  const unused = (name: string): string => (problem.invariants.has(name) ? unused(`${name}Found`) : name);
  const offer = (momentum: Momentum): string => {
    const own = alike(momentum.symmetry);
    return `  ${unused(stems[momentum.symmetry] + (own.length > 1 ? own.indexOf(momentum) + 1 : ""))}: ${momentum.formula}`;
  };
  const [offered, watched] = [
    momenta.filter(({ watchedAs }) => !watchedAs),
    momenta.filter(({ watchedAs }) => watchedAs),
  ];
  const blocks = [
    {
      paragraph: `The problem is unchanged by ${counts.join(" and ")} of the coordinates, as tested at seeded points and parameters. By Noether's theorem, each symmetry has a momentum that the motion keeps.`,
    },
    ...(watched.length > 0
      ? [{ list: watched.map(({ formula, watchedAs }) => `${formula} is in the spec's invariants, as ${watchedAs}.`) }]
      : []),
    ...(offered.length > 0
      ? [
          { paragraph: "To have runs watch these, add them to the spec:" },
          { code: ["invariants:", ...offered.map(offer)].join("\n") },
        ]
      : []),
  ];
  return { title, blocks };
}

/** Those whose step is one formula. */
const DISCRETE: Readonly<Record<string, string>> = {
  "symplectic-euler": "With the kick first, its step has exactly S = p1.q0 + h*H(q0, p1).",
  verlet:
    "If H is p.inv(M)*p/2 + U(q), its discrete Lagrangian is exactly (q1 - q0).M*(q1 - q0)/(2*h) - h*(U(q0) + U(q1))/2.",
  midpoint: "If there is a Lagrangian, its discrete one is exactly h*L((q0 + q1)/2, (q1 - q0)/h).",
};

function isPlain({ claims }: Plan): boolean {
  return claims.symplectic === true && claims.order !== undefined && !claims.monitored;
}

export function generatingSection(problem: Dynamics, writer: Writer, plans: readonly Plan[]): Section {
  const [title, reason] = ["Discrete generating function", expansionObjection([problem.hamiltonian!])];
  if (reason) return { title, blocks: [{ paragraph: `It is not shown: ${reason}.` }] };
  const formulas = generatingSeries(problem, DEGREE).map((term, below): Formula => [about(`S${below + 1}`), term]);
  const shown = writer.blocks(...formulas.map((_, dropped) => formulas.slice(0, DEGREE - dropped)));
  const methods = plans.filter(isPlain).map(({ id, name, claims, companions = [] }) => {
    const exported = companions.find((each) => each.name === `${name}GeneratingFunction`);
    return [
      `${name} has these terms up to h^${claims.order}.`,
      DISCRETE[id],
      exported && `The module exports its own function in full, as ${exported.name}.`,
    ]
      .filter(Boolean)
      .join(" ");
  });
  const paragraph =
    "A step of length h solves p0 = dS/dq0 and q1 = dS/dp1, which makes it symplectic. For the exact motion, S = p1.q0 + h*S1 + h^2*S2 + h^3*S3 + ..., with the coordinates of the step's start and the momenta of its end in each term:";
  return { title, blocks: [{ paragraph }, ...shown, ...(methods.length > 0 ? [{ list: methods }] : [])] };
}

export function modifiedSection(problem: Dynamics, writer: Writer, plans: readonly Plan[]): Section {
  const { euler, verlet, midpoint } = corrections(problem);
  const uses = (id: string): boolean => plans.some((plan) => plan.id === id);
  const part = (paragraph: string, ...terms: [string, Node][]): Block[] => [
    { paragraph },
    ...writer.blocks(terms.map(([name, term]) => [about(name), term])),
  ];
  const others = plans.filter((plan) => isPlain(plan) && !Object.hasOwn(DISCRETE, plan.id));
  const blocks = [
    {
      paragraph:
        "A symplectic method with a fixed step h follows the motion of a nearby Hamiltonian almost exactly. That is why its energy error stays bounded, and does not drift.",
    },
    ...part("For verlet it is H + h^2*H2 + O(h^4), with", ["H2", verlet]),
    ...(uses("midpoint") ? part("For midpoint it is H + h^2*H2 + O(h^4), with", ["H2", midpoint]) : []),
    ...(uses("symplectic-euler")
      ? part(
          "For symplectic-euler it is H + h*H1 + h^2*H2 + O(h^3), with these terms. If the drift comes first, H1 changes its sign.",
          ["H1", euler[0]],
          ["H2", euler[1]],
        )
      : []),
    ...(others.length > 0
      ? [{ list: others.map(({ name, claims }) => `For ${name} it is H + O(h^${claims.order}).`) }]
      : []),
  ];
  return { title: "Modified Hamiltonian", blocks };
}
