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

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    reporters: ["default", totals],
    // Loading the compiler takes a second, so the files of one worker share it.
    isolate: false,
    maxWorkers: "100%",
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
