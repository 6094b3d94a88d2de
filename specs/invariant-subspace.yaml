description: >-
  The invariant subspace near a guess, here that of the eigenvalues 2, 3 and 4. From Absil, Sepulchre, Van Dooren and Mahony.
sizes: { n: runtime, p: runtime }
variables:
  X: { manifold: grassmann, shape: [n, p] }
parameters:
  A: { shape: [n, n], symmetric: true }
  guess: { shape: [n, p] }
minimize: trace(X'*A*X)
initial: { X: guess }
methods:
  refine: invariant-subspace
  grqi: { method: invariant-subspace, variant: grqi-limited }
run:
  parameters:
    A: diag([1, 2, 2.01, 2.02, 3, 4, 5])
    guess: [[0.1, 0, 0.1], [1, 0.1, 0], [0.2, 0, -0.1], [0, 0.1, 0.1], [-0.1, 1, 0.2], [0.1, 0, 1], [0, -0.2, 0.1]]
