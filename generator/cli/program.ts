// The commands and their arguments. Each command is loaded when it is called, so that help is quick.
import { createRequire } from "node:module";
import { Command, CommanderError, Option } from "commander";
import { FORMATS, type Format } from "../report/formats.js";
import { SpecError } from "../spec/errors.js";
import type { CompareFlags } from "./compare.js";
import type { GenerateFlags } from "./generate.js";
import type { InitFlags } from "./init.js";
import type { RunFlags } from "./run.js";
import { BAD_INPUT, FAILURE, SUCCESS, type Terminal } from "./terminal.js";

const { version } = createRequire(import.meta.url)("cotangent/package.json") as { version: string };

const collect = (value: string, all: string[] = []): string[] => [...all, value];
const SET = "a parameter, a start or a size: a formula, a data file, or file:column; may be repeated";

const OVERVIEW = `
From a formula to a solver:
  cotangent init                               write orbit.yaml, a spec to edit
  cotangent explain orbit.yaml                 see its equations and symmetries
  cotangent run orbit.yaml --report run.html   run it, and plot the run
  cotangent compare orbit.yaml                 find the quickest method
  cotangent generate orbit.yaml                write generated/orbit.ts

Exit status: 0 success; 1 a failed check or run; 2 a bad spec, file or argument; 130 Ctrl-C.
"cotangent <command> --help" gives the flags of a command. The manual is in the package's docs folder.`;

/** Returns the exit status. */
export async function runProgram(args: readonly string[], terminal: Terminal): Promise<number> {
  let status = SUCCESS;
  const program = new Command("cotangent")
    .description("Turns a Hamiltonian, a Lagrangian or a cost into a checked TypeScript integrator or optimizer.")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help for the usage.")
    .configureHelp({ helpWidth: Math.min(process.stdout.columns || 100, 120) })
    .configureOutput({ writeOut: terminal.out, writeErr: terminal.error })
    .addHelpText("after", OVERVIEW);
  const command = (name: string, description: string, ...examples: string[]): Command =>
    program
      .command(name)
      .description(description)
      .addHelpText(
        "after",
        `\nExamples:\n${examples.map((example) => `  cotangent ${name} ${example}`.trimEnd()).join("\n")}`,
      );

  command("init", "write a starter spec, or a copy of an example", "", "double-pendulum -o specs", "--list")
    .argument("[example]", "the name of an example")
    .option("-o, --output <folder>", "where to write", ".")
    .option("--list", "list the examples")
    .action(async (name: string | undefined, flags: InitFlags) =>
      (await import("./init.js")).initCommand(name, flags, terminal),
    );
  command(
    "explain",
    "show the structure found, the equations and the conserved momenta",
    "orbit.yaml",
    "orbit.yaml --format html > orbit.html",
  )
    .argument("<spec>", "a spec file")
    .addOption(new Option("--format <format>", "what to print").choices(FORMATS).default("text"))
    .action(async (path: string, { format }: { format: Format }) =>
      (await import("./explain.js")).explainCommand(path, format, terminal),
    );
  command(
    "run",
    "generate in memory, verify, and run one method",
    "orbit.yaml --to 1000 --report run.html",
    "orbit.yaml --method gauss --h 0.05 --set mu=1.1 --json",
    "fit.yaml --set y=data.csv:height",
    "orbit.yaml --sweep mu=0.9:1.1:21 --csv sweep.csv",
  )
    .argument("<spec>", "a spec file")
    .option("--method <name>", "a name under the spec's methods, or any id that fits (default: the first)")
    .option("--to <time>", "the end time")
    .option("--h <step>", "the step size of an integrator or an accelerated optimizer")
    .option("--tolerance <number>", "the tolerance of an adaptive integrator or an optimizer")
    .option("--set <name=value>", SET, collect)
    .option(
      "--sweep <name=values or file>",
      "run once for each value: name=from:to:count, name=a,b,c, or a file of members; several make a grid",
      collect,
    )
    .option("--shard <i/n>", "run only part i of n of the sweep, from 1")
    .option("--workers <count>", "the threads of a sweep (default: one for each processor)")
    .option("--json", "print the result as one JSON object")
    .option("--csv <file>", "write a row for each step or iteration, or for each member of a sweep")
    .option("--report <file.html>", "write a page with plots, formulas and checks")
    .option("--no-verify", "skip the checks")
    .action(async (path: string, flags: RunFlags) => {
      status =
        (flags.sweep ?? flags.shard ?? flags.workers) === undefined
          ? await (await import("./run.js")).runCommand(path, flags, terminal)
          : await (await import("./sweep.js")).sweepCommand(path, flags, terminal);
    });
  command(
    "compare",
    "time every method that fits against its error, and recommend one",
    "orbit.yaml --accuracy 1e-9",
    "orbit.yaml --to 1e4 --measure energy --budget 120 --report compare.html",
  )
    .argument("<spec>", "a spec file")
    .option(
      "--accuracy <error>",
      "the relative error of a motion, or the gradient norm of a cost, to reach (default: 1e-6, or a cost's own tolerance)",
    )
    .addOption(
      new Option("--measure <error>", "what to judge a motion by; the state, where it can be known").choices([
        "state",
        "energy",
      ]),
    )
    .option("--budget <seconds>", "the time to spend (default: 30)")
    .option("--to <time>", "the end time")
    .option("--set <name=value>", SET, collect)
    .option("--json", "print the result as one JSON object")
    .option("--report <file.html>", "write a page with the plot")
    .action(async (path: string, flags: CompareFlags) => {
      status = await (await import("./compare.js")).compareCommand(path, flags, terminal);
    });
  command(
    "generate",
    "derive, emit, type-check and verify a module for each spec, then write it",
    "orbit.yaml --tests",
    "specs -o src/solvers --watch",
    "specs --check",
  )
    .argument("<specs...>", "spec files, or folders of them")
    .option("-o, --output <folder>", "where to write", "generated")
    .option("--check", "write nothing, and fail if the output is stale")
    .option("--tests", "add <name>.test.ts, for vitest")
    .addOption(new Option("--watch", "generate again whenever a spec or its data changes").conflicts("check"))
    .option("--no-verify", "skip the checks")
    .action(async (paths: string[], flags: GenerateFlags) => {
      status = flags.watch
        ? await (await import("./watch.js")).watchCommand(paths, flags, terminal)
        : (await import("./generate.js")).generateCommand(paths, flags, terminal);
    });
  command("methods", "list the methods; with a spec, what fits it and why the rest does not", "", "orbit.yaml")
    .argument("[spec]", "a spec file")
    .action(async (path: string | undefined) => (await import("./methods.js")).methodsCommand(path, terminal));
  command("schema", "print the JSON Schema of specs, for completion in editors", "> cotangent.schema.json").action(
    async () => {
      terminal.out((await import("./json-schema.js")).schemaText());
    },
  );

  try {
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? SUCCESS : BAD_INPUT;
    terminal.progress?.();
    terminal.error(`${error instanceof Error ? error.message : String(error)}\n`);
    return error instanceof SpecError ? BAD_INPUT : FAILURE;
  }
}
