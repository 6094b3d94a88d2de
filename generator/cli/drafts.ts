// Output is written beside its place and renamed once it is whole, so a file is always the old one or the new one.
import {
  closeSync,
  existsSync,
  fchmodSync,
  fsyncSync,
  mkdirSync,
  openSync,
  readdirSync,
  readFileSync,
  readSync,
} from "node:fs";
import { realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { SpecError } from "../spec/errors.js";
import { onFile } from "./files.js";

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return (error as NodeJS.ErrnoException).code !== "ESRCH";
  }
}

/** A process that was killed could not remove its own. */
function removeOrphans(folder: string, name: string): void {
  for (const file of readdirSync(folder)) {
    const [, owner, pid] = /^\.(.*)\.(\d+)\.part$/s.exec(file) ?? [];
    if (owner === name && !isRunning(Number(pid))) rmSync(join(folder, file), { force: true });
  }
}

export class Draft {
  /** Where it is while it grows. */
  readonly path: string;
  private readonly name: string;
  private readonly target: string;
  private file: number | undefined;

  constructor(name: string) {
    this.name = name;
    const exists = existsSync(name);
    this.target = exists ? this.attempt(() => realpathSync(name)) : name;
    this.path = join(dirname(this.target), `.${basename(this.target)}.${process.pid}.part`);
    this.attempt(() => {
      mkdirSync(dirname(this.target), { recursive: true });
      removeOrphans(dirname(this.target), basename(this.target));
      this.file = openSync(this.path, "w");
      if (exists) fchmodSync(this.file, statSync(name).mode);
    });
  }

  private attempt<Result>(work: () => Result): Result {
    return onFile(this.name, "written", work);
  }

  /** Unlike a single write, this goes on until all is written or the disk refuses. */
  append(text: string): void {
    this.attempt(() => writeFileSync(this.file!, text));
  }

  private close(): void {
    if (this.file !== undefined) closeSync(this.file);
    this.file = undefined;
  }

  commit(): void {
    this.attempt(() => {
      fsyncSync(this.file!);
      this.close();
      renameSync(this.path, this.target);
    });
  }

  /** After `commit` it does nothing. */
  discard(): void {
    this.close();
    rmSync(this.path, { force: true });
  }
}

/** None takes its place until all are written. */
export function replaceFiles(files: readonly { readonly path: string; readonly text: string }[]): void {
  const drafts: Draft[] = [];
  try {
    for (const { path, text } of files) {
      drafts.push(new Draft(path));
      drafts.at(-1)!.append(text);
    }
    for (const draft of drafts) draft.commit();
  } finally {
    for (const draft of drafts) draft.discard();
  }
}

/** With Windows line ends undone, since git may have added them. */
export function readOutput(path: string): string | undefined {
  return onFile(path, "read", () =>
    existsSync(path) ? readFileSync(path, "utf8").replaceAll("\r\n", "\n") : undefined,
  );
}

function openingOf(path: string): string {
  const [opening, file] = [Buffer.alloc(512), openSync(path, "r")];
  try {
    return opening.toString("utf8", 0, readSync(file, opening));
  } finally {
    closeSync(file);
  }
}

/** Only an empty file, or one that opens as our own do, may be replaced. */
export function checkReplaceable(path: string, mark: RegExp, what: string): void {
  const isFree = (): boolean =>
    !existsSync(path) || (statSync(path).isFile() && new RegExp(`^$|${mark.source}`).test(openingOf(path)));
  if (!onFile(path, "read", isFree))
    throw new SpecError(
      `${path} exists and is not ${what}, so it is left as it is.`,
      "Remove it, or choose another name.",
    );
}

export function checkPagePath(path: string): void {
  checkReplaceable(path, /<meta name="generator" content="Cotangent"/, "a page that Cotangent wrote");
}
