// A splitting as a list of moves, and its order.
import { COEFFICIENT_ROUNDING } from "../numbers.js";

/** The flow of a part, over a share of the step. */
export interface Move {
  readonly part: number;
  readonly share: number;
}

const LONGEST_WORD = 10;

/** Out to the last part by one weight, and back by the next. The first part's move takes in the weight after that. */
export function stagesOf(count: number, weights: readonly number[]): Move[][] {
  const inner = Array.from({ length: count - 2 }, (_, place) => place + 1);
  return Array.from({ length: Math.ceil(weights.length / 2) }, (_, stage) => {
    const [out = 0, back = 0, next = 0] = weights.slice(2 * stage);
    return [
      ...inner.map((part) => ({ part, share: out })),
      { part: count - 1, share: out + back },
      ...inner.toReversed().map((part) => ({ part, share: back })),
      { part: 0, share: back + next },
    ];
  });
}

export function movesOf(count: number, weights: readonly number[]): Move[] {
  return [{ part: 0, share: weights[0]! }, ...stagesOf(count, weights).flat()];
}

export function inverseOf(moves: readonly Move[]): Move[] {
  return moves.map(({ part, share }) => ({ part, share: -share })).toReversed();
}

/**
 * The product of exp(share*A) and exp(share*B) must match exp(A + B), in which each word of n letters has the factor
 * 1/n!. A word's place is a leading 1 and then its letters in binary.
 */
export function orderOfMoves(moves: readonly Move[]): number {
  const seriesOf = (size: (share: number) => number): Float64Array => {
    const series = new Float64Array(2 << LONGEST_WORD).fill(1, 1, 2);
    for (const { part, share } of moves) {
      for (let word = series.length - 1; word > 1; word--) {
        for (let stem = word, letters = 1, factor = 1; stem > 1 && (stem & 1) === part; letters++)
          series[word]! += (factor *= size(share) / letters) * series[(stem >>= 1)]!;
      }
    }
    return series;
  };
  const [series, bounds] = [seriesOf((share) => share), seriesOf(Math.abs)];
  for (let length = 1, exact = 1; length <= LONGEST_WORD; exact /= ++length) {
    for (let word = 1 << length; word < 2 << length; word++)
      if (!(Math.abs(series[word]! - exact) <= COEFFICIENT_ROUNDING * bounds[word]!)) return length - 1;
  }
  return LONGEST_WORD;
}
