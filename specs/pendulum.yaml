description: >
  A pendulum released from the horizontal, at large steps.
  From Schmitt, Properties of Hamiltonian Variational Integrators, section 3.5.3.
parameters: { g: 9.8 }
coordinates: [θ]
velocities: [ω]
lagrangian: ω^2/2 - g*(1 - cos(θ))
initial: { θ: pi/2, ω: 0 }
methods:
  tvi6: { method: tvi, order: 6, quadrature: lobatto }
  symmetric4: { method: symmetric-tvi, order: 4 }
  verlet: { method: verlet, modifiedHamiltonian: 4, h: 0.05 }
run: { to: 250, h: 0.25 }
