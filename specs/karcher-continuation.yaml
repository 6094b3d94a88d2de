description: >-
  The mean of positive definite matrices, followed from the identity while their powers grow from 0 to 1. From Séguin and Kressner.
sizes: { m: runtime, n: runtime }
variables:
  X: { manifold: positive-definite, shape: [n, n] }
parameters:
  A: { shape: [m, n, n], positiveDefinite: true }
  s: 1
minimize: sum(dist(X, expm(s*logm(A[i])))^2 for i in range(m))
initial: { X: eye(n) }
methods:
  adaptive: { method: continuation, parameter: s, steps: 2 }
  tangent: { method: continuation, parameter: s, steps: 2, prediction: tangent, corrector: newton }
  classical: { method: continuation, parameter: s, steps: 2, prediction: classical, corrector: newton }
run:
  sizes: { m: 5, n: 3 }
  parameters:
    A: "[expm([[2*sin((i + 1)*(j + 1)*(k + 1)) for k in range(n)] for j in range(n)]) for i in range(m)]"
