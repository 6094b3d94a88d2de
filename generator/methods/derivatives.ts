// The kernels that evaluate a problem and its derivatives at a point.
import { directionalDerivatives } from "../calculus/forward.js";
import { gradient } from "../calculus/gradient.js";
import { opposite } from "../graph/arrays.js";
import { isImplicit } from "../graph/implicit.js";
import { isStatic, reachable, type Node } from "../graph/node.js";
import { pairUp } from "../graph/rewrite.js";
import { halves } from "../graph/tuples.js";
import type { Dynamics, Optimization } from "../spec/problem.js";
import { code, object, type Code } from "./code.js";
import { assign, type Kernel } from "./kernel.js";
import type { Block } from "./storage.js";
import type { Workbench } from "./workbench.js";

function euclideanGradient({ problem }: Workbench): Node[] {
  if (problem.kind === "cost") return gradient(problem.cost, problem.variables);
  if (problem.poisson) return gradient(problem.energy!, problem.variables);
  const [velocities, forces] = halves(problem.rates);
  return [...forces.map(opposite), ...velocities];
}

export function valueKernel({ problem, value }: Workbench): Kernel {
  const [name, node] = problem.kind === "cost" ? ["evaluateCost", problem.cost] : ["evaluateEnergy", problem.energy!];
  const summary = `Writes the ${problem.kind === "cost" ? "cost" : "energy"} to \`value\`.`;
  return { name, summary, steps: [assign([value], [node])], cold: true };
}

export function fieldKernel({ problem: { variables, rates }, result }: Workbench<Dynamics>): Kernel {
  return {
    name: "evaluateField",
    summary: "Writes the time derivative of the state to `result`.",
    formulas: variables.map((variable, place) => [`d${variable.name}/dt`, rates[place]!]),
    steps: [assign(result.parts, rates)],
    twin: "if it pays",
  };
}

export function costAndGradientKernel(bench: Workbench<Optimization>): Kernel {
  const { problem, value, result } = bench;
  const slopes = bench.shared(euclideanGradient);
  return {
    name: "costAndGradient",
    summary: "Writes the cost to `value`, and its Euclidean gradient to `result`.",
    formulas: problem.variables.map((variable, place) => [`dcost/d${variable.name}`, slopes[place]!]),
    steps: [assign([value, ...result.parts], [problem.cost, ...slopes])],
    twin: "if it pays",
  };
}

/** The vector that a linear map's kernels read. */
export function directionBlock({ problem, storage }: Workbench): Block {
  return storage.blockLike("direction", problem.variables);
}

/** The runtime's `HessianProduct`, for products that are linear in the direction. `names` are those of its two kernels. */
export function linearMap(
  bench: Workbench,
  names: readonly [string, string],
  what: string,
  products: readonly Node[],
): Code {
  const { problem, result } = bench;
  const cold = problem.kind === "dynamics";
  const decomposes = reachable(products).some((node) => isImplicit(node) && !isStatic(node));
  const follows = decomposes && !cold ? (bench as Workbench<Optimization>).shared(costAndGradientKernel) : undefined;
  const linearize: Kernel = {
    name: names[0],
    summary: `What the products with ${what} share at one point.`,
    steps: [],
    cold,
    follows,
  };
  const multiply: Kernel = {
    name: names[1],
    summary: `Writes ${what} times \`direction\` to \`result\`.`,
    formulas: result.parts.map((part, place) => [part.name!, products[place]!]),
    steps: [assign(result.parts, products)],
    after: linearize,
    cold,
    twin: cold ? undefined : "if it pays",
  };
  return object({
    linearize: follows ? code`(w) => (${follows}(w), ${linearize}(w))` : linearize,
    resume: follows && linearize,
    multiply,
    direction: code`(w) => w.${bench.shared(directionBlock).whole}`,
  });
}

export function hessianProduct(bench: Workbench): Code {
  const directions = pairUp(bench.problem.variables, bench.shared(directionBlock).parts);
  const products = directionalDerivatives(bench.shared(euclideanGradient), directions);
  return linearMap(bench, ["linearize", "multiplyByHessian"], "the Euclidean Hessian", products);
}
