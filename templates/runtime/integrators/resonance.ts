// Steps that skip over fast oscillations resonate with them where h times a frequency nears a multiple of pi.
import type { Workspace } from "../declared.js";
import type { Kernel } from "../model.js";
import { innerProduct } from "../vectors.js";

export interface Stiffness {
  /** For a `probe` like the momenta, writes inv(M)*probe to `speed`, and the fast Hessian times that to `pull`. */
  readonly multiply: Kernel;
  readonly probe: Float64Array;
  readonly speed: Float64Array;
  readonly pull: Float64Array;
}

/** How near h times a frequency may come to a multiple of pi. */
const RESONANT_WIDTH = 0.15;
const LANCZOS_ROUNDS = 40;

/** Lanczos's tridiagonal matrix, whose eigenvalues are the squared frequencies, or lie spread among many. */
function squaredFrequencies(w: Workspace, { multiply, probe, speed, pull }: Stiffness): [number, number][] {
  const rows: [diagonal: number, squaredCoupling: number][] = [];
  let before = probe.map(() => 0);
  probe.set(probe.map((_, i) => Math.sin(i * i + 1)));
  while (rows.length < Math.min(LANCZOS_ROUNDS, probe.length)) {
    multiply(w);
    const squared = innerProduct(probe, speed);
    if (!(squared > 1e-16 * (rows.at(-1)?.[0] ?? 0) ** 2)) break;
    const [diagonal, length] = [innerProduct(speed, pull) / squared, Math.sqrt(squared)];
    const unit = probe.map((entry) => entry / length);
    probe.set(unit.map((entry, i) => pull[i]! / length - diagonal * entry - length * before[i]!));
    rows.push([diagonal, rows.length === 0 ? 0 : squared]);
    before = unit;
  }
  return rows;
}

/** A warning, if h resonates at the workspace's point. */
export function resonanceOf(w: Workspace, h: number, stiffness: Stiffness): string | undefined {
  const rows = squaredFrequencies(w, stiffness);
  // By Sturm's sequence.
  const countBelow = (angle: number): number => {
    let pivot = 1;
    return rows.filter(([diagonal, coupling]) => (pivot = diagonal - (angle / h) ** 2 - coupling / pivot) < 0).length;
  };
  for (let multiple = 1; multiple <= 1000; multiple++) {
    const below = countBelow(multiple * Math.PI - RESONANT_WIDTH);
    if (below === rows.length) break;
    if (countBelow(multiple * Math.PI + RESONANT_WIDTH) > below)
      return `h = ${Math.abs(h)} is near a resonance: h times a fast frequency is within ${RESONANT_WIDTH} of ${multiple > 1 ? `${multiple}*` : ""}pi, where the energy may drift. Choose another h.`;
  }
  return undefined;
}
