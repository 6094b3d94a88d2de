// Emitted source through the TypeScript compiler: to check it, and to run it.
import { compileFunction } from "node:vm";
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

/** A module as a script that fills `exports`. */
export function scriptOf(source: string): string {
  const { ts } = loadMorph();
  const compilerOptions = { target: ts.ScriptTarget.ES2022, module: ts.ModuleKind.CommonJS, removeComments: true };
  return ts.transpileModule(source, { compilerOptions }).outputText;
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
