// Derivatives by a scalar parameter, which the defaults of other parameters may use.
import { directionalDerivatives } from "../../calculus/forward.js";
import { gradient } from "../../calculus/gradient.js";
import { inputsUsedBy } from "../../graph/implicit.js";
import { Depends, input, ONE, type Node } from "../../graph/node.js";
import { scaled } from "../../graph/tuples.js";
import type { Optimization } from "../../spec/problem.js";
import { code, list, object, type Code } from "../code.js";
import { assign, type Kernel } from "../kernel.js";
import type { Workbench } from "../workbench.js";

type Bench = Workbench<Optimization>;

interface Turning {
  /** The derivative of each parameter that moves. */
  readonly seeds: ReadonlyMap<Node, Node>;
  /** The runtime's `Followers`. */
  readonly followers: Code | undefined;
}

export function turningOf(bench: Bench, dial: Node): Turning {
  return bench.shared(({ problem, storage }) => {
    const [seeds, flags] = [new Map([[dial, ONE]]), [] as Node[]];
    for (const { node, default: value } of problem.parameters) {
      if (!value || node.type !== "real" || !inputsUsedBy([value]).some((used) => seeds.has(used))) continue;
      flags.push(input(`follows_${node.name}`, Depends.other));
      seeds.set(node, scaled(flags.at(-1)!, directionalDerivatives([value], seeds))[0]!);
    }
    if (flags.length === 0) return { seeds, followers: undefined };
    const names = list([...seeds.keys()].slice(1).map(({ name }) => name!));
    return { seeds, followers: object({ names, flags: code`(w) => w.${storage.block("followers", flags).whole}` }) };
  }, dial);
}

/** The runtime's `DialRate`, for the gradient of a cost. */
export function gradientRate(bench: Bench, dial: Node, cost = bench.problem.cost): Code {
  const derive = (): Code => {
    const { seeds, followers } = turningOf(bench, dial);
    const kernel: Kernel = {
      name: "differentiateGradient",
      summary: `Writes to \`result\` the derivative of the Euclidean gradient by ${dial.name}.`,
      steps: [assign(bench.result.parts, directionalDerivatives(gradient(cost, bench.problem.variables), seeds))],
    };
    return object({ kernel, followers });
  };
  return bench.shared(derive, `the rate of ${cost.id} by ${dial.id}`);
}

/** A value under "run" is computed once, so it would stand still while the dial turns. */
export function refuseFrozenValues({ run }: Optimization, moving: readonly Node[]): void {
  for (const [{ name }, { entry, formula }] of run.parameters) {
    const used = formula && inputsUsedBy([formula]).find((node) => moving.includes(node));
    if (used)
      throw entry.error(
        `A value under "run" is computed once, so ${name} would not move with ${used.name}.`,
        `Make this formula the default of ${name}.`,
      );
  }
}
