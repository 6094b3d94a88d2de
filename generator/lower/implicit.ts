// Inverses, determinants, functions of matrices and roots, as calls of the runtime.
import { equationOf, type Equation } from "../graph/implicit.js";
import type { Node } from "../graph/node.js";
import { isRoutine } from "../graph/routines.js";
import { assign, type Kernel } from "../methods/kernel.js";
import type { Storage } from "../methods/storage.js";
import type { Setting } from "./schedule.js";

/** All the roots of one equation share its kernel, which `adopt` is given once, and its arrays. */
export function implicitCalls(storage: Storage, adopt: (kernel: Kernel) => void): Setting["implicit"] {
  const solvers = new Map<Equation, (Node | Kernel)[]>();
  const solverFor = (equation: Equation): (Node | Kernel)[] => {
    const { known, unknown } = equation;
    const [residual, correction, step] = ["residual", "correction", "step"].map((name) =>
      storage.array(name, unknown.shape),
    ) as [Node, Node, Node];
    const kernel = {
      name: "newtonCorrection",
      summary: "The residual of the Legendre transform at `guess`, and Newton's correction to that guess.",
      steps: [assign([residual, correction], [equation.residual, equation.correction])],
    };
    storage.arrays.push(known, unknown);
    adopt(kernel);
    return [kernel, known, unknown, residual, correction, step];
  };
  return (node, operands, result) => {
    if (isRoutine(node)) return { kind: "host", name: node.op, args: [result, ...operands] };
    const operand = operands[0]!;
    if (node.op !== "root") {
      const { shape } = node.args[0]!;
      const scratch = [storage.array("factors", shape), storage.array("pivots", shape.slice(1))];
      if (node.op === "determinant")
        return { kind: "host", name: "findDeterminant", args: [operand, ...scratch, result] };
      return {
        kind: "host",
        name: "invertMatrix",
        args: [operand, ...scratch, storage.array("column", shape.slice(1)), result],
      };
    }
    const equation = equationOf(node);
    if (!solvers.has(equation)) solvers.set(equation, solverFor(equation));
    return { kind: "host", name: "solveEquation", args: [operand, ...solvers.get(equation)!, result] };
  };
}
