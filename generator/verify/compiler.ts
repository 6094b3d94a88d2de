// Checks the types of emitted source, and loads it.
import { createRequire } from "node:module";
import { compileFunction } from "node:vm";
import type * as Sucrase from "sucrase";
import type { Project } from "ts-morph";
import { loadMorph } from "../emit/templates.js";

let project: Project | undefined;

/** The errors under the strictest settings that a user's project may have, with only the ES2022 library. */
export function typeErrors(source: string): string[] {
  const { Project: MorphProject, ts } = loadMorph();
  project ??= new MorphProject({
    useInMemoryFileSystem: true,
    compilerOptions: {
      target: ts.ScriptTarget.ES2022,
      module: ts.ModuleKind.ES2022,
      lib: ["lib.es2022.d.ts"],
      types: [],
      strict: true,
      noUncheckedIndexedAccess: true,
      exactOptionalPropertyTypes: true,
      noUnusedLocals: true,
      noUnusedParameters: true,
      verbatimModuleSyntax: true,
      erasableSyntaxOnly: true,
      skipLibCheck: true,
    },
  });
  const file = project.createSourceFile("module.ts", source, { overwrite: true });
  return file.getPreEmitDiagnostics().map((diagnostic) => {
    return `line ${diagnostic.getLineNumber()}: ${ts.flattenDiagnosticMessageText(diagnostic.compilerObject.messageText, " ")}`;
  });
}

const DECLARATION = /^(?=(?:export )?(?:function|class|interface) )/m;
const erased = new Map<string, string>();

/** Sucrase does this faster than the compiler. Modules share most of their declarations, so those are remembered. */
export function withoutTypes(source: string): string {
  const { transform } = createRequire(import.meta.url)("sucrase") as typeof Sucrase;
  if (erased.size > 3000) erased.clear();
  const erase = (part: string): string => {
    if (!erased.has(part))
      erased.set(part, transform(part, { transforms: ["typescript"], disableESTransforms: true }).code);
    return erased.get(part)!;
  };
  return source.split(DECLARATION).map(erase).join("");
}

/** A module as a script that fills `exports`. Sucrase's own conversion takes a field for the export of the same name. */
export function scriptOf(source: string): string {
  const exported = ([own, name = own]: (string | undefined)[]): string => `exports[${JSON.stringify(name)}] = ${own};`;
  const script = withoutTypes(source)
    .replace(/^export (?=function ([^(]+))/gm, (_, name: string) => `${exported([name])} `)
    .replace(/^export \{ (.+) \};$/gm, (_, names: string) => exported(names.split(" as ")));
  return `"use strict"; ${script}`;
}

/** A function that gives a new copy of the module each time, so that what checks taught the JIT slows no run. */
export function moduleLoader(source: string, name: string): () => object {
  const script = scriptOf(source);
  return () => {
    const exported = {};
    compileFunction(script, ["exports"], { filename: `${name}.js` })(exported);
    return exported;
  };
}
