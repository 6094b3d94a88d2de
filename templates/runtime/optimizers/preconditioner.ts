import type { LinearMap } from "../algebra/krylov.js";
import type { HessianProduct } from "../functions.js";
import type { Landscape, Site } from "./landscape.js";

/** Gives the map at a site, which serves until the next site is evaluated. */
export type Preconditioner = (site: Site) => LinearMap;

/** The user's formula, projected on the tangent space. */
export function formulaPreconditioner(landscape: Landscape, formula: HessianProduct): Preconditioner {
  return (site) => {
    const multiply = landscape.linearize(site, formula, 1);
    return (v, result) => {
      multiply(v, result);
      landscape.geometry.project(site.x, result);
    };
  };
}
