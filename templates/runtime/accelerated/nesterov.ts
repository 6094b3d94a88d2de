import type { Landscape, Site } from "../optimizers/landscape.js";
import { addScaled, scaleInto } from "../vectors.js";
import type { Glide } from "./glide.js";

/**
 * x(k) = y(k - 1) - h*gradient(y(k - 1)) and y(k) = x(k) + (k - 1)/(k + 2)*(x(k) - x(k - 1)). It visits just the points y,
 * so a step takes one gradient. Its time is k.
 */
export class NesterovGlide implements Glide {
  t = 0;
  readonly firstStep = 1;
  private readonly landscape: Landscape;
  /** y - x */
  private readonly lead: Float64Array;
  private readonly direction: Float64Array;

  constructor(landscape: Landscape) {
    this.landscape = landscape;
    this.lead = landscape.newVector();
    this.direction = landscape.newVector();
  }

  rest(): void {
    this.lead.fill(0);
    this.t = 0;
  }

  gain(): number {
    return 1;
  }

  advance(here: Site, next: Site, h: number, weight: number): void {
    const { landscape, lead, direction } = this;
    const k = ++this.t;
    addScaled(lead, lead, -h * weight, here.gradient);
    scaleInto(lead, (k - 1) / (k + 2), lead);
    addScaled(direction, lead, -h * weight, here.gradient);
    landscape.move(next, here.x, 1, direction, false);
    landscape.transport(here.x, next.x, lead);
  }
}
