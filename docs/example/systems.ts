// The two emitted modules, and what the page needs to know of each.
import * as pendulum from "./generated/double-pendulum.js";
import * as planets from "./generated/outer-solar-system.js";

export type Point = readonly [x: number, y: number];

/** An emitted integrator, with the places of its bodies. */
export interface Motion {
  readonly run: Pick<pendulum.Integrator, "t" | "backend" | "advanceTo" | "energy">;
  bodies(): Point[];
}

export interface System {
  readonly title: string;
  readonly method: string;
  readonly unit: string;
  /** The steps on offer. The middle one is the default. */
  readonly steps: readonly number[];
  /** The time that passes in a second, and that between two points of a trail. */
  readonly speed: number;
  readonly spacing: number;
  /** Half the width of the view, and the height at its middle. */
  readonly reach: number;
  readonly middle: number;
  readonly hasRods: boolean;
  readonly errorLabel: string;
  errorOf(energy: number, first: number): number;
  timeLabel(t: number): string;
  begin(method: "symplectic" | "rk4", h: number): Motion;
}

export const SYSTEMS: readonly System[] = [
  {
    title: "Double pendulum",
    method: "gauss",
    unit: "s",
    steps: [0.005, 0.01, 0.02],
    speed: 1,
    spacing: 1 / 120,
    reach: 2.05,
    middle: -0.7,
    hasRods: true,
    errorLabel: "Energy error in joules",
    errorOf: (energy, first) => Math.abs(energy - first),
    timeLabel: (t) => `${t.toFixed(0)} s`,
    begin(method, h) {
      const run = pendulum[method]({ h });
      const bodies = (): Point[] => {
        const { θ1, θ2 } = run.state;
        const [x, y] = [Math.sin(θ1), -Math.cos(θ1)];
        return [
          [0, 0],
          [x, y],
          [x + Math.sin(θ2), y - Math.cos(θ2)],
        ];
      };
      return { run, bodies };
    },
  },
  {
    title: "Outer solar system",
    method: "composition",
    unit: "days",
    steps: [100, 200, 300],
    speed: 12_000,
    spacing: 100,
    reach: 49,
    middle: 6,
    hasRods: false,
    errorLabel: "Relative energy error",
    errorOf: (energy, first) => Math.abs(energy / first - 1),
    timeLabel: (t) => `${(t / 365.25).toFixed(0)} years`,
    begin(method, h) {
      const run = planets[method]({ h });
      // As seen from the Sun, which is the first row of q.
      const bodies = (): Point[] => {
        const { q } = run.state;
        return Array.from({ length: q.length / 3 }, (_, i) => [q[3 * i]! - q[0]!, q[3 * i + 1]! - q[1]!]);
      };
      return { run, bodies };
    },
  },
];
