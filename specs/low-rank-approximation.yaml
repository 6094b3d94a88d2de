description: The matrix of a given rank that is nearest to A, in the entries that have weight.
sizes: { m: runtime, n: runtime, r: runtime }
variables:
  X: { manifold: fixed-rank, shape: [m, n], rank: r }
parameters:
  A: { shape: [m, n] }
  weights: { shape: [m, n], default: "ones(m, n)" }
minimize: sum(weights.*(X - A).^2)
methods: [trust-regions, conjugate-gradient]
run:
  sizes: { m: 12, n: 12, r: 3 }
  parameters:
    A: "[[min(i, j) + 1 for j in range(n)] for i in range(m)]"
