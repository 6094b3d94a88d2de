description: The orthogonal matrix that best takes A to B, by the landing methods of Xiong, Gao and Absil.
sizes: { n: runtime, d: runtime }
variables:
  X: { manifold: stiefel, shape: [d, d] }
parameters:
  A: { shape: [n, d] }
  B: { shape: [n, d] }
minimize: norm(A*X - B)^2/(2*n)
methods:
  secondOrder: landing
  symmetric: { method: landing, symmetric: true }
  firstOrder: { method: landing, order: 1 }
run:
  sizes: { n: 60, d: 6 }
  parameters:
    A: "[[sin((i + 1)^2*(j + 1)) for j in range(d)] for i in range(n)]"
    # The columns of A in another order, with noise.
    B: "[[sin((i + 1)^2*((j + 1) % d + 1)) + 0.02*cos(i^2 + 7*i*j) for j in range(d)] for i in range(n)]"
