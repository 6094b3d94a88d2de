description: >
  A harmonic oscillator with a weak cubic term. The averaged methods take large steps, but resonate near multiples of pi
  (type I) or odd multiples of pi/2 (type II). From Schmitt, Properties of Hamiltonian Variational Integrators, section 2.4.
parameters: { ε: 0.1 }
coordinates: [q]
momenta: [p]
hamiltonian: (p^2 + q^2)/2 + ε*q^3/3
initial: { q: 1, p: 0 }
methods:
  lagrangianAverage: { method: averaged, type: I }
  hamiltonianAverage: { method: averaged, type: II }
run: { to: 1000, h: 0.5 }
