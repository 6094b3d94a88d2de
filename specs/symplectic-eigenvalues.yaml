description: The least cost is twice the sum of the k least symplectic eigenvalues of a positive definite matrix.
sizes: { n: runtime, k: runtime }
variables:
  X: { manifold: symplectic-stiefel, shape: [2*n, 2*k] }
parameters:
  A: { shape: [2*n, 2*n], positiveDefinite: true }
minimize: trace(X'*A*X)
methods: [conjugate-gradient, trust-regions]
run:
  sizes: { n: 3, k: 2 }
  parameters:
    # A chain of three unit masses between walls. The symplectic eigenvalues are its frequencies.
    A:
      - [2, -1, 0, 0, 0, 0]
      - [-1, 2, -1, 0, 0, 0]
      - [0, -1, 2, 0, 0, 0]
      - [0, 0, 0, 1, 0, 0]
      - [0, 0, 0, 0, 1, 0]
      - [0, 0, 0, 0, 0, 1]
