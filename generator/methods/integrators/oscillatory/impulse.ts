// Half a kick by the slow force, Verlet's steps under the fast one, and half a kick again.
import { z } from "zod";
import { add, divide, multiply } from "../../../graph/arithmetic.js";
import { opposite } from "../../../graph/arrays.js";
import { constant, Depends, ONE, TWO, ZERO, type Node } from "../../../graph/node.js";
import { pairUp, replace } from "../../../graph/rewrite.js";
import { placeholders, scaled, zerosLike, type Tuple } from "../../../graph/tuples.js";
import { entry } from "../../../spec/schema.js";
import { addTo, fromProgram, repeated, setTo, type Instruction, type Program } from "../program.js";
import { inSection } from "../sources.js";
import { orderOption, stepMethod } from "../stepping.js";
import { FastAndSlow, needsFastPart } from "./fast.js";

const OPTIONS = z.object({ fast: entry, substeps: orderOption(1, 1_000_000).default(10) });

/** Writes the slow force, at a share of the step. */
type SlowForce = (target: Tuple, at: Node) => Instruction[];

function impulseProgram({ q, p, velocities, fast }: FastAndSlow, h: Node, count: number, findSlow: SlowForce): Program {
  const [slowForce, fastForce] = [placeholders("slow", p), placeholders("fast", p)];
  const length = divide(h, constant(count));
  const [outer, inner] = [scaled(divide(h, TWO), slowForce), scaled(divide(length, TWO), fastForce)];
  return {
    summary: `Half a kick by the slow force, ${count} Verlet steps under the fast one, and half a kick.`,
    memory: [...slowForce, ...fastForce],
    start: [...findSlow(slowForce, ZERO), setTo(fastForce, fast)],
    step: [
      addTo(p, outer),
      ...repeated(count, (substep) => [
        addTo(p, inner),
        addTo(q, scaled(length, velocities)),
        setTo(fastForce, fast, multiply(add(substep, ONE), constant(1 / count))),
        addTo(p, inner),
      ]),
      ...findSlow(slowForce, ONE),
      addTo(p, outer),
    ],
  };
}

/**
 * The slow potential is taken at a(q), the mean over a step of the fast motion from rest. Its force a'(q)'*F(a) comes
 * from running that motion backward with its adjoint, so no matrix is formed.
 */
function mollified(system: FastAndSlow, h: Node, count: number): SlowForce {
  const { q, p, fast, slow } = system;
  const [x, mean, drag] = ["fastPlace", "mean", "drag"].map((label) => placeholders(label, q)) as [
    Node[],
    Node[],
    Node[],
  ];
  const [momentum, force, pull] = ["fastMomentum", "fastForce", "pull"].map((label) => placeholders(label, p)) as [
    Node[],
    Node[],
    Node[],
  ];
  const [length, share] = [divide(h, constant(count)), constant(0.5 / count)];
  const atX = (formulas: Tuple): Tuple => replace(formulas, pairUp(q, x));
  const verlet = (own: Node): Instruction[] => [
    addTo(momentum, scaled(divide(own, TWO), force)),
    addTo(x, scaled(own, system.speedOf(momentum))),
    setTo(force, atX(fast)),
    addTo(momentum, scaled(divide(own, TWO), force)),
  ];
  const gather = addTo(mean, scaled(share, x));
  return (target, at) => {
    const kick = addTo(target, scaled(divide(length, TWO), atX(system.stiffness(drag)).map(opposite)));
    const source = addTo(target, scaled(share, pull));
    return [
      setTo([...x, ...force], [...q, ...fast]),
      setTo([...momentum, ...mean, ...drag, ...target], zerosLike([...p, ...q, ...q, ...p])),
      ...repeated(count, () => [gather, ...verlet(length), gather]),
      setTo(pull, replace(slow, pairUp(q, mean)), at),
      ...repeated(count, () => [
        source,
        kick,
        addTo(drag, scaled(length, system.speedOf(target))),
        ...verlet(multiply(constant(-1), length)),
        kick,
        source,
      ]),
    ];
  };
}

export const multipleTimeStep = stepMethod({
  id: "multiple-time-step",
  summary: "The impulse method, or r-RESPA: many fast steps for each slow force; order 2, symplectic, symmetric",
  source: inSection("VIII.4"),
  options: OPTIONS,
  objection: needsFastPart,
  stepping(problem, { fast, substeps }, request) {
    const system = new FastAndSlow(problem, request, fast);
    return {
      ...system.stepping,
      title: `The impulse method with ${substeps} fast steps`,
      variant: `${substeps}`,
      symplectic: true,
      build: fromProgram((h) => impulseProgram(system, h, substeps, (target, at) => [setTo(target, system.slow, at)])),
    };
  },
});

export const mollifiedImpulse = stepMethod({
  id: "mollified-impulse",
  summary: "The impulse method with the slow force at a mean of the fast motion, which tames its resonances: order 2",
  source: inSection("XIII.1.4"),
  options: OPTIONS,
  objection: needsFastPart,
  stepping(problem, { fast, substeps }, request) {
    const system = new FastAndSlow(problem, request, fast);
    if (system.fast.some(({ depends }) => depends & Depends.time))
      throw fast!.error("The fast part cannot depend on the time here.", "Use multiple-time-step.");
    return {
      ...system.stepping,
      title: `The mollified impulse method with ${substeps} fast steps`,
      variant: `${substeps}`,
      symplectic: true,
      build: fromProgram((h) => impulseProgram(system, h, substeps, mollified(system, h, substeps))),
    };
  },
});
