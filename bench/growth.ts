// The time of a step and the memory of a run at ten times the size. Each ratio is over what the mathematics says.
import type { Integrator } from "../templates/runtime/api/integrator.js";
import type { Workspace } from "../templates/runtime/declared.js";
import { chain, cluster, loadMotion, type Motion } from "./motions.js";
import { inTurn, type Contest } from "./timing.js";

/** Of the buffers that its workspace lies in. */
function bytesOf(run: Integrator): number {
  const { w } = (run as unknown as { instance: { w: Workspace } }).instance;
  const buffers = new Set(Object.values(w).flatMap((member) => (member instanceof Float64Array ? member.buffer : [])));
  return [...buffers].reduce((total, { byteLength }) => total + byteLength, 0);
}

/** Time grows as n to the first of the `powers`, and memory as n to the second. */
function growth(method: string, name: string, make: (n: number) => Motion, n: number, powers: number[]): Contest {
  const [time, memory] = powers.map((power) => 10 ** power) as [number, number];
  return {
    work: `growth of ${method}, ${name}, n = ${(10 * n).toLocaleString("en")}`,
    peer: `${time} steps at n = ${n.toLocaleString("en")}`,
    measure() {
      const [large, small] = [10 * n, n].map((size) => loadMotion(make(size), method).method({ h: 0.01 }));
      const times = inTurn(
        () => large!.step(),
        () => small!.step(time),
        30,
      );
      return { ...times, note: `memory times ${(bytesOf(large!) / bytesOf(small!)).toFixed(1)}, at most ${memory}` };
    },
  };
}

export const GROWTH: readonly Contest[] = [
  growth("verlet", "chain", chain, 1e5, [1, 1]),
  growth("verlet", "bodies", cluster, 256, [2, 1]),
  growth("taylor", "chain", chain, 1e4, [1, 1]),
  growth("taylor", "bodies", cluster, 20, [2, 2]),
  growth("midpoint", "chain", chain, 1e4, [1, 1]),
];
