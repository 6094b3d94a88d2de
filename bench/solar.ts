// Emitted integrators beside native peers, on the outer solar system over 1e7 days.
import { hamiltonian, taylor, verlet, type Integrator, type StateInput } from "../generated/outer-solar-system.js";
import { buildPeer, type Peer } from "./native.js";
import { inTurn, type Row } from "./timing.js";

const [DAYS, STEP, TOLERANCE, G] = [1e7, 10, 1e-15, 2.95912208286e-4];

const C_LOOPS: Peer = {
  name: "C loops, -O2",
  compiler: "gcc",
  source: "verlet.c",
  flags: ["-O2"],
  install: "apt-get install gcc",
};
const ODEINT: Peer = {
  name: "odeint Fehlberg 7(8)",
  compiler: "g++",
  source: "odeint.cpp",
  flags: ["-O3", "-march=native", "-DNDEBUG"],
  install: "apt-get install g++ libboost-dev",
};

export function solarRows(warn: (message: string) => void): Row[] {
  const { state: start, parameters } = verlet().snapshot();
  const data = [parameters.m!, start.q!, start.p!].flat().map(Number);
  const programs = new Map([C_LOOPS, ODEINT].map((peer) => [peer, buildPeer(peer)]));
  for (const program of programs.values()) if (typeof program === "string") warn(program);

  /** `setting` is the peer's step or tolerance. */
  const contest = (work: string, begin: () => Integrator, peer: Peer, setting: number): Row => {
    const [program, ends]: [ReturnType<typeof buildPeer>, StateInput[]] = [programs.get(peer)!, []];
    const own = (): void => {
      const run = begin();
      run.advanceTo(DAYS);
      ends[0] = run.state;
    };
    const theirs = (): number => {
      if (typeof program === "string") return NaN;
      const [seconds, ...end] = program([G, DAYS, setting, ...data]);
      ends[1] = { q: end.slice(0, end.length / 2), p: end.slice(end.length / 2) };
      return seconds!;
    };
    const times = inTurn(own, theirs);
    const errors = ends.map((end) => Math.abs(hamiltonian(end) / verlet().energy() - 1).toExponential(1));
    return { work, peer: peer.name, ...times, note: `energy error ${errors.join(" against ")}` };
  };
  return [
    contest(`verlet, solar system, h = ${STEP}`, () => verlet({ h: STEP }), C_LOOPS, STEP),
    ...(["simd", "js"] as const).map((backend) =>
      contest(`taylor, solar system, ${backend}`, () => taylor({ tolerance: TOLERANCE, backend }), ODEINT, TOLERANCE),
    ),
  ];
}
