// Composition weights, from Hairer, Lubich and Wanner, Geometric Numerical Integration, sections II.4 and V.3.
// Each set bears the names of those who found it.

export interface Composition {
  readonly order: number;
  /** The shares of a step for a first-order method and for its adjoint, in turn. */
  readonly weights: readonly number[];
  /** Whether the weights come in equal pairs, each of which is a step of a symmetric method. */
  readonly paired: boolean;
}

function ofSymmetric(order: number, shares: readonly number[]): Composition {
  return { order, weights: shares.flatMap((share) => [share / 2, share / 2]), paired: true };
}

/** From the shares up to the middle one. */
function mirrored(order: number, half: readonly number[]): Composition {
  return ofSymmetric(order, palindrome(half));
}

/** The whole of a symmetric list, from its entries up to the middle one. */
export function palindrome(half: readonly number[]): number[] {
  return [...half, ...half.toReversed().slice(1)];
}

function withAdjoint(order: number, half: readonly number[]): Composition {
  return { order, weights: [...half, ...half.toReversed()], paired: false };
}

/** Raises the order by 2 at a time, with `outer` equal steps around one step backward. */
function recursive(order: number, outer: number): Composition {
  let shares = [1];
  for (let reached = 2; reached < order; reached += 2) {
    const share = 1 / (outer - outer ** (1 / (reached + 1)));
    const inner = shares;
    const level = Array.from({ length: outer + 1 }, (_, place) => (place === outer / 2 ? 1 - outer * share : share));
    shares = level.flatMap((factor) => inner.map((each) => factor * each));
  }
  return ofSymmetric(order, shares);
}

export const VERLET = ofSymmetric(2, [1]);

export const COMPOSITIONS: ReadonlyMap<string, Composition> = new Map([
  ["halves", VERLET],
  ["triple-jump-4", recursive(4, 2)],
  ["suzuki-4", recursive(4, 4)],
  ["triple-jump-6", recursive(6, 2)],
  ["suzuki-6", recursive(6, 4)],
  ["yoshida-6-7", mirrored(6, [0.7845136104775573, 0.23557321335935813, -1.177679984178871, 1.3151863206839112])],
  [
    "kahan-li-6-9",
    mirrored(6, [0.3921614440073141, 0.33259913678935943, -0.7062461725576393, 0.0822135962935508, 0.79854399093483]),
  ],
  [
    "suzuki-umeno-8-15",
    mirrored(
      8,
      [
        0.741670364350613, -0.4091008258000316, 0.1907547102962384, -0.5738624711160822, 0.2990641813036559,
        0.33462491824529816, 0.3152930923967666, -0.7968879393529164,
      ],
    ),
  ],
  [
    "kahan-li-8-17",
    mirrored(
      8,
      [
        0.13020248308889007, 0.5611629817751084, -0.38947496264484727, 0.1588419065551556, -0.39590389413323757,
        0.1845396409783157, 0.25837438768632204, 0.2950117236093103, -0.6055085338300346,
      ],
    ),
  ],
  [
    "sofroniou-spaletta-10-35",
    mirrored(
      10,
      [
        0.07879572252168641, 0.3130961034151085, 0.027918383235078066, -0.22959284159390708, 0.13096206107716488,
        -0.2697334056545107, 0.07497334315589144, 0.1119934239998102, 0.36613344954622673, -0.3991056301360359,
        0.10308739852747108, 0.41143087395589023, -0.0048663605831352616, -0.3920333537086399, 0.05194250296244965,
        0.050665090759924494, 0.049674370639729876, 0.049317735759594535,
      ],
    ),
  ],
  ["mclachlan-2", withAdjoint(2, [0.1932, 0.3068])],
  [
    "mclachlan-4",
    withAdjoint(4, [0.08926945422647524, 0.31073054577352477, -0.40806658841042026, 0.3080665884104203, 0.2]),
  ],
  [
    "blanes-moan-4",
    withAdjoint(
      4,
      [0.082984406417405, 0.16231455076687, 0.2339952507315, 0.37087741497958, -0.40993371990193, 0.059762097006575],
    ),
  ],
]);

/** The set that an order alone stands for. */
export const DEFAULT_COMPOSITIONS: ReadonlyMap<number, string> = new Map([
  [2, "mclachlan-2"],
  [4, "suzuki-4"],
  [6, "kahan-li-6-9"],
  [8, "kahan-li-8-17"],
  [10, "sofroniou-spaletta-10-35"],
]);
