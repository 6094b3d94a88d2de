// The manual's examples, done as a reader would: its files are saved, and its commands and programs are run.
// Their checks and types take long, so only CI asks for them.
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { format } from "node:util";
import { afterAll, beforeAll, describe, expect, it, vi } from "vitest";
import { cotangent, useTickingClock } from "./cli/support.js";

const [ROOT, IS_THOROUGH] = [process.cwd(), Boolean(process.env.CI)];
const read = (path) => readFileSync(join(ROOT, path), "utf8").replaceAll("\r\n", "\n");

async function perform(line) {
  const [command, ...args] = line
    .replace(/ #.*/, "")
    .match(/"[^"]*"|\S+/g)
    .slice(2)
    .map((word) => word.replaceAll('"', ""));
  if (command === "compare") useTickingClock();
  const more = {
    compare: ["--budget", "1.5", "--to", "3"],
    run: ["--no-verify"],
    generate: IS_THOROUGH ? [] : ["--no-verify"],
  };
  const { status, error } = await cotangent(command, ...args, ...(more[command] ?? []));
  vi.restoreAllMocks();
  expect(status, `${line}\n${error}`).toBe(0);
}

/** A comment after `console.log` is what it prints. */
async function runProgram(name, source) {
  const log = vi.spyOn(console, "log").mockImplementation(() => {});
  await import(resolve(name));
  const printed = log.mock.calls.map((values) => format(...values));
  vi.restoreAllMocks();
  expect(printed).toEqual([...source.matchAll(/^console\.log.*?(?: \/\/ (.*))?$/gm)].map(([, comment]) => comment));
}

describe("the examples of", () => {
  const folder = mkdtempSync(join(tmpdir(), "cotangent-"));
  beforeAll(() => process.chdir(folder));
  afterAll(() => (process.chdir(ROOT), rmSync(folder, { recursive: true })));
  const tutorials = read("docs/tutorials.md").split(/^## /m).slice(1);

  it.each([
    ["the README", read("README.md")],
    ["the library", read("docs/commands.md").split("## The library")[1]],
    ...tutorials.map((text) => [text.split("\n")[0], text]),
  ])("%s", async (_, text) => {
    expect.hasAssertions();
    for (const [, language, body] of text.matchAll(/^```(\w+)\n([^]*?)^```/gm)) {
      const name = /^(?:#|\/\/) (\S+\.\w+)\n/.exec(body)?.[1];
      if (name) writeFileSync(name, body.replace('"cotangent"', JSON.stringify(join(ROOT, "generator/index.js"))));
      if (language === "sh") for (const line of body.match(/^npx cotangent .*/gm) ?? []) await perform(line);
      if (language === "ts") await runProgram(name, body);
    }
  });

  it.runIf(IS_THOROUGH)("all have the right types", () => {
    const compilerOptions = { noEmit: true, rootDir: "/", typeRoots: [join(ROOT, "node_modules/@types")] };
    writeFileSync("package.json", '{ "type": "module" }');
    writeFileSync(
      "tsconfig.json",
      JSON.stringify({
        extends: join(ROOT, "tsconfig.json"),
        compilerOptions,
        include: ["*.ts"],
        exclude: ["library.ts"],
      }),
    );
    execFileSync(process.execPath, [join(ROOT, "node_modules/typescript/bin/tsc")], { stdio: "inherit" });
  });
});

it("every link of the manual leads somewhere, and the README lists every page", () => {
  const pages = readdirSync("docs").flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : []));
  const anchorsOf = (page) =>
    read(page)
      .match(/^#+ .*/gm)
      .map((heading) =>
        heading
          .replace(/^#+ |[^\p{L}\d -]/gu, "")
          .toLowerCase()
          .replaceAll(" ", "-"),
      );
  const broken = ["README.md", ...pages].flatMap((page) =>
    [
      ...read(page)
        .replace(/```[^]*?```|`.*?`/g, "")
        .matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]*))?\)/g),
    ].flatMap(([link, path, anchor]) => {
      const target = path ? join(dirname(page), path) : page;
      return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor)) ? [] : `${page}: ${link}`;
    }),
  );
  expect([broken, pages.filter((page) => !read("README.md").includes(`(${page})`))]).toEqual([[], []]);
});
