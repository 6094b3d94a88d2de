description: Mathieu's oscillator, whose stiffness swings in time. The equation is linear, so Magnus's method takes it.
parameters: { a: 3, ε: 0.4 }
coordinates: [q]
momenta: [p]
hamiltonian: p^2/2 + (a - 2*ε*cos(2*t))*q^2/2
initial: { q: 1, p: 0 }
methods: [magnus]
run: { to: 100, h: 0.1 }
