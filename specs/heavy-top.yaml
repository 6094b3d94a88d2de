description: >
  A top that turns about a fixed point under gravity. R is its attitude, and y its angular momentum in its own frame.
  From Hairer, Lubich and Wanner, Geometric Numerical Integration, section VII.5.3.
parameters:
  inertia: [0.5, 0.85, 1]
coordinates:
  R: { manifold: rotations, shape: [3, 3] }
momenta: { y: 3 }
hamiltonian: sum(y.^2 ./ inertia)/2 + R[2, 2]
invariants:
  verticalSpin: (R*y)[2]
initial:
  # That of the quaternion (0.4, 0.2, 0.4, 0.8).
  R: [[-0.6, -0.48, 0.64], [0.8, -0.36, 0.48], [0, 0.8, 0.6]]
  y: [0.2, 1, 0.4]
methods:
  variational: lie-group-variational
  splitting: { method: splitting, order: 4 }
run: { to: 30, h: 0.1 }
