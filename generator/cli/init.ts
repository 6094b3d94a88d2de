// A first spec, with the schema that lets an editor complete it.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "yaml";
import { templatePath } from "../emit/templates.js";
import { table } from "../report/text.js";
import { chooseFrom, SpecError } from "../spec/errors.js";
import { checkReplaceable, readOutput, replaceFiles } from "./drafts.js";
import { dataFilesOf } from "./files.js";
import { schemaText } from "./json-schema.js";
import type { Terminal } from "./terminal.js";

export interface InitFlags {
  readonly output: string;
  readonly list?: boolean;
}

const [STARTER, SCHEMA_FILE] = ["orbit", "cotangent.schema.json"];

function examples(): Map<string, string> {
  const folder = templatePath("../specs");
  const names = readdirSync(folder).flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? []);
  return new Map([
    [STARTER, templatePath("starter.yaml")],
    ...names.sort().map((name) => [name, join(folder, `${name}.yaml`)] as const),
  ]);
}

function summaryOf(path: string): string {
  const { description = "" } = parse(readFileSync(path, "utf8")) as { description?: string };
  return description.trim().split(/(?<=\.)\s/)[0]!;
}

export function initCommand(wanted: string = STARTER, { output, list }: InitFlags, terminal: Terminal): void {
  const all = examples();
  if (list)
    return terminal.out(
      table(
        [...all].map(([name, path]) => [name, summaryOf(path)]),
        "",
      ),
    );
  const name = wanted
    .toLowerCase()
    .replaceAll("_", "-")
    .replace(/\.ya?ml$/, "");
  const source = all.get(name);
  if (!source) throw new SpecError(`There is no example "${wanted}".`, chooseFrom(name, [...all.keys()]));
  const spec = join(output, `${name}.yaml`);
  const own = [
    { path: spec, text: `# yaml-language-server: $schema=${SCHEMA_FILE}\n${readOutput(source)}` },
    ...dataFilesOf(source).map((file) => ({ path: join(output, file), text: readOutput(join(source, "..", file))! })),
  ];
  const taken = own.find(({ path }) => existsSync(path));
  if (taken)
    throw new SpecError(`${taken.path} exists, so it is left as it is.`, "Move it, or choose another folder with -o.");
  const schema = { path: join(output, SCHEMA_FILE), text: schemaText() };
  checkReplaceable(schema.path, /"title": "Cotangent spec"/, "the schema of specs");
  replaceFiles([...own, schema]);
  for (const { path } of [...own, schema]) terminal.out(`Wrote ${path}.\n`);
  const steps = [
    [`npx cotangent explain ${spec}`, "see its equations"],
    [`npx cotangent run ${spec} --report ${name}.html`, "run it, and plot the run"],
    [`npx cotangent compare ${spec}`, "find the quickest method"],
    [`npx cotangent generate ${spec}`, `write generated/${name}.ts`],
  ];
  terminal.error(`\nEdit the spec, and then:\n${table(steps)}`);
}
