description: >-
  A matrix of rank r that fits a list of known entries. It is held as factors: the result has U above W, for X = U*W'.
sizes: { k: runtime, m: runtime, n: runtime, r: runtime }
variables:
  X: { manifold: fixed-rank, shape: [m, n], rank: r, factored: true }
parameters:
  row: { shape: k, type: index }
  column: { shape: k, type: index }
  known: { shape: k }
minimize: sum((X[row[e], column[e]] - known[e])^2 for e in range(k))/2
methods: [trust-regions, conjugate-gradient]
run:
  # Eight entries in each column of the matrix sin(i + 2*j), which has the rank 2.
  sizes: { k: 160, m: 13, n: 20, r: 2 }
  parameters:
    row: "[(5*e + 3*(e//8)) % m for e in range(k)]"
    column: "[e//8 for e in range(k)]"
    known: "[sin(row[e] + 2*column[e]) for e in range(k)]"
