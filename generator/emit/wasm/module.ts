// The WebAssembly section of a module.
import loadWabt from "wabt";
import { isArray } from "../../graph/node.js";
import type { Routine } from "../../lower/statements.js";
import { bracket, indent, WIDTH } from "../layout.js";
import type { Symbols } from "../typescript.js";
import { writeRoutine, type Linkage } from "./routine.js";

const wabt = await loadWabt();

/** Short arrays are cleared by a loop, since `memory.fill` leaves WebAssembly for the host. */
const HELPERS = `
(func $modulo (param $a f64) (param $b f64) (result f64)
  (f64.sub (local.get $a) (f64.mul (f64.floor (f64.div (local.get $a) (local.get $b))) (local.get $b))))
(func $clear (param $at i32) (param $count i32)
  (loop (if (i32.gt_s (local.get $count) (i32.const 0)) (then
    (f64.store (local.get $at) (f64.const 0))
    (local.set $at (i32.add (local.get $at) (i32.const 8)))
    (local.set $count (i32.sub (local.get $count) (i32.const 1)))
    (br 1)))))`;

function assemble(text: string): string {
  const module = wabt.parseWat("kernels.wat", text, { simd: true, sat_float_to_int: true });
  try {
    module.validate();
    return Buffer.from(module.toBinary({}).buffer).toString("base64");
  } finally {
    module.destroy();
  }
}

export function printSimd(routines: readonly Routine[], { kernels, members, twins }: Symbols): string {
  const functions = new Map(routines.map(({ kernel }, place) => [kernel, `$kernel${place}`]));
  const linkage: Linkage = { functions, members, header: [], imports: new Map() };
  const bodies = routines.map((routine) => writeRoutine(routine, linkage));
  const imports = [...linkage.imports];
  const base64 = assemble(`(module
    (import "host" "memory" (memory 1))
    ${imports.map(([op, { arity }]) => `(import "host" "${op}" (func $${op} (param${" f64".repeat(arity)}) (result f64)))`).join("\n")}
    ${HELPERS}
    ${bodies.join("\n")}
    ${[...twins].map((kernel) => `(export "${kernels.get(kernel)}" (func ${functions.get(kernel)}))`).join("\n")})`);

  const signatures = [...twins].map(
    (kernel) => `${kernels.get(kernel)}(${(kernel.args ?? []).map((arg) => `${arg.name}: number`).join(", ")}): void;`,
  );
  const header = linkage.header.map((node) => `w.${members.get(node)}${isArray(node) ? ".byteOffset" : ""}`);
  const entries = [
    `header: (${header.length > 0 ? "w" : ""}) => ${bracket("[", header, "]", true)}`,
    `imports: ${bracket(
      "{",
      imports.map(([op, { code }]) => `${op}: ${code}`),
      "}",
    )}`,
  ].map((entry) => indent(indent(`${entry},`)));
  return [
    `interface Simd {\n${indent(signatures.join("\n"))}\n}\n`,
    "function simdKernels(): SimdKernels {\n  return {",
    ...entries,
    `    code: \`\n${base64.match(new RegExp(`.{1,${WIDTH}}`, "g"))!.join("\n")}\`,`,
    "  };\n}",
  ].join("\n");
}
