description: A point in three discs of the hyperbolic plane, by the method of Wang, Li and Yao.
variables:
  x: { manifold: hyperbolic, shape: 3 }
parameters:
  radius: 1.1
let:
  polar(r, angle): "[sinh(r)*cos(angle), sinh(r)*sin(angle), cosh(r)]"
constraints:
  - dist(x, polar(1, 0)) <= radius
  - dist(x, polar(1, 2*pi/3)) <= radius
  - dist(x, polar(1, 4*pi/3)) <= radius
initial: { x: "polar(3, 1)" }
methods:
  finite: { method: cyclic-subgradient, relaxation: 0.3, level: -0.1 }
  limit: { method: cyclic-subgradient, relaxation: 0.3, tolerance: 1e-8 }
