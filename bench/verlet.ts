import type { Batch, BatchOptions } from "../templates/runtime/api/batch.js";
import {
  chain,
  cluster,
  dataOf,
  KEPLER,
  loadMotion,
  race,
  SOLAR_SYSTEM,
  type Motion,
  type MotionModule,
} from "./motions.js";
import { nativePeer, type Program } from "./peers.js";
import { inTurn, type Contest, type Measured } from "./timing.js";

const PEER = "C loops, -O2";

function againstLoops(name: string, motion: Motion, h: number, steps: number, peer: () => Program): Contest {
  return {
    work: `verlet, ${name}`,
    peer: PEER,
    target: 1,
    measure: () => race({ motion, method: "verlet", options: { h }, to: h * steps, peer: peer(), setting: h }),
  };
}

/** Our time includes making the batch. The peer takes as many steps on one system. */
function batchAgainstLoops(): Measured {
  const [count, steps, h] = [1024, 5000, 10];
  const module = loadMotion<MotionModule & { methodBatch(options: BatchOptions): Batch }>(SOLAR_SYSTEM, "verlet");
  const [single, peer] = [module.method({ h }), nativePeer("verlet-bodies.c", { BODIES: 6 })];
  const input = [count * steps * h, h, ...dataOf(SOLAR_SYSTEM, single)];
  const members = Array.from({ length: count }, (_, place) => ({
    initial: { q: (single.state.q as Float64Array).map((entry) => entry * (1 + 1e-6 * place)) },
  }));
  let batch: Batch | undefined;
  const times = inTurn(
    () => (batch = module.methodBatch({ members, h })).step(steps),
    () => peer(input)[0]!,
    7,
  );
  return {
    ...times,
    note: `${batch!.backend}; ${((1e9 * times.own) / count / steps).toFixed(0)} ns a step and system`,
  };
}

export const VERLET: readonly Contest[] = [
  againstLoops("Kepler", KEPLER, 0.0125, 5e6, () => nativePeer("verlet-kepler.c")),
  againstLoops("outer solar system", SOLAR_SYSTEM, 10, 1e6, () => nativePeer("verlet-bodies.c", { BODIES: 6 })),
  againstLoops("256 bodies", cluster(256), 0.01, 500, () => nativePeer("verlet-bodies.c", { BODIES: 256 })),
  againstLoops("a chain of 100,000", chain(1e5), 0.05, 1000, () => nativePeer("verlet-chain.c", { MASSES: 1e5 })),
  { work: "verlet, 1,024 outer solar systems in a batch", peer: PEER, target: 0.55, measure: batchAgainstLoops },
  {
    work: "a step of htvi 4, Kepler",
    peer: "our verlet",
    measure() {
      const [htvi, verlet] = [{ method: "htvi", order: 4 }, "verlet"].map((each) => loadMotion(KEPLER, each).method());
      return inTurn(
        () => htvi!.step(2e5),
        () => verlet!.step(2e5),
      );
    },
  },
];
