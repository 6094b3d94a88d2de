// The commands and their arguments. Each command is loaded when it is called, so that help is quick.
import { createRequire } from "node:module";
import { Command, CommanderError } from "commander";
import { SpecError } from "../spec/errors.js";
import type { GenerateFlags } from "./generate.js";
import type { RunFlags } from "./run.js";
import { BAD_INPUT, FAILURE, SUCCESS, type Terminal } from "./terminal.js";

const { version } = createRequire(import.meta.url)("cotangent/package.json") as { version: string };

const collect = (value: string, all: string[] = []): string[] => [...all, value];

/** Returns the exit status. */
export async function runProgram(args: readonly string[], terminal: Terminal): Promise<number> {
  let status = SUCCESS;
  const program = new Command("cotangent")
    .description("Turns a Hamiltonian or a cost function into a checked TypeScript integrator or optimizer.")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help for the usage.")
    .configureOutput({ writeOut: terminal.out, writeErr: terminal.error });
  program
    .command("generate")
    .description("derive, emit, type-check and verify a module for each spec, then write it")
    .argument("<specs...>", "spec files, or folders of them")
    .option("-o, --output <folder>", "where to write", "generated")
    .option("--check", "write nothing, and fail if the output is stale")
    .option("--tests", "add <name>.test.ts, for vitest")
    .option("--no-verify", "skip the checks")
    .action(async (paths: string[], flags: GenerateFlags) => {
      status = (await import("./generate.js")).generateCommand(paths, flags, terminal);
    });
  program
    .command("run")
    .description("generate in memory, verify, and run one method")
    .argument("<spec>", "a spec file")
    .option("--method <name>", "a name under the spec's methods, or any id that fits (default: the first)")
    .option("--to <time>", "the end time")
    .option("--h <step>", "the step size")
    .option("--tolerance <number>", "the tolerance of an adaptive integrator or an optimizer")
    .option(
      "--set <name=value>",
      "a parameter, a start or a size, as a formula or a data file; may be repeated",
      collect,
    )
    .option(
      "--sweep <name=values or file>",
      "run once for each value: name=from:to:count, name=a,b,c, or a file of members; several make a grid",
      collect,
    )
    .option("--shard <i/n>", "run only part i of n of the sweep, from 1")
    .option("--workers <count>", "the threads of a sweep (default: one for each processor)")
    .option("--json", "print the result as one JSON object")
    .option("--csv <file>", "write a row for each step or iteration, or for each member of a sweep")
    .option("--no-verify", "skip the checks")
    .action(async (path: string, flags: RunFlags) => {
      status =
        (flags.sweep ?? flags.shard ?? flags.workers) === undefined
          ? (await import("./run.js")).runCommand(path, flags, terminal)
          : await (await import("./sweep.js")).sweepCommand(path, flags, terminal);
    });
  program
    .command("methods")
    .description("list the methods; with a spec, what fits it and why the rest does not")
    .argument("[spec]", "a spec file")
    .action(async (path: string | undefined) => (await import("./methods.js")).methodsCommand(path, terminal));

  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? SUCCESS : BAD_INPUT;
    terminal.error(`${error instanceof Error ? error.message : String(error)}\n`);
    return error instanceof SpecError ? BAD_INPUT : FAILURE;
  }
}
