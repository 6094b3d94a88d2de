// What programs and specs rely on. A release may add to the files in public/, but never remove or change what is there.
import { readdirSync, readFileSync } from "node:fs";
import ts from "typescript";
import { expect, it } from "vitest";
import { specSchema } from "../generator/cli/json-schema.js";
import { cotangent } from "./cli/support.js";
import { example, sourceOf } from "./support.js";

const pin = (name, lines) => expect(`${[...new Set(lines)].join("\n")}\n`).toMatchFileSnapshot(`public/${name}.txt`);

/** The exported declarations, without comments. */
function declarations(source) {
  const { outputText } = ts.transpileDeclaration(source, { compilerOptions: { removeComments: true } });
  return outputText
    .trim()
    .split(/\n(?=\w)/)
    .filter((text) => text.startsWith("export "));
}

it("the library", () => {
  const of = (file, names) => declarations(readFileSync(file, "utf8")).filter((text) => names.test(text));
  return pin("library", [
    ...of("generator/index.ts", /^/),
    ...of("generator/spec/errors.ts", /(interface Location|class SpecError) /),
    ...of("generator/run/pool.ts", /(interface|type) (Member|Sweep)Result /),
    ...of("generator/verify/verify.ts", /interface CheckResult /),
    ...of("templates/runtime/checks/subject.ts", /interface Finding /),
  ]);
});

it("the exports of modules", () => {
  const shared = readdirSync("templates/runtime/api")
    .sort()
    .flatMap((file) => declarations(readFileSync(`templates/runtime/api/${file}`, "utf8")));
  const names = ["kepler", "bouncing-ball", "spherical-pendulum", "lorenz", "wahba", "attitude", "nonnegative-pca"];
  const own = [...names, "karcher-continuation", "subspace-tracking"].map((name) =>
    [
      `\n// ${name}`,
      ...declarations(sourceOf(example(name, { simd: false }))).filter((text) => !shared.includes(text)),
    ].join("\n"),
  );
  return pin("modules", [...shared, ...own]);
});

it("the keys and the choices of specs", () => {
  const paths = (schema, path) => {
    const { method, manifold, ...keys } = schema.properties ?? {};
    const id = method?.const ?? manifold?.const;
    const own = id ? `${path}(${id})` : path;
    return [
      ...(id ? [own] : []),
      ...(schema.anyOf ?? []).flatMap((form) => paths(form, path)),
      ...(schema.enum ? [`${path}: ${schema.enum.join(" ")}`] : []),
      ...(schema.default === undefined ? [] : [`${path} = ${schema.default}`]),
      ...Object.entries({ ...keys, ...schema.definitions }).flatMap(([key, form]) => {
        const inner = paths(form, `${own}.${key}`);
        return inner.length > 0 ? inner : `${own}.${key}`;
      }),
      ...(schema.additionalProperties ? paths(schema.additionalProperties, `${path}.*`) : []),
    ];
  };
  return pin(
    "specs",
    paths(specSchema(), "").map((path) => path.slice(1)),
  );
});

it("the commands and their flags", async () => {
  const commands = [...(await cotangent("--help")).out.split("Commands:")[1].matchAll(/^ {2}([a-z]+) /gm)].map(
    ([, name]) => name,
  );
  const lines = [];
  for (const command of new Set(commands.filter((name) => !["help", "cotangent"].includes(name)))) {
    const { out } = await cotangent(command, "--help");
    lines.push(`${command}: ${out.match(/(?<=^ {2})-\S+(?: --\S+)?/gm).join(" ")}`);
  }
  await pin("commands", lines);
});
