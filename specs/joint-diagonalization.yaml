description: Orthonormal columns in which several symmetric matrices are as diagonal as they can be together.
sizes: { n: runtime, k: runtime, m: runtime }
variables:
  X: { manifold: stiefel, shape: [n, k] }
parameters:
  A: { shape: [m, n, n], symmetric: true }
maximize: sum(norm(diag(X'*A[l]*X))^2 for l in range(m))
methods:
  trustRegions: trust-regions
  # Lara Urdaneta and Oviedo Leon, Solving Joint Diagonalization Problems via a Riemannian Conjugate Gradient Method in
  # Stiefel Manifold.
  conjugateGradient: { method: conjugate-gradient, beta: clamped, transport: implicit }
run:
  sizes: { n: 6, k: 6, m: 3 }
  parameters:
    # Sines are the eigenvectors of all three, and the eigenvalues of matrix l are (s + 1)^(l - 1).
    A: >-
      [[[2/7*sum((s + 1)^(l - 1)*sin(pi*(i + 1)*(s + 1)/7)*sin(pi*(j + 1)*(s + 1)/7) for s in range(6))
      for j in range(n)] for i in range(n)] for l in range(m)]
