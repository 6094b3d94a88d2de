import type { Backend } from "../templates/runtime/api/common.js";
import { KEPLER, race, SOLAR_SYSTEM } from "./motions.js";
import { odexBodies, odexKepler } from "./odex.js";
import { nativePeer, type Program } from "./peers.js";
import type { Contest, Measured } from "./timing.js";

const TOLERANCE = 1e-15;
const ODEINT = "odeint Fehlberg 7(8)";

const PROBLEMS = [
  { name: "outer solar system", motion: SOLAR_SYSTEM, to: 1e7, source: "bodies", odex: odexBodies, target: 0.5 },
  { name: "Kepler", motion: KEPLER, to: 2000 * Math.PI, source: "kepler", odex: odexKepler, target: 0.65 },
];

export const TAYLOR: readonly Contest[] = PROBLEMS.flatMap(({ name, motion, to, source, odex, target }) => {
  const against = (peer: Program, rounds: number, backend?: Backend): Measured =>
    race({
      motion,
      method: "taylor",
      options: { tolerance: TOLERANCE, backend },
      to,
      peer,
      setting: TOLERANCE,
      rounds,
    });
  const odeint = (): Program => nativePeer(`odeint-${source}.cpp`);
  return [
    { work: `taylor, ${name}`, peer: ODEINT, target, measure: () => against(odeint(), 15) },
    { work: `taylor in TypeScript, ${name}`, peer: ODEINT, measure: () => against(odeint(), 9, "js") },
    { work: `taylor, ${name}`, peer: "odex", target: 0.25, measure: () => against(odex, 4) },
  ];
});
