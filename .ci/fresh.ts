import { existsSync, readFileSync, writeFileSync } from "node:fs";

/** Writes a file that is made from the code. With --check, it fails if the file is stale instead. */
export function refresh(path: string, text: string): void {
  if (!process.argv.includes("--check")) return writeFileSync(path, text);
  if (existsSync(path) && readFileSync(path, "utf8").replaceAll("\r\n", "\n") === text) return;
  console.error(`${path} is stale. Run "npm run generate".`);
  process.exitCode = 1;
}
