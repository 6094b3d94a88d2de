description: The eigenvector of the least eigenvalue of a symmetric matrix.
sizes: { n: runtime }
variables:
  x: { manifold: sphere, shape: n }
parameters:
  A: { shape: [n, n], symmetric: true }
minimize: x'*A*x
methods: [trust-regions, conjugate-gradient]
run:
  sizes: { n: 100 }
  parameters:
    A: "[[where(i == j, 2, where(abs(i - j) == 1, -1, 0)) for j in range(n)] for i in range(n)]"
