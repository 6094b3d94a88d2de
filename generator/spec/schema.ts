// The keys of a spec. Formulas and nested sections pass as entries, and are checked where they are read.
import { z } from "zod";
import { Entry } from "./document.js";

export const entry = z.instanceof(Entry).optional();
export const positive = z.number().positive("Give a number above 0");
export const tolerance = z.number().nonnegative("Give a number from 0 up");
export const count = z.number().int("Give a whole number").nonnegative("Give a whole number from 0 up");
export const flag = z.boolean("Write true or false");

export const SPEC = z.object({
  version: z.literal("1").optional().describe("The version of the format."),
  name: z.string().optional().describe("The name of the module. Default: that of the spec's file."),
  description: z.string().optional().describe("Text for the module's header and for reports."),
  sizes: entry.describe('Whole numbers by name. "runtime" leaves one to the arrays passed.'),
  constants: entry.describe("Values that are folded into the code."),
  parameters: entry.describe("Values given at run time. A bare value is the default."),
  let: entry.describe('Named formulas and functions, such as "r(i, j): norm(q[i] - q[j])".'),
  coordinates: entry.describe("A list of scalar names, or a map of name to shape."),
  momenta: entry.describe("They pair with the coordinates in order."),
  velocities: entry.describe("For a Lagrangian. They pair with the coordinates in order."),
  hamiltonian: entry.describe("The energy, as a formula. It may use the time t."),
  lagrangian: entry.describe("A formula of the coordinates, the velocities and the time t."),
  state: entry.describe("The variables of a field or of a Poisson system."),
  field: entry.describe("The time derivative of each state variable, by name."),
  structure: entry.describe("The matrix B in y' = B*grad(H)."),
  variables: entry.describe("The unknowns of a cost. Each may lie on a manifold."),
  minimize: entry.describe("The cost."),
  maximize: entry.describe("The cost, if more is better."),
  constraints: entry.describe('Comparisons such as "a == b" or "a <= b".'),
  invariants: entry.describe("Named quantities to watch."),
  events: entry.describe("Named zero crossings."),
  initial: entry.describe("The default start, by variable."),
  methods: entry.describe("A list of ids, or a map of export name to method. Without it, one is picked."),
  run: entry.describe('Settings for "cotangent run" and for the checks.'),
  derivatives: entry.describe("The derivative functions to export. Default: all that apply."),
  simd: flag.default(true).describe("False leaves the WebAssembly kernels out."),
});

export type Sections = z.output<typeof SPEC>;

export const PARAMETER = z.object({
  shape: entry,
  default: entry,
  symmetric: flag.default(false),
  positiveDefinite: flag.default(false),
  type: z.enum(["real", "complex", "index"]).optional(),
});

/** The keys that choose a variable's geometry. Each manifold reads those that it has. */
export const GEOMETRY_KEYS =
  "symmetric skew unit metric alpha rho rank factored retraction degree polar transport logarithm gridPoints".split(
    " ",
  );

export const VARIABLE = z.object({ manifold: entry, shape: entry, type: z.enum(["real", "complex"]).optional() });

export const EVENT = z.object({
  when: z.instanceof(Entry),
  direction: z.enum(["rising", "falling", "both"]).default("both"),
  stop: flag.default(false),
});

export const DATA_FILE = z.object({ file: z.instanceof(Entry), column: entry });

export const RUN = z.object({
  from: z.number().default(0),
  to: z.number().optional(),
  h: positive.optional(),
  tolerance: tolerance.optional(),
  maxIterations: count.optional(),
  sizes: entry,
  parameters: entry,
});
