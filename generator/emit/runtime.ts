// Copies into a module just the runtime's declarations that it reaches.
import type { ts } from "ts-morph";
import { loadMorph, readTemplate, runtimeFiles } from "./templates.js";

interface Declaration {
  readonly file: string;
  readonly names: readonly string[];
  /** With its comment, and without `export`. */
  readonly text: string;
  readonly uses: ReadonlySet<string>;
}

export interface Collected {
  /** The types that the module exports. */
  readonly types: string;
  readonly code: string;
}

function parse(text: string): ts.SourceFile {
  const { ts: compiler } = loadMorph();
  return compiler.createSourceFile("part.ts", text, compiler.ScriptTarget.ES2022, true);
}

/** The identifiers that refer to something outside a statement. A name that it declares anywhere counts as its own. */
function freeNames(statement: ts.Node): Set<string> {
  const { ts: compiler } = loadMorph();
  const [used, bound] = [new Set<string>(), new Set<string>()];
  const visit = (node: ts.Node): void => {
    if (!compiler.isIdentifier(node)) return compiler.forEachChild(node, visit);
    const parent = node.parent as ts.NamedDeclaration & { propertyName?: ts.Node };
    const binds =
      compiler.isVariableDeclaration(parent) ||
      compiler.isParameter(parent) ||
      compiler.isBindingElement(parent) ||
      compiler.isTypeParameterDeclaration(parent);
    if (parent.name === node && binds) bound.add(node.text);
    else if (
      compiler.isShorthandPropertyAssignment(parent) ||
      (parent.name !== node && node.parent.kind !== compiler.SyntaxKind.QualifiedName)
    ) {
      if (!compiler.isBindingElement(node.parent) || node.parent.propertyName !== node) used.add(node.text);
    }
  };
  visit(statement);
  return new Set([...used].filter((name) => !bound.has(name)));
}

function declaredNames(statement: ts.Statement): string[] {
  const { ts: compiler } = loadMorph();
  if (!compiler.isVariableStatement(statement)) return [(statement as ts.DeclarationStatement).name!.text];
  return statement.declarationList.declarations.flatMap(({ name }) =>
    compiler.isIdentifier(name) ? [name.text] : name.elements.map((element) => element.getText()),
  );
}

function readDeclarations(file: string): Declaration[] {
  const source = parse(readTemplate(`runtime/${file}`));
  return source.statements
    .filter((statement) => !loadMorph().ts.isImportDeclaration(statement))
    .map((statement) => {
      const leading = source.text.slice(statement.getStart(source, true), statement.getStart(source));
      return {
        file,
        names: declaredNames(statement),
        text: leading + statement.getText().replace(/^export /, ""),
        uses: freeNames(statement),
      };
    });
}

/** Formatted source declares its top-level names in the first column, so only the files in use need a parse. */
const TOP_LEVEL = /^(?:export )?(?:abstract )?(?:function\*?|class|interface|type|const|let) (\w+|\[[^\]]*\])/gm;
const parsed = new Map<string, Declaration[]>();
let homes: ReadonlyMap<string, string> | undefined;

/** The file of each top-level name. A module has one scope, so they are all different. */
export function runtimeNames(): ReadonlyMap<string, string> {
  if (homes) return homes;
  const all = new Map<string, string>();
  for (const file of runtimeFiles().filter((each) => each !== "declared.ts")) {
    const heads = [...readTemplate(`runtime/${file}`).matchAll(TOP_LEVEL)];
    for (const name of heads.flatMap(([, names]) => names!.match(/\w+/g)!)) {
      if (all.has(name)) throw new Error(`The runtime declares ${name} in both ${all.get(name)} and ${file}.`);
      all.set(name, file);
    }
  }
  return (homes = all);
}

function declarationsIn(file: string): Declaration[] {
  if (!parsed.has(file)) parsed.set(file, readDeclarations(file));
  return parsed.get(file)!;
}

/** What some code uses of the runtime, with each file's opening comment. */
export function collectRuntime(code: string): Collected {
  const [all, used] = [runtimeNames(), new Set<Declaration>()];
  const names = new Set(parse(code).statements.flatMap((statement) => [...freeNames(statement)]));
  for (const name of names) {
    if (!all.has(name)) continue;
    const declaration = declarationsIn(all.get(name)!).find((each) => each.names.includes(name))!;
    used.add(declaration);
    declaration.uses.forEach((each) => names.add(each));
  }
  const files = [...new Set(all.values())].filter((file) => parsed.has(file));
  const reached = files.flatMap(declarationsIn).filter((declaration) => used.has(declaration));
  // A class cannot stand before its base.
  const late = new Set(reached.filter(({ text }) => /^class \w+ extends /m.test(text)).map(({ file }) => file));
  reached.sort((a, b) => Number(late.has(a.file)) - Number(late.has(b.file)));
  const isPublic = ({ file }: Declaration): boolean => file.startsWith("api/");
  const opening = (file: string): string => /^(\/\/.*\n)*/.exec(readTemplate(`runtime/${file}`))![0];
  return {
    types: reached
      .filter(isPublic)
      .map(({ text }) => text.replace(/^(?=interface |type )/m, "export "))
      .join("\n\n"),
    code: reached
      .filter((declaration) => !isPublic(declaration))
      .map(({ file, text }, place, list) =>
        file === list[place - 1]?.file || !opening(file) ? text : `${opening(file)}\n${text}`,
      )
      .join("\n\n"),
  };
}
