// Whatever text a spec holds, it is refused or it stays text.
import { runInNewContext } from "node:vm";
import ts from "typescript";
import { expect, it } from "vitest";
import { Namer } from "../../generator/emit/namer.js";
import { collectRuntime, runtimeNames } from "../../generator/emit/runtime.js";
import { generate, SpecError } from "../../generator/index.js";

const TEXTS = [
  "*/ escaped /*",
  "`${escaped}`",
  '" + escaped + "',
  "{{escaped}} $& $1",
  "</script>",
  "../up",
  "a\nescaped",
  "a\u2028escaped",
  "a\\",
];

const motion = (more) => ({
  coordinates: ["q"],
  momenta: ["p"],
  hamiltonian: "p^2/2 + q^4",
  methods: ["verlet"],
  derivatives: [],
  simd: false,
  ...more,
});

const PLACES = {
  description: (text) => [motion({ description: text })],
  name: (text) => [motion({ name: text })],
  "file's name": (text) => [motion(), `${text}.yaml`],
  invariant: (text) => [motion({ invariants: { [text]: "q*p" } })],
  event: (text) => [motion({ events: { [text]: "q" } })],
  parameter: (text) => [motion({ parameters: { [text]: 1 } })],
  export: (text) => [motion({ methods: { [text]: "verlet" } })],
  formula: (text) => [motion({ hamiltonian: text })],
};

function identifiers(source) {
  const file = ts.createSourceFile("module.ts", source, ts.ScriptTarget.ES2022);
  expect(file.parseDiagnostics).toEqual([]);
  const names = new Set();
  const visit = (node) => void (ts.isIdentifier(node) ? names.add(node.text) : ts.forEachChild(node, visit));
  visit(file);
  return names;
}

it.each(Object.entries(PLACES))("in a %s", (place, write) => {
  for (const text of TEXTS) {
    const [spec, file] = write(text);
    try {
      const { name, source, tests } = generate(spec, { file, verify: false, tests: place.endsWith("name") });
      expect(name).not.toMatch(/\//);
      for (const emitted of [source, tests ?? ""]) {
        expect(identifiers(emitted), text).not.toContain("escaped");
        expect(emitted).not.toContain("</script>");
      }
    } catch (error) {
      if (!(error instanceof SpecError) || place === "description") throw error;
    }
  }
});

it("no export can hide a global that the runtime uses", () => {
  const used = identifiers(collectRuntime([...runtimeNames().keys()].join(";")).code);
  const globals = Object.getOwnPropertyNames(runInNewContext("globalThis")).filter((name) => /^[A-Z]/.test(name));
  expect(globals.filter((name) => used.has(name) && new Namer([]).claim(name) === name)).toEqual([]);
});
