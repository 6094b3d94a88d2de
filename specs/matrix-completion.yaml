description: >-
  A matrix U*W' of low rank that fits a list of known entries. A regularization above 0 pulls the unknown entries toward 0.
  From Boumal and Absil.
sizes: { k: runtime, m: runtime, n: runtime, r: runtime }
variables:
  U: { manifold: grassmann, shape: [m, r] }
  W: [n, r]
parameters:
  row: { shape: k, type: index }
  column: { shape: k, type: index }
  known: { shape: k }
  weight: { shape: k, default: ones(k) }
  regularization: 0
let:
  fitted(e): dot(U[row[e]], W[column[e]])
minimize: >-
  sum((weight[e]*(fitted(e) - known[e]))^2 - (regularization*fitted(e))^2 for e in range(k))/2
  + regularization^2*norm(W)^2/2
methods:
  rtrmc: variable-projection
  rcgmc: { method: variable-projection, solver: conjugate-gradient }
  plainRtrmc: { method: variable-projection, precondition: false }
  plainRcgmc: { method: variable-projection, solver: conjugate-gradient, precondition: false }
run:
  # Eight entries in each column of the matrix sin(i + 2*j), which has the rank 2.
  sizes: { k: 160, m: 13, n: 20, r: 2 }
  parameters:
    row: "[(5*e + 3*(e//8)) % m for e in range(k)]"
    column: "[e//8 for e in range(k)]"
    known: "[sin(row[e] + 2*column[e]) for e in range(k)]"
