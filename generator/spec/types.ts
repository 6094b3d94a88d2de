// Generated from the schemas that check a spec. Do not edit: run "npm run types".

/** A number, a formula, or a list of them. */
export type Formula = number | string | Float64Array | readonly Formula[];
export type Variables =
  | string
  | readonly string[]
  | {
      [k: string]:
        | Formula
        | null
        | {
            manifold?: "euclidean";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
            symmetric?: boolean;
            skew?: boolean;
          }
        | {
            manifold: "symmetric";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "skew";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "sphere";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "oblique";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
            unit?: "columns" | "rows";
          }
        | {
            manifold: "stiefel";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
            metric?: "euclidean" | "canonical";
            alpha?: number | string;
            logarithm?:
              | "algebraic"
              | "sylvester"
              | "sylvester-cayley"
              | "shooting"
              | "p-shooting"
              | "geodesic-newton"
              | "euclidean-newton"
              | "geodesic-newton-cayley"
              | "euclidean-newton-cayley";
            gridPoints?: number | string;
          }
        | {
            manifold: "grassmann";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "rotations";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "orthogonal";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "unitary";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "rigid-motions";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "essential";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "symplectic-stiefel";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
            rho?: number | string;
          }
        | {
            manifold: "positive-definite";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "positive";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "hyperbolic";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          }
        | {
            manifold: "fixed-rank";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
            rank?: Formula;
            factored?: boolean;
          }
        | {
            manifold: "simplex";
            shape?: Formula;
            type?: "real" | "complex";
            retraction?: string;
            degree?: number | string;
            polar?: "newton" | "rectangular" | "schulz";
            transport?: string;
          };
    };
export type MethodId =
  | "symplectic-euler"
  | "verlet"
  | "composition"
  | "midpoint"
  | "gauss"
  | "lobatto"
  | "taylor"
  | "htvi"
  | "tvi"
  | "symmetric-tvi"
  | "galerkin"
  | "averaged"
  | "hamilton-jacobi"
  | "generating-function"
  | "rk4"
  | "runge-kutta"
  | "rattle"
  | "splitting"
  | "takahashi-imada"
  | "projection"
  | "discrete-gradient"
  | "energy-momentum"
  | "moser-veselov"
  | "lie-group-variational"
  | "volume-preserving"
  | "kahan"
  | "munthe-kaas"
  | "crouch-grossman"
  | "commutator-free"
  | "magnus"
  | "isospectral"
  | "local-coordinates"
  | "multiple-time-step"
  | "mollified-impulse"
  | "trigonometric"
  | "multistep"
  | "trust-regions"
  | "conjugate-gradient"
  | "lbfgs"
  | "gradient-descent"
  | "subspace"
  | "bfgs"
  | "chart-bfgs"
  | "newton"
  | "damped-newton"
  | "damped-gradient"
  | "damped-cg"
  | "levenberg-marquardt"
  | "bregman-htvi"
  | "bregman-splitting"
  | "bregman-cloning"
  | "bregman-lgvi"
  | "nesterov"
  | "landing"
  | "invariant-subspace"
  | "svd-newton"
  | "variable-projection"
  | "augmented-lagrangian"
  | "exact-penalty"
  | "barrier"
  | "cyclic-subgradient"
  | "continuation"
  | "tracking";
export type Method =
  | MethodId
  | {
      method?: "symplectic-euler";
      modifiedHamiltonian?: number | string;
      variant?: "kick-drift" | "drift-kick";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "verlet";
      modifiedHamiltonian?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "composition";
      order?: number | string;
      coefficients?:
        | "halves"
        | "triple-jump-4"
        | "suzuki-4"
        | "triple-jump-6"
        | "suzuki-6"
        | "yoshida-6-7"
        | "kahan-li-6-9"
        | "suzuki-umeno-8-15"
        | "kahan-li-8-17"
        | "sofroniou-spaletta-10-35"
        | "mclachlan-2"
        | "mclachlan-4"
        | "blanes-moan-4";
      base?: Option;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "midpoint";
      modifiedHamiltonian?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "gauss";
      order?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "lobatto";
      order?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "taylor";
      order?: number | string;
      tolerance?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "htvi";
      order?: number | string;
      degree?: number | string;
      quadrature?: "gauss" | "lobatto" | "left" | "right";
      type?: "right" | "left" | "symmetric";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "tvi";
      order?: number | string;
      degree?: number | string;
      quadrature?: "gauss" | "lobatto" | "left" | "right";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "symmetric-tvi";
      order?: number | string;
      degree?: number | string;
      quadrature?: "gauss" | "lobatto";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "galerkin";
      order?: number | string;
      degree?: number | string;
      quadrature?: "gauss" | "lobatto" | "left" | "right";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "averaged";
      type?: "I" | "II";
      frequency?: Option;
      points?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "hamilton-jacobi";
      type?: "right" | "symmetric" | "miesbach-pesch";
      order?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "generating-function";
      type: "lagrangian" | "right" | "left";
      function: Option;
      order?: number | string;
      symmetric?: boolean;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "rk4";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "runge-kutta";
      a?: Option;
      b?: Option;
      c?: Option;
      order?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "rattle";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "splitting";
      order?: number | string;
      coefficients?: Option;
      parts?: Option;
      processor?: Option;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "takahashi-imada";
      processed?: boolean;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "projection";
      type?: "standard" | "symmetric";
      onto?: Option;
      base?: Option;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "discrete-gradient";
      gradient?: "gonzalez" | "itoh-abe" | "averaged";
      points?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "energy-momentum";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "moser-veselov";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "lie-group-variational";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "volume-preserving";
      order?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "kahan";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "munthe-kaas";
      a?: Option;
      b?: Option;
      c?: Option;
      order?: number | string;
      generator?: Option;
      map?: "exponential" | "cayley";
      symmetric?: boolean;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "crouch-grossman";
      coefficients?: "3b" | "3a" | "midpoint" | "lie-euler";
      generator?: Option;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "commutator-free";
      degree?: number | string;
      generator?: Option;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "magnus";
      order?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "isospectral";
      a?: Option;
      b?: Option;
      c?: Option;
      order?: number | string;
      generator: Option;
      map?: "exponential" | "cayley";
      symmetric?: boolean;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "local-coordinates";
      a?: Option;
      b?: Option;
      c?: Option;
      order?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "multiple-time-step";
      fast?: Option;
      substeps?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "mollified-impulse";
      fast?: Option;
      substeps?: number | string;
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "trigonometric";
      fast?: Option;
      filter?: "mollified" | "gautschi" | "deuflhard" | "hochbruck-lubich" | "hairer-lubich" | "two-force";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "multistep";
      order?: number | string;
      coefficients?: "sy8b" | "sy8" | "sy8c" | "sy4";
      h?: number | string;
      compensated?: boolean;
      adjoint?: boolean;
      tangent?: boolean;
      monitor?: Option;
      monitorBounds?: Option;
      monitorTolerance?: number | string;
      control?: "poincare" | "reversible";
    }
  | {
      method?: "trust-regions";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      step?: "truncated-cg" | "cauchy";
      maxInnerIterations?: number | string;
      eigensteps?: boolean;
      curvatureTolerance?: number | string;
      preconditioner?: Option;
      radius?: number | string;
      maxRadius?: number | string;
      acceptance?: number | string;
      rules?: "scaled" | "classic";
    }
  | {
      method?: "conjugate-gradient";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      beta?:
        | "hybrid-1"
        | "hybrid-2"
        | "fletcher-reeves"
        | "polak-ribiere"
        | "polak-ribiere-plus"
        | "dai-yuan"
        | "hestenes-stiefel"
        | "hestenes-stiefel-plus"
        | "conjugate-descent"
        | "fletcher-reeves-polak-ribiere"
        | "clamped"
        | "oviedo"
        | "zero";
      restart?: "powell" | "periodic" | "never";
      preconditioner?: Option;
      step?: "interpolated" | "constant" | "barzilai-borwein";
      stepSize?: number | string;
      optimism?: number | string;
    }
  | {
      method?: "lbfgs";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      stepSize?: number | string;
      memory?: number | string;
    }
  | {
      method?: "gradient-descent";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      step?: "barzilai-borwein" | "armijo" | "adaptive" | "fixed" | "lipschitz";
      stepSize?: number | string;
      lipschitz?: number | string;
      maxStep?: number | string;
    }
  | {
      method?: "subspace";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      stepSize?: number | string;
      variant?: "1" | "2" | 1 | 2;
    }
  | {
      method?: "bfgs";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      stepSize?: number | string;
    }
  | {
      method?: "chart-bfgs";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      stepSize?: number | string;
    }
  | {
      method?: "newton";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      safeguard?: boolean;
    }
  | {
      method?: "damped-newton";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      safeguard?: boolean;
    }
  | {
      method?: "damped-gradient";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      safeguard?: boolean;
    }
  | {
      method?: "damped-cg";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      lineSearch?: "armijo" | "wolfe" | "strong-wolfe" | "zhang-hager";
      sufficientDecrease?: number | string;
      curvature?: number | string;
      contraction?: number | string;
      averaging?: number | string;
      stepPenalty?: number | string;
      safeguard?: boolean;
      beta?:
        | "hybrid-1"
        | "hybrid-2"
        | "fletcher-reeves"
        | "polak-ribiere"
        | "polak-ribiere-plus"
        | "dai-yuan"
        | "hestenes-stiefel"
        | "hestenes-stiefel-plus"
        | "conjugate-descent"
        | "fletcher-reeves-polak-ribiere"
        | "clamped"
        | "oviedo"
        | "zero";
      restart?: "powell" | "periodic" | "never";
      preconditioner?: Option;
    }
  | {
      method?: "levenberg-marquardt";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      damping?: number | string;
    }
  | {
      method?: "bregman-htvi";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      h?: number | string;
      p?: number | string;
      C?: number | string;
      startTime?: number | string;
      pHat?: number | string;
    }
  | {
      method?: "bregman-splitting";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      h?: number | string;
      p?: number | string;
      C?: number | string;
      startTime?: number | string;
      pHat?: number | string;
    }
  | {
      method?: "bregman-cloning";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      h?: number | string;
      p?: number | string;
      C?: number | string;
      startTime?: number | string;
      pHat?: number | string;
      order?: number | string;
    }
  | {
      method?: "bregman-lgvi";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      h?: number | string;
      p?: number | string;
      C?: number | string;
      startTime?: number | string;
      variant?: "variable" | "fixed" | "splitting";
      lambda?: number | string;
      inertia?: Option;
    }
  | {
      method?: "nesterov";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      transport?: string;
      h?: number | string;
    }
  | {
      method?: "landing";
      tolerance?: number | string;
      maxIterations?: number | string;
      order?: number | string;
      schulzDegree?: number | string;
      stepSize?: number | string;
      attraction?: number | string;
      symmetric?: boolean;
      forcing?: number | string;
      forcingExponent?: number | string;
      safeguard?: boolean;
    }
  | {
      method?: "invariant-subspace";
      tolerance?: number | string;
      maxIterations?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      variant?:
        "least-squares-tau" | "newton-tau" | "least-squares" | "newton" | "rqi" | "rsqr" | "grqi" | "grqi-limited";
      maxAngle?: number | string;
    }
  | {
      method?: "svd-newton";
      tolerance?: number | string;
      maxIterations?: number | string;
    }
  | {
      method?: "variable-projection";
      tolerance?: number | string;
      maxIterations?: number | string;
      eliminate?: Option;
      solver?: Option;
      precondition?: boolean;
    }
  | {
      method?: "augmented-lagrangian";
      tolerance?: number | string;
      maxIterations?: number | string;
      feasibility?: number | string;
      solver?: Option;
      weight?: number | string;
      growth?: number | string;
    }
  | {
      method?: "exact-penalty";
      tolerance?: number | string;
      maxIterations?: number | string;
      feasibility?: number | string;
      solver?: Option;
      weight?: number | string;
      growth?: number | string;
      smoothing?: "log-sum-exp" | "huber" | "none";
      width?: number | string;
      shrinkage?: number | string;
    }
  | {
      method?: "barrier";
      tolerance?: number | string;
      maxIterations?: number | string;
      feasibility?: number | string;
      solver?: Option;
      mu?: number | string;
      shrinkage?: number | string;
    }
  | {
      method?: "cyclic-subgradient";
      tolerance?: number | string;
      maxIterations?: number | string;
      feasibility?: number | string;
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      relaxation?: number | string;
      level?: number | string;
    }
  | {
      method?: "continuation";
      tolerance?: number | string;
      maxIterations?: number | string;
      parameter?: Option;
      from?: number | string;
      to?: number | string;
      steps?: number | string;
      prediction?: "classical" | "tangent" | "adaptive";
      corrector?: Option;
      safeguard?: boolean;
      maxContraction?: number | string;
      maxAngle?: number | string;
      maxDistance?: number | string;
    }
  | {
      method?: "tracking";
      retraction?: string;
      degree?: number | string;
      polar?: "newton" | "rectangular" | "schulz";
      variant?: "newton" | "subspace" | "eigenvectors" | "singular-vectors" | "polar" | "minor-components";
      derivative?: "0" | "1" | "2" | "3" | "exact" | 0 | 1 | 2 | 3;
      corrections?: number | string;
      h?: number | string;
      tolerance?: number | string;
      safeguard?: boolean;
      solver?: Option;
      accuracy?: number | string;
      inverse?: Option;
      penalty?: number | string;
    };
/** A formula, a method, or formulas by name. */
export type Option =
  | Formula
  | Method
  | {
      [k: string]: Formula;
    };

export interface SpecObject {
  /** The version of the format. */
  version?: 1 | "1";
  /** The name of the module. Default: that of the spec's file. */
  name?: string;
  /** Text for the module's header and for reports. */
  description?: string;
  /** Whole numbers by name. "runtime" leaves one to the arrays passed. */
  sizes?: {
    [k: string]: Formula;
  };
  /** Values that are folded into the code. */
  constants?: {
    [k: string]: Formula;
  };
  /** Values given at run time. A bare value is the default. */
  parameters?: {
    [k: string]:
      | Formula
      | {
          shape?: Formula;
          default?: Formula;
          symmetric?: boolean;
          positiveDefinite?: boolean;
          type?: "real" | "complex" | "index";
        }
      | null;
  };
  /** Named formulas and functions, such as "r(i, j): norm(q[i] - q[j])". */
  let?: {
    [k: string]: Formula;
  };
  /** A list of scalar names, or a map of name to shape. */
  coordinates?: Variables;
  /** They pair with the coordinates in order. */
  momenta?: Variables;
  /** For a Lagrangian. They pair with the coordinates in order. */
  velocities?: Variables;
  /** The energy, as a formula. It may use the time t. */
  hamiltonian?: Formula;
  /** A formula of the coordinates, the velocities and the time t. */
  lagrangian?: Formula;
  /** The variables of a field or of a Poisson system. */
  state?: Variables;
  /** The time derivative of each state variable, by name. */
  field?: {
    [k: string]: Formula;
  };
  /** The matrix B in y' = B*grad(H). */
  structure?: Formula;
  /** The unknowns of a cost. Each may lie on a manifold. */
  variables?: Variables;
  /** The cost. */
  minimize?: Formula;
  /** The cost, if more is better. */
  maximize?: Formula;
  /** Comparisons such as "a == b" or "a <= b". */
  constraints?: string | readonly string[];
  /** Named quantities to watch. */
  invariants?: {
    [k: string]: Formula;
  };
  /** Named zero crossings. */
  events?: {
    [k: string]:
      | Formula
      | {
          when: Formula;
          direction?: "rising" | "falling" | "both";
          stop?: boolean;
        };
  };
  /** The default start, by variable. */
  initial?: {
    [k: string]: Formula;
  };
  /** A list of ids, or a map of export name to method. Without it, one is picked. */
  methods?:
    | MethodId
    | readonly Method[]
    | {
        [k: string]: Method | null;
      };
  /** Settings for "cotangent run" and for the checks. */
  run?: {
    from?: number | string;
    to?: number | string;
    h?: number | string;
    tolerance?: number | string;
    maxIterations?: number | string;
    sizes?: {
      [k: string]: Formula;
    };
    parameters?: {
      [k: string]:
        | Formula
        | {
            file: string;
            column?: string | readonly string[];
          };
    };
  };
  /** The derivative functions to export. Default: all that apply. */
  derivatives?: readonly string[];
  /** False leaves the WebAssembly kernels out. */
  simd?: boolean;
}
