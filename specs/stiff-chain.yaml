description: >
  The chain of Fermi, Pasta and Ulam with soft and stiff springs in turn, at steps longer than the stiff ones allow to
  Verlet's method. From Hairer, Lubich and Wanner, Geometric Numerical Integration, sections I.5 and XIII.2.
sizes: { m: 3 }
parameters: { ω: 50 }
# x is the centre of each stiff spring and s its stretch, both times sqrt(2).
coordinates: { x: m, s: m }
momenta: [y, r]
let:
  stiff: ω^2*dot(s, s)/2
  soft: ((x[0] - s[0])^4 + sum((x[i + 1] - s[i + 1] - x[i] - s[i])^4 for i in range(m - 1)) + (x[m - 1] + s[m - 1])^4)/4
  first: "[where(i == 0, 1, 0) for i in range(m)]"
hamiltonian: (dot(y, y) + dot(r, r))/2 + stiff + soft
invariants:
  stiffEnergy: dot(r, r)/2 + stiff
initial: { x: first, s: first/ω, y: first, r: first }
methods:
  trigonometric: trigonometric
  impulse: { method: multiple-time-step, fast: stiff, substeps: 20 }
  mollified: { method: mollified-impulse, fast: stiff, substeps: 20 }
run: { to: 200, h: 0.05 }
