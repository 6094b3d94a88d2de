import { defineConfig } from "vitest/config";

export default defineConfig({
  // Loading the compiler takes a second, so the files of one worker share it.
  test: { include: ["test/**/*.test.ts"], isolate: false, testTimeout: 120_000, hookTimeout: 120_000 },
});
