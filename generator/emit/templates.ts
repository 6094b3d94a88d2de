// The files under templates/, and the compiler that reads them.
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import Handlebars from "handlebars";
import type * as Morph from "ts-morph";

/** This file runs from generator/ in a checkout, and from dist/generator/ once built. */
const FOLDER = ["../../templates", "../../../templates"]
  .map((path) => fileURLToPath(new URL(path, import.meta.url)))
  .find((folder) => existsSync(join(folder, "module.hbs")))!;

/** Loaded late: it takes longer than all else that a refusal or `--help` needs. */
export function loadMorph(): typeof Morph {
  return createRequire(import.meta.url)("ts-morph") as typeof Morph;
}

export function renderOutline(name: string, parts: object): string {
  return Handlebars.compile(readTemplate(`${name}.hbs`), { noEscape: true, strict: true })(parts);
}

export function templatePath(path: string): string {
  return join(FOLDER, path);
}

export function readTemplate(path: string): string {
  return readFileSync(templatePath(path), "utf8").replaceAll("\r\n", "\n");
}

/** The runtime's files, in one order on every machine. */
export function runtimeFiles(): string[] {
  const files = readdirSync(join(FOLDER, "runtime"), { recursive: true, encoding: "utf8" }).map((file) =>
    file.replaceAll("\\", "/"),
  );
  const depth = (file: string): number => file.split("/").length;
  return files.filter((file) => file.endsWith(".ts")).sort((a, b) => depth(a) - depth(b) || (a < b ? -1 : 1));
}
