// Times emitted integrators beside native peers, in turn, on the outer solar system. See docs/performance.md.
import { cpus } from "node:os";
import { table } from "../generator/cli/terminal.js";
import { hamiltonian, taylor, verlet, type Integrator, type StateInput } from "../generated/outer-solar-system.js";
import { buildPeer, type Peer } from "./native.js";

const [DAYS, STEP, TOLERANCE, G, ROUNDS] = [1e7, 10, 1e-15, 2.95912208286e-4, 9];

interface Contest {
  readonly work: string;
  begin(): Integrator;
  readonly peer: Peer;
  /** The peer's step or tolerance. */
  readonly setting: number;
}

interface Timing {
  readonly seconds: number;
  readonly state: StateInput;
}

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
const CONTESTS: readonly Contest[] = [
  { work: `verlet, h = ${STEP}`, begin: () => verlet({ h: STEP }), peer: C_LOOPS, setting: STEP },
  {
    work: "taylor, simd",
    begin: () => taylor({ tolerance: TOLERANCE, backend: "simd" }),
    peer: ODEINT,
    setting: TOLERANCE,
  },
  {
    work: "taylor, js",
    begin: () => taylor({ tolerance: TOLERANCE, backend: "js" }),
    peer: ODEINT,
    setting: TOLERANCE,
  },
];

const { state: start, parameters } = verlet().snapshot();
const firstEnergy = verlet().energy();

function timeOwn({ begin }: Contest): Timing {
  const started = performance.now();
  const run = begin();
  run.advanceTo(DAYS);
  return { seconds: (performance.now() - started) / 1000, state: run.state };
}

function median(values: readonly number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1]!;
}

function summary(timings: readonly Timing[]): string[] {
  if (timings.length === 0) return ["-", "-"];
  const error = Math.abs(hamiltonian(timings[0]!.state) / firstEnergy - 1);
  return [`${(1000 * median(timings.map(({ seconds }) => seconds))).toFixed(0)} ms`, error.toExponential(1)];
}

const peers = new Map([C_LOOPS, ODEINT].map((peer) => [peer, buildPeer(peer)]));
const rows = CONTESTS.map((contest) => {
  const program = peers.get(contest.peer)!;
  const [own, theirs]: [Timing[], Timing[]] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    own.push(timeOwn(contest));
    if (typeof program === "string") continue;
    const [seconds, ...end] = program([
      G,
      DAYS,
      contest.setting,
      ...[parameters.m!, start.q!, start.p!].flat().map(Number),
    ]);
    theirs.push({ seconds: seconds!, state: { q: end.slice(0, end.length / 2), p: end.slice(end.length / 2) } });
  }
  const ratio =
    theirs.length > 0 ? median(theirs.map(({ seconds }, round) => own[round]!.seconds / seconds)).toFixed(2) : "-";
  return [contest.work, ...summary(own), contest.peer.name, ...summary(theirs), ratio];
});

console.log(`The outer solar system over ${DAYS.toExponential()} days; medians of ${ROUNDS} rounds.`);
console.log(`Node ${process.versions.node}, ${cpus()[0]?.model}\n`);
console.log(table([["Work", "Time", "Energy error", "Peer", "Time", "Energy error", "Ratio"], ...rows], ""));
for (const message of peers.values()) if (typeof message === "string") console.error(message);
