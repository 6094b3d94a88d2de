import { chain, cluster, KEPLER, loadMotion, race, SOLAR_SYSTEM, type Motion } from "./motions.js";
import { nativePeer, type Program } from "./peers.js";
import { inTurn, type Contest } from "./timing.js";

const PEER = "C loops, -O2";

function againstLoops(name: string, motion: Motion, h: number, steps: number, peer: () => Program): Contest {
  return {
    work: `verlet, ${name}`,
    peer: PEER,
    target: 1,
    measure: () => race({ motion, method: "verlet", options: { h }, to: h * steps, peer: peer(), setting: h }),
  };
}

export const VERLET: readonly Contest[] = [
  againstLoops("Kepler", KEPLER, 0.0125, 5e6, () => nativePeer("verlet-kepler.c")),
  againstLoops("outer solar system", SOLAR_SYSTEM, 10, 1e6, () => nativePeer("verlet-bodies.c", { BODIES: 6 })),
  againstLoops("256 bodies", cluster(256), 0.01, 500, () => nativePeer("verlet-bodies.c", { BODIES: 256 })),
  againstLoops("a chain of 100,000", chain(1e5), 0.05, 1000, () => nativePeer("verlet-chain.c", { MASSES: 1e5 })),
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
