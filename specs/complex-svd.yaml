description: The leading singular vectors of a complex matrix, refined from a guess by Newton's method. From Sato and Iwai.
sizes: { m: runtime, n: runtime, p: runtime }
variables:
  U: { manifold: stiefel, shape: [m, p], type: complex }
  V: { manifold: stiefel, shape: [n, p], type: complex }
parameters:
  A: { shape: [m, n], type: complex }
maximize: real(trace(U'*A*V*diag([p - j for j in range(p)])))
initial:
  U: "[[where(i == j, 1, 0) for j in range(p)] for i in range(m)]"
  V: "[[where(i == j, 1, 0) for j in range(p)] for i in range(n)]"
methods:
  byColumn: svd-newton
  whole: { method: newton, safeguard: false }
run:
  sizes: { m: 12, n: 5, p: 3 }
  parameters:
    A: "[[where(i == j, 10 - 2*j, 0) + 0.1*exp(im*(i + 1)*(j + 2)^2) for j in range(n)] for i in range(m)]"
