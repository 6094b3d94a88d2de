import { defineConfig } from "vitest/config";
import type { Reporter } from "vitest/node";

/** Ends the output with one plain line of totals. */
const totals: Reporter = {
  onTestRunEnd(modules) {
    const count = (state: "passed" | "failed"): number =>
      modules.flatMap((module) => [...module.children.allTests(state)]).length;
    console.log(`${count("passed")} passed, ${count("failed")} failed`);
  },
};

// The tests that need a browser have a mode of their own.
export default defineConfig(({ mode }) => ({
  test: {
    include: [mode === "browser" ? "test/**/*.browser.ts" : "test/**/*.test.ts"],
    reporters: ["default", totals],
    // Loading the compiler takes a second, so the files of one worker share it.
    isolate: false,
    // Generation makes much short-lived garbage.
    execArgv: ["--max-semi-space-size=64", "--min-semi-space-size=64"],
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
}));
