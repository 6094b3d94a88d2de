// The works from which several optimizers and manifolds come.

export const MATRIX_MANIFOLDS = "Absil, Mahony and Sepulchre, Optimization Algorithms on Matrix Manifolds";
export const NUMERICAL_OPTIMIZATION = "Nocedal and Wright, Numerical Optimization";
export const GLOBAL_RATES =
  "Boumal, Absil and Cartis, Global Rates of Convergence for Nonconvex Optimization on Manifolds";
export const BOUNDED_CURVATURE =
  "Ferreira, Louzeiro and Prudente, Gradient Method for Optimization on Riemannian Manifolds with Lower Bounded Curvature";
export const SMOOTH_MANIFOLDS = "Ji, Optimization Approaches on Smooth Manifolds";
export const WITH_CONSTRAINTS =
  "Liu and Boumal, Simple Algorithms for Optimization on Riemannian Manifolds with Constraints";
export const PATH_FOLLOWING = "Baumann, Newton's Method for Path-Following Problems on Manifolds";
export const CONTINUATION = "Séguin and Kressner, Continuation Methods for Riemannian Optimization";
export const ADAPTIVE_ACCELERATION =
  "Duruisseaux, Schmitt and Leok, Adaptive Hamiltonian Variational Integrators and Applications to Symplectic Accelerated Optimization";
export const LIE_GROUP_ACCELERATION =
  "Lee, Tao and Leok, Variational Symplectic Accelerated Optimization on Lie Groups";
export const PROJECTED_POLYNOMIALS =
  "Gawlik and Leok, High-Order Retractions on Matrix Manifolds Using Projected Polynomials";
/** For what any textbook has. */
export const STANDARD = "Standard";
