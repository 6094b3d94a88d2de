import javascript from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** The parts of generator/. Each may import from those before it, and from the runtime. */
const LAYERS = "syntax graph calculus spec methods lower emit verify pipeline run report explain index cli".split(" ");

const forbid = (files, regex, message) => ({
  files,
  rules: { "no-restricted-imports": ["error", { patterns: [{ regex, message }] }] },
});

/** At each depth of folders, the path that climbs to generator/ differs. */
const oneWay = LAYERS.flatMap((layer, place) =>
  [0, 1, 2, 3, 4].map((depth) =>
    forbid(
      [depth === 0 ? `generator/${layer}.ts` : `generator/${layer}/${"*/".repeat(depth - 1)}*.ts`],
      `^${depth === 0 ? "\\./" : "\\.\\./".repeat(depth)}(${[...LAYERS.slice(place + 1), "\\.\\./(test|bench|generated)"].join("|")})(/|\\.js$)`,
      "Imports run one way: see docs/architecture.md.",
    ),
  ),
);

export default defineConfig(
  { ignores: ["dist", "**/generated", "bench/build"] },
  javascript.configs.recommended,
  typescript.configs.recommended,
  {
    rules: {
      eqeqeq: "error",
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["generator/**", "templates/**", "bench/**", "docs/**"],
    ignores: ["**/*.js"],
    rules: { "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }] },
  },
  oneWay,
  forbid(["templates/runtime/**"], "^[^.]|/generator/", "The runtime is copied into modules, which import nothing."),
);
