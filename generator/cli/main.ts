#!/usr/bin/env node
import { screen } from "./screen.js";

const args = process.argv.slice(2);
const isLong = args[0] === "run" || args[0] === "compare";
const perform = isLong ? (await import("./thread.js")).runOnWorker : (await import("./program.js")).runProgram;
process.exitCode = await perform(args, screen());
