// The choice of a retraction and a transport for each variable.
import type { Entry } from "../../spec/document.js";
import { chooseFrom } from "../../spec/errors.js";
import type { MethodRequest, Optimization } from "../../spec/problem.js";
import { normalizeId } from "../../spec/requests.js";
import { code, list, object, type Code } from "../code.js";
import type { Curvature, MoveOptions, Retractions } from "./kind.js";
import { manifoldsOf, type PlacedVariable } from "./placement.js";

const POLAR_ITERATIONS = {
  spectral: code`polarFactor`,
  newton: code`polarByNewton`,
  rectangular: code`polarByRectangularNewton`,
  schulz: code`polarBySchulz`,
};

export interface MoveChoice {
  /** A method's own options. */
  readonly request?: MethodRequest;
  readonly options?: MoveOptions;
  /** What serves where nothing is chosen, in place of the manifold's first retraction and of projection. */
  readonly defaults?: { readonly retraction?: string; readonly transport?: string };
}

function retractionsOf({ retractions, exponential }: Curvature): Retractions {
  return { ...retractions, exponential: retractions.exponential ?? (() => code`differenced(${exponential})`) };
}

function transportsOf(
  { transports, carry, logarithm, exponential }: Curvature,
  retraction = "",
): Record<string, Code | undefined> {
  return {
    projection: undefined,
    differentiated: code`differentiatedTransport`,
    scaled: code`scaledTransport`,
    parallel:
      retraction === "exponential"
        ? code`parallelAlongStep(${carry})`
        : code`parallelTransport(${carry}, ${logarithm}, ${exponential})`,
    "inverse-retraction": code`inverseRetractionTransport`,
    ...transports,
  };
}

type Key = "retraction" | "transport";

function offered({ curvature }: PlacedVariable, key: Key): string[] {
  return curvature ? Object.keys(key === "retraction" ? retractionsOf(curvature) : transportsOf(curvature)) : [];
}

/** On a plane all choices are one, so any name that some manifold has will do there. */
const COMMON: Record<Key, readonly string[]> = {
  retraction: ["exponential"],
  transport: ["projection", "differentiated", "scaled", "parallel", "inverse-retraction"],
};

function requireOffered(variables: readonly PlacedVariable[], key: Key, options: MoveOptions, entry: Entry): void {
  const [wanted, known] = [
    options[key],
    [...new Set([...variables.flatMap((each) => offered(each, key)), ...COMMON[key]])],
  ];
  if (wanted === undefined || known.includes(normalizeId(wanted))) return;
  const ids = [...new Set(variables.map(({ id }) => id))].join(" or ");
  throw entry.get(key)!.error(`There is no ${key} "${wanted}" on ${ids}.`, chooseFrom(wanted, known));
}

/** The runtime's `Moves`. */
export function movesOf(problem: Optimization, { request, options = {}, defaults = {} }: MoveChoice = {}): Code {
  const variables = manifoldsOf(problem);
  const sources = [
    ...(request ? [{ variables, options, entry: request.entry }] : []),
    ...variables.map((each) => ({ variables: [each], options: each.moveOptions, entry: each.placement.declaration })),
  ];
  for (const key of ["retraction", "transport"] as const)
    for (const source of sources) requireOffered(source.variables, key, source.options, source.entry);

  const used = new Set<string>();
  const chosen = variables.map((variable) => {
    const { curvature, moveOptions: own } = variable;
    if (!curvature) return [];
    const pick = (key: Key, fallback?: string): string =>
      [options[key], own[key], defaults[key], fallback]
        .map((id) => id && normalizeId(id))
        .find((id) => id && offered(variable, key).includes(id)) ?? offered(variable, key)[0]!;
    const transport = pick("transport");
    const retraction = pick("retraction", transport === "parallel" ? "exponential" : undefined);
    const polar = (): Code => (used.add("polar"), POLAR_ITERATIONS[options.polar ?? own.polar ?? "spectral"]);
    const degree = (): number => (used.add("degree"), options.degree ?? own.degree ?? 2);
    return [retractionsOf(curvature)[retraction]!({ degree, polar }), transportsOf(curvature, retraction)[transport]];
  });
  for (const key of ["degree", "polar"] as const) {
    const stray = sources.find((source) => source.options[key] !== undefined && !used.has(key));
    if (stray && (stray === sources[0] || options.retraction === undefined)) {
      const remedy = `Choose "retraction: ${key === "degree" ? "polynomial" : "polar"}", or remove it.`;
      throw stray.entry.get(key)!.key!.error(`"${key}" does not apply to this retraction.`, remedy);
    }
  }
  const column = (place: number): Code => list(chosen.map((each) => each[place] ?? code`undefined`));
  return object({
    retractions: chosen.some((each) => each[0]) ? column(0) : list([]),
    transports: chosen.some((each) => each[1]) ? column(1) : undefined,
  });
}
