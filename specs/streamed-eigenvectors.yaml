description: >-
  All the eigenvectors of a symmetric matrix that arrives sample by sample, by matrix products alone, with the largest eigenvalue's
  last. From Baumann.
sizes: { n: runtime }
variables:
  X: { manifold: orthogonal, shape: [n, n] }
parameters:
  A: { shape: [n, n], symmetric: true }
maximize: trace(X'*A*X*diag([i + 1 for i in range(n)]))
methods:
  eigenvectors: { method: tracking, variant: eigenvectors }
run:
  sizes: { n: 4 }
  parameters:
    A: "[[where(i == j, 3*i, 1/(1 + i + j)) for j in range(n)] for i in range(n)]"
