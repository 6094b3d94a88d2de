// Coordinates on the tangent spaces along a run.
import { addScaled, copyInto, innerProduct, scaleInto } from "../vectors.js";
import type { Landscape, Site } from "./landscape.js";
import type { Line } from "./line.js";
import { centredNumbers, drawTangent } from "./tangents.js";

/** A basis of the tangent space, nearly orthonormal, that travels with the point. Free variables need none. */
export class TangentFrame {
  private readonly landscape: Landscape;
  private readonly basis: readonly Float64Array[] | undefined;
  private readonly spare: Float64Array;
  private readonly end: Float64Array;
  private random = centredNumbers(1);
  /** How far transports have changed lengths since the basis was orthonormal. */
  private distortion = NaN;

  constructor(landscape: Landscape) {
    const { factors, dimension } = landscape.geometry;
    this.landscape = landscape;
    this.basis = factors.length > 0 ? Array.from({ length: dimension }, () => landscape.newVector()) : undefined;
    this.spare = landscape.newVector();
    this.end = landscape.newVector();
  }

  /** Gram and Schmidt's method, again for a vector that lost much, and anew for one that lost all. */
  private orthonormalize(x: Float64Array, basis: readonly Float64Array[]): void {
    const { geometry } = this.landscape;
    const { spare } = this;
    basis.forEach((vector, place) => {
      for (let round = 0, kept = 0; round < 6 && !(kept > 0.5); round++) {
        if (round % 2 === 0 && round > 0) drawTangent(geometry, x, vector, this.random);
        const before = geometry.norm(x, vector);
        copyInto(spare, vector);
        geometry.lower(x, spare);
        for (let k = 0; k < place; k++) addScaled(vector, vector, -innerProduct(spare, basis[k]!), basis[k]!);
        geometry.project(x, vector);
        const after = geometry.norm(x, vector);
        scaleInto(vector, 1 / after, vector);
        kept = after / before;
      }
    });
    this.distortion = 0;
  }

  open(x: Float64Array): void {
    if (!this.basis) return;
    this.random = centredNumbers(1);
    for (const vector of this.basis) drawTangent(this.landscape.geometry, x, vector, this.random);
    this.orthonormalize(x, this.basis);
  }

  /** The cost's slope along each vector of the basis. */
  slopes(site: Site, result: Float64Array): void {
    if (!this.basis) return copyInto(result, site.gradient);
    for (let k = 0; k < result.length; k++) result[k] = site.slope(this.basis[k]!);
  }

  /** The gradient of the cost in the chart that the retraction makes of the basis, at the end of the line's step. */
  slopesInChart({ from, to }: Line, result: Float64Array): void {
    const { geometry, moves, step } = this.landscape;
    if (!this.basis || step.length === 0) return this.slopes(to, result);
    for (let k = 0; k < result.length; k++) {
      copyInto(this.spare, this.basis[k]!);
      geometry.retract(moves, from.x, step, this.end, this.spare);
      result[k] = to.slope(this.spare);
    }
  }

  combine(coordinates: Float64Array, result: Float64Array): void {
    if (!this.basis) return copyInto(result, coordinates);
    result.fill(0);
    for (let k = 0; k < coordinates.length; k++) addScaled(result, result, coordinates[k]!, this.basis[k]!);
  }

  /** Moves to the end of the line's step. Orthonormalising costs the cube of the dimension, so it waits for need. */
  follow({ from, to, direction, directionNorm }: Line): void {
    const { landscape, basis, spare } = this;
    if (!basis || landscape.step.length === 0) return;
    for (const vector of basis) landscape.transport(from.x, to.x, vector);
    copyInto(spare, direction);
    landscape.transport(from.x, to.x, spare);
    this.distortion += Math.abs(Math.log(landscape.geometry.norm(to.x, spare) / directionNorm));
    if (!(this.distortion < 0.1)) this.orthonormalize(to.x, basis);
  }
}
