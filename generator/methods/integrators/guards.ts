// The kernels by which the runtime refuses a meaningless step.
import { Depends, input, isStatic } from "../../graph/node.js";
import { apply } from "../../graph/operations.js";
import { dot, halves } from "../../graph/tuples.js";
import type { Dynamics } from "../../spec/problem.js";
import { code, type Code } from "../code.js";
import { fieldKernel } from "../derivatives.js";
import { assign } from "../kernel.js";
import type { Frame } from "./frames.js";
import type { Built } from "./stepping.js";

function inertiaGuard({ mechanics }: Dynamics, { bench, image }: Frame): Code | undefined {
  const inertia = mechanics?.inertia;
  if (!inertia || isStatic(inertia)) return undefined;
  const summary = "Writes the number of the mass matrix's negative pivots to `value`.";
  return code`inertiaGuard(frame, ${{ name: "countNegativePivots", summary, steps: [assign([bench.value], image([inertia]))] }})`;
}

function energyGuard({ hamiltonian, variables, rates }: Dynamics, { bench, image }: Frame): Code | undefined {
  if (!hamiltonian || hamiltonian.depends & Depends.time) return undefined;
  const [[q, p], [velocities, forces]] = [halves(variables), halves(rates)];
  const size = [hamiltonian, dot(p, velocities), dot(q, forces)]
    .map((term) => apply("abs", term))
    .reduce((a, b) => apply("max", a, b));
  const balance = bench.storage.block(
    "balance",
    ["energy", "size"].map((label) => input(label, Depends.other)),
  );
  const audit = {
    name: "auditEnergy",
    summary: "H, and the largest of |H|, |p.dH/dp| and |q.dH/dq|.",
    steps: [assign(balance.parts, image([hamiltonian, size]))],
  };
  return code`energyGuard(frame, ${audit}, frame.w.${balance.whole}, ${bench.shared(fieldKernel)})`;
}

/** The methods on one frame share the kernels. */
export function withGuards(problem: Dynamics, frame: Frame, { stepper, explicit }: Built): Code {
  const [inertia, energy] = frame.bench.shared(
    () => [inertiaGuard(problem, frame), energyGuard(problem, frame)],
    withGuards,
  );
  return [inertia, explicit ? undefined : energy].reduce<Code>(
    (inner, guard) => (guard ? code`guarded(frame, ${inner}, ${guard})` : inner),
    stepper,
  );
}
