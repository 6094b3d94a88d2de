// The program of a splitting whose parts all have exact flows.
import { multiply } from "../../../graph/arithmetic.js";
import { isZero, read } from "../../../graph/arrays.js";
import { constant, data, Depends, input, named, type Node } from "../../../graph/node.js";
import { apply } from "../../../graph/operations.js";
import { placeholders, scaled, zerosLike, type Tuple } from "../../../graph/tuples.js";
import type { Dynamics } from "../../../spec/problem.js";
import { addTo, repeated, setTo, type Instruction, type Program } from "../program.js";
import { straightFlow, type Flow } from "./flows.js";
import { inverseOf, stagesOf, type Move } from "./sequence.js";

export interface Splitting {
  readonly summary: string;
  readonly flows: readonly Flow[];
  readonly weights: readonly number[];
  /** If so, the rates of a first part that is straight serve the next step too. No other method may move the state then. */
  readonly handsOn: boolean;
  /** The moves from the state that is shown to the one that is stepped. With `isEven`, they do not turn with h. */
  readonly processor?: { readonly moves: readonly Move[]; readonly isEven: boolean } | undefined;
  /** A change that ends each step. */
  readonly correction?: Tuple | undefined;
}

export const ONE_STEP_SIZE = "its processor is made for one step size";

const isSteady = ({ rates }: Flow): boolean => !rates.some(({ depends }) => depends & Depends.time);

/** The time moves with a part that does not use it. If all do, it is a part of its own. */
export function withClock({ variables }: Dynamics, flows: readonly Flow[]): readonly Flow[] {
  return flows.length > 1 && flows.some(isSteady) ? flows : [...flows, straightFlow(zerosLike(variables))];
}

/** The flows must have their clock. */
export function splittingProgram({ variables }: Dynamics, h: Node, name: string, splitting: Splitting): Program {
  const { summary, flows, weights, processor, correction } = splitting;
  const clock = flows.findLastIndex(isSteady);
  const [memory, tuning]: [Node[], Instruction[]] = [[], []];
  const matrices = new Map<string, Node>();

  const changeOf = (part: number, length: Node): Tuple => {
    const { tuned, change } = flows[part]!;
    if (!tuned) return change(length);
    const key = `${part} ${length.id}`;
    if (!matrices.has(key)) {
      const value = tuned.matrix(length);
      memory.push(input("propagator", Depends.other, { shape: value.shape }));
      matrices.set(key, memory.at(-1)!);
      tuning.push(setTo(memory.slice(-1), [value]));
    }
    return tuned.change(matrices.get(key)!);
  };
  let elapsed = 0;
  const timed = ({ part, share }: Move): Move & { readonly at: number } => {
    const at = elapsed;
    if (part === clock) elapsed += share;
    return { part, share, at };
  };
  const processing = (moves: readonly Move[] = []): Instruction[] => {
    const sign = processor?.isEven ? apply("sign", h) : constant(1);
    return moves
      .filter(({ share }) => share !== 0)
      .map(timed)
      .map(({ part, share, at }) =>
        addTo(variables, changeOf(part, multiply(constant(share), multiply(sign, h))), multiply(constant(at), sign)),
      );
  };

  const entering = processing(processor?.moves);
  const [offset, first] = [elapsed, flows[0]!];
  const moves = (_: Node, place: number): boolean => !isZero(first.rates[place]!);
  const [pushed, push] = [variables.filter(moves), first.rates.filter(moves)];
  const kept = splitting.handsOn && first.kind === "straight" ? placeholders("rate", pushed) : undefined;
  const moveBy = (part: number, share: Node, at: Node, isKnown = false): Instruction[] => {
    const length = multiply(share, h);
    if (isZero(share)) return kept && part === 0 && !isKnown ? [setTo(kept, push, at)] : [];
    if (!kept || part > 0) return [addTo(variables, changeOf(part, length), at)];
    return [...(isKnown ? [] : [setTo(kept, push, at)]), addTo(pushed, scaled(length, kept))];
  };
  const opening = timed({ part: 0, share: weights[0]! });
  const stages = stagesOf(flows.length, weights).map((stage) => stage.map(timed));
  const stagesFrom = (rows: typeof stages): Instruction[] =>
    repeated(rows.length, (counter) =>
      rows[0]!.flatMap(({ part }, place) => {
        const column = (key: "share" | "at", label: string): Node => {
          const values = Float64Array.from(rows, (row) => row[place]![key]);
          if (values.every((value) => value === values[0])) return constant(values[0]!);
          return read(named(data(values, [rows.length]), `${name}${label}`), [counter]);
        };
        return moveBy(part, column("share", "Shares"), column("at", "Times"));
      }),
    );
  const step = [
    ...moveBy(0, constant(opening.share), constant(opening.at), true),
    ...(flows.some(({ tuned }) => tuned) ? stages.flatMap((stage) => stagesFrom([stage])) : stagesFrom(stages)),
    ...(correction ? [addTo(variables, correction)] : []),
  ];
  elapsed = offset;
  const leaving = processing(processor && inverseOf(processor.moves));
  const inner = processor ? placeholders("inner", variables) : [];
  return {
    summary,
    memory: [...memory, ...(kept ?? []), ...inner],
    start: [
      ...tuning,
      ...entering,
      ...(processor ? [setTo(inner, variables)] : []),
      ...(kept ? [setTo(kept, push, constant(offset))] : []),
    ],
    step,
    ...(processor && { before: [setTo(variables, inner)], after: [setTo(inner, variables), ...leaving] }),
  };
}
