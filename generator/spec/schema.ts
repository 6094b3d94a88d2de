// The keys of a spec. Formulas and nested sections pass as entries, and are checked where they are read.
import { z } from "zod";
import { Entry } from "./document.js";

export const entry = z.instanceof(Entry).optional();
export const positive = z.number().positive("Give a number above 0");
export const tolerance = z.number().nonnegative("Give a number from 0 up");
export const count = z.number().int("Give a whole number").nonnegative("Give a whole number from 0 up");
export const flag = z.boolean("Write true or false");

export const SPEC = z.object({
  version: z.literal("1").optional(),
  name: z.string().optional(),
  description: z.string().optional(),
  sizes: entry,
  constants: entry,
  parameters: entry,
  let: entry,
  coordinates: entry,
  momenta: entry,
  velocities: entry,
  hamiltonian: entry,
  lagrangian: entry,
  state: entry,
  field: entry,
  structure: entry,
  variables: entry,
  minimize: entry,
  maximize: entry,
  constraints: entry,
  invariants: entry,
  events: entry,
  initial: entry,
  methods: entry,
  run: entry,
  derivatives: entry,
  simd: flag.default(true),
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
  "symmetric skew unit metric alpha rho rank retraction degree polar transport logarithm gridPoints".split(" ");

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
