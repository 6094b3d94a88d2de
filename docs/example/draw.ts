// The bodies with their trails, and the errors against time.
import type { Point, System } from "./systems.js";

export const COLORS = { symplectic: "#6ea8ff", rk4: "#ff9950" };
const [INK, FAINT, GRID] = ["#f2f4f8", "#9ba6b6", "#2a3240"];
/** The powers of ten at the ends of the chart's axis. */
const [LOWEST, HIGHEST] = [-8, 0];

/** Cleared, and as sharp as the screen. It draws in CSS pixels. */
function penFor(canvas: HTMLCanvasElement): [CanvasRenderingContext2D, number, number] {
  const { clientWidth, clientHeight } = canvas;
  [canvas.width, canvas.height] = [clientWidth * devicePixelRatio, clientHeight * devicePixelRatio];
  const pen = canvas.getContext("2d")!;
  pen.scale(devicePixelRatio, devicePixelRatio);
  pen.lineJoin = "round";
  return [pen, clientWidth, clientHeight];
}

function stroke(pen: CanvasRenderingContext2D, points: readonly Point[], color: string, width: number): void {
  [pen.strokeStyle, pen.lineWidth] = [color, width];
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

/** `trail` holds the places of all bodies at each of the latest times. */
export function drawBodies(
  canvas: HTMLCanvasElement,
  { reach, middle, hasRods }: System,
  trail: readonly Point[][],
  color: string,
): void {
  const [pen, width, height] = penFor(canvas);
  const scale = Math.min(width, height) / (2 * reach);
  const frames = trail.map((bodies) =>
    bodies.map(([x, y]): Point => [width / 2 + scale * x, height / 2 - scale * (y - middle)]),
  );
  const bodies = frames.at(-1)!;
  const piece = 20;
  for (let end = frames.length; end > 1; end -= piece) {
    pen.globalAlpha = (0.8 * end) / frames.length;
    const some = frames.slice(Math.max(end - piece - 1, 0), end);
    for (let body = hasRods ? 2 : 1; body < bodies.length; body++)
      stroke(
        pen,
        some.map((frame) => frame[body]!),
        color,
        1.2,
      );
  }
  pen.globalAlpha = 1;
  if (hasRods) stroke(pen, bodies, FAINT, 2.5);
  bodies.forEach(([x, y], body) => {
    pen.fillStyle = body > 0 ? INK : hasRods ? FAINT : "#ffd45e";
    pen.beginPath();
    pen.arc(x, y, hasRods && body > 0 ? 7 : 3, 0, 2 * Math.PI);
    pen.fill();
  });
}

export function drawErrors(
  canvas: HTMLCanvasElement,
  system: System,
  now: number,
  lines: readonly { errors: readonly Point[]; color: string }[],
): void {
  const [pen, width, height] = penFor(canvas);
  const [left, right, top, bottom] = [46, width - 14, 16, height - 28];
  const end = Math.max(now, 5 * system.speed);
  const yOf = (power: number): number =>
    bottom + ((top - bottom) * (Math.min(Math.max(power, LOWEST), HIGHEST) - LOWEST)) / (HIGHEST - LOWEST);
  [pen.font, pen.fillStyle, pen.textAlign] = ["12px system-ui, sans-serif", FAINT, "right"];
  for (let power = LOWEST; power <= HIGHEST; power += 2) {
    stroke(
      pen,
      [
        [left, yOf(power)],
        [right, yOf(power)],
      ],
      GRID,
      1,
    );
    pen.fillText(power === 0 ? "1" : `1e${power}`, left - 8, yOf(power) + 4);
  }
  pen.fillText("0", left + 4, bottom + 18);
  pen.fillText(system.timeLabel(end), right, bottom + 18);
  // The last stretch is not over yet.
  for (const { errors, color } of lines)
    stroke(
      pen,
      errors.slice(0, -1).map(([t, error]) => [left + ((right - left) * t) / end, yOf(Math.log10(error))]),
      color,
      1.5,
    );
}
