import { example } from "./modules.js";
import { loadMotion, race } from "./motions.js";
import { nativePeer } from "./peers.js";
import { inTurn, type Contest } from "./timing.js";

export const RATTLE: readonly Contest[] = [
  {
    work: "rattle, spherical pendulum",
    peer: "C, -O2",
    target: 1.5,
    measure() {
      const [motion, h] = [{ spec: example("spherical-pendulum"), constants: [] }, 0.01];
      const peer = nativePeer("rattle-sphere.c");
      return race({ motion, method: "rattle", options: { h }, to: 3e6 * h, peer, setting: h });
    },
  },
  {
    work: "growth of rattle, rod chain, n = 1,000",
    peer: "10 steps at n = 100",
    measure() {
      const { method } = loadMotion({ spec: example("rod-chain"), constants: [] }, "rattle");
      const [large, small] = [1000, 100].map((n) => method({ sizes: { n } as never, h: 1e-5 }));
      return inTurn(
        () => large!.step(20),
        () => small!.step(200),
      );
    },
  },
];
