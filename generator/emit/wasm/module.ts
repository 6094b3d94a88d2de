// The WebAssembly sections of a module.
import loadWabt from "wabt";
import { isArray, type Node } from "../../graph/node.js";
import type { Routine } from "../../lower/statements.js";
import type { Kernel } from "../../methods/kernel.js";
import { bracket, indent, WIDTH } from "../layout.js";
import type { Symbols } from "../typescript.js";
import { calledFrom } from "../usage.js";
import { LanesDiverge, writeRoutine, type Linkage } from "./routine.js";

const wabt = await loadWabt();

/** Short arrays are cleared by a loop, since `memory.fill` leaves WebAssembly for the host. */
const HELPERS = `
(func $modulo (param $a f64) (param $b f64) (result f64)
  (f64.sub (local.get $a) (f64.mul (f64.floor (f64.div (local.get $a) (local.get $b))) (local.get $b))))
(func $sign (param $a f64) (result f64)
  (select (f64.copysign (f64.const 1) (local.get $a)) (local.get $a) (f64.gt (f64.abs (local.get $a)) (f64.const 0))))
(func $clear (param $at i32) (param $bytes i32)
  (if (i32.gt_s (local.get $bytes) (i32.const 1024))
    (then (return (memory.fill (local.get $at) (i32.const 0) (local.get $bytes)))))
  (loop (if (i32.gt_s (local.get $bytes) (i32.const 0)) (then
    (local.set $bytes (i32.sub (local.get $bytes) (i32.const 8)))
    (f64.store (i32.add (local.get $at) (local.get $bytes)) (f64.const 0))
    (br 1)))))`;

function assemble(text: string): string {
  const module = wabt.parseWat("kernels.wat", text, { simd: true, sat_float_to_int: true, bulk_memory: true });
  try {
    module.validate();
    return Buffer.from(module.toBinary({}).buffer).toString("base64");
  } finally {
    module.destroy();
  }
}

/** One WebAssembly module: the twins of kernels for one problem, or for two that share only the array `shared`. */
export class Section {
  readonly exported = new Set<Kernel>();
  private readonly routines: readonly Routine[];
  private readonly linkage: Linkage;
  private readonly texts = new Map<Routine, string>();

  constructor(routines: readonly Routine[], members: Symbols["members"], shared?: Node) {
    const functions = new Map(routines.map(({ kernel }, place) => [kernel, `$kernel${place}`]));
    this.routines = routines;
    this.linkage = { functions, members, header: [], imports: new Map(), shared };
  }

  /** Adds all of the kernels, or none if it returns false. */
  add(kernels: readonly Kernel[]): boolean {
    try {
      for (const routine of calledFrom(kernels, this.routines))
        if (!this.texts.has(routine)) this.texts.set(routine, writeRoutine(routine, this.linkage));
    } catch (error) {
      if (error instanceof LanesDiverge) return false;
      throw error;
    }
    kernels.forEach((kernel) => this.exported.add(kernel));
    return true;
  }

  /** An interface with the name of the type, and a function that gives the runtime's `SimdKernels`. */
  print(type: string, name: string, kernels: Symbols["kernels"]): string | undefined {
    const [{ functions, members, shared }, exported] = [this.linkage, [...this.exported]];
    if (exported.length === 0) return undefined;
    const imports = [...this.linkage.imports];
    const base64 = assemble(`(module
      (import "host" "memory" (memory 1))
      ${imports.map(([op, { arity }]) => `(import "host" "${op}" (func $${op} (param${" f64".repeat(arity)}) (result f64)))`).join("\n")}
      ${HELPERS}
      ${calledFrom(exported, this.routines)
        .map((routine) => this.texts.get(routine))
        .join("\n")}
      ${exported.map((kernel) => `(export "${kernels.get(kernel)}" (func ${functions.get(kernel)}))`).join("\n")})`);

    const signatures = exported.map(
      (kernel) =>
        `${kernels.get(kernel)}(${(kernel.args ?? []).map((arg) => `${arg.name}: number`).join(", ")}): void;`,
    );
    const header = this.linkage.header.map((node) =>
      isArray(node) ? `${shared ? "2 * " : ""}w.${members.get(node)}.byteOffset` : `w.${members.get(node)}`,
    );
    const entries = [
      `header: (${header.length > 0 ? "w" : ""}) => ${bracket("[", header, "]", true)}`,
      `imports: ${bracket(
        "{",
        imports.map(([op, { code }]) => `${op}: ${code}`),
        "}",
      )}`,
    ].map((entry) => indent(indent(`${entry},`)));
    return [
      `interface ${type} {\n${indent(signatures.join("\n"))}\n}\n`,
      `function ${name}(): SimdKernels {\n  return {`,
      ...entries,
      `    code: \`\n${base64.match(new RegExp(`.{1,${WIDTH}}`, "g"))!.join("\n")}\`,`,
      "  };\n}",
    ].join("\n");
  }
}
