description: >
  Toda's ring of three masses with exponential springs. It is integrable: the traces of the powers of its Lax matrix are
  kept. From Hairer, Lubich and Wanner, Geometric Numerical Integration, section X.1.5.
coordinates: { q: 3 }
momenta: [p]
let:
  b(k): exp((q[k] - q[(k + 1) % 3])/2)/2
  lax: "[[-p[0]/2, b(0), b(2)], [b(0), -p[1]/2, b(1)], [b(2), b(1), -p[2]/2]]"
hamiltonian: dot(p, p)/2 + sum(exp(q[k] - q[(k + 1) % 3]) for k in range(3))
invariants:
  momentum: sum(p)
  cubic: trace(lax*lax*lax)
initial: { q: [1, 2, -1], p: [-1.5, 1, 0.5] }
methods:
  splitting: { method: splitting, order: 4 }
  projected: { method: projection, base: verlet, type: symmetric }
run: { to: 50, h: 0.02 }
