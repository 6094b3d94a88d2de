description: The principal subspace of a matrix that turns with the time while its eigenvalues swing. From Baumann.
sizes: { n: runtime, p: runtime }
variables:
  X: { manifold: grassmann, shape: [n, p] }
parameters:
  # Two orthonormal vectors, in whose plane the eigenvectors turn.
  a: { shape: n, default: ones(n)/sqrt(n) }
  b: { shape: n, default: "[sqrt(2/n)*cos(2*pi*i/n) for i in range(n)]" }
  A: { shape: [n, n], default: "turn*diag([2.5*i + sin(i*t) for i in range(1, n + 1)])*turn'" }
let:
  turn: eye(n) + (cos(t) - 1)*(outer(a, a) + outer(b, b)) + sin(t)*(outer(a, b) - outer(b, a))
maximize: trace(X'*A*X)
methods:
  sylvester: { method: tracking, variant: subspace }
  general: tracking
run: { sizes: { n: 10, p: 3 }, to: 1, h: 0.025 }
