description: The subspace of the k largest eigenvalues of a symmetric matrix.
sizes: { n: runtime, k: runtime }
variables:
  X: { manifold: grassmann, shape: [n, k] }
parameters:
  A: { shape: [n, n], symmetric: true }
maximize: trace(X'*A*X)
run:
  sizes: { n: 50, k: 3 }
  parameters:
    A: "[[min(i, j) + 1 for j in range(n)] for i in range(n)]"
