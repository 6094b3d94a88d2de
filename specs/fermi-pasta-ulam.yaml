description: >
  Six masses between two walls, joined in turn by soft and stiff springs. The stiff ones trade their energy, and its
  total stays near 1. From Schmitt, Properties of Hamiltonian Variational Integrators, section 3.5.6.
parameters: { ω: 50 }
# x is the centre of each stiff spring and s its stretch, both times sqrt(2).
coordinates: { x: 3, s: 3 }
momenta: [y, r]
hamiltonian: >
  (dot(y, y) + dot(r, r))/2 + ω^2*dot(s, s)/2
  + ((x[0] - s[0])^4 + sum((x[i + 1] - s[i + 1] - x[i] - s[i])^4 for i in range(2)) + (x[2] + s[2])^4)/4
invariants:
  stiffEnergy: (dot(r, r) + ω^2*dot(s, s))/2
initial: { x: [1, 0, 0], s: [1/ω, 0, 0], y: [1, 0, 0], r: [1, 0, 0] }
methods:
  svhd: { method: htvi, type: symmetric, order: 2, quadrature: lobatto }
  verlet: verlet
  averaged: { method: averaged, h: 0.03 }
run: { to: 200, h: 0.01 }
