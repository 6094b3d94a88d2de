description: >
  Seven argon atoms in a plane, held by Lennard-Jones forces, in kg, nm and ns. From Hairer, Lubich and Wanner,
  Geometric Numerical Integration, section I.4.
constants: { n: 7, kB: 1.380658e-23 }
parameters: { mass: 66.34e-27, ε: 119.8*kB, σ: 0.341 }
coordinates: { q: [n, 2] }
momenta: [p]
let:
  kinetic: sum(dot(p[i], p[i]) for i in range(n))/(2*mass)
  bond(r): 4*ε*((σ/r)^12 - (σ/r)^6)
hamiltonian: kinetic + sum(bond(norm(q[i] - q[j])) for i in range(n) for j in range(i))
invariants:
  temperature: kinetic/(n*kB)
  momentum: sum(p[i] for i in range(n))
  spin: sum(q[i, 0]*p[i, 1] - q[i, 1]*p[i, 0] for i in range(n))
initial:
  q: [[0, 0], [0.02, 0.39], [0.34, 0.17], [0.36, -0.21], [-0.02, -0.4], [-0.35, -0.16], [-0.31, 0.21]]
  p: mass*[[-30, -20], [50, -90], [-70, -60], [90, 40], [80, 90], [-40, 100], [-80, -60]]
methods:
  verlet: verlet
  conserving: energy-momentum
  takahashiImada: takahashi-imada
run: { to: 0.2, h: 4e-5 }
