// The verifier's checks, as a vitest file that runs without Cotangent.
import type { Subject } from "../../templates/runtime/checks/subject.js";
import { GENERATED_MARK } from "../emit/interface.js";
import { bracket, quote } from "../emit/layout.js";
import { propertyKey } from "../emit/namer.js";
import { collectRuntime } from "../emit/runtime.js";
import { renderOutline } from "../emit/templates.js";
import { checksFor } from "./verify.js";

function literal(value: unknown): string {
  if (typeof value === "string") return quote(value);
  if (typeof value !== "object") return String(value);
  if (Array.isArray(value) || value instanceof Float64Array) {
    return bracket("[", Array.from<unknown, string>(value, literal), "]", typeof value[0] === "number");
  }
  const key = (name: string): string => (name === "__proto__" ? `["${name}"]` : propertyKey(name));
  return bracket(
    "{",
    Object.entries(value!).map(([name, entry]) => `${key(name)}: ${literal(entry)}`),
    "}",
  );
}

export function emitTestFile(name: string, subject: Subject): string {
  const checks = checksFor(subject).name;
  return renderOutline("test", {
    mark: GENERATED_MARK,
    name: quote(name),
    path: quote(`./${name}.js`),
    subject: literal(subject),
    checks,
    runtime: collectRuntime(checks).code,
  });
}
