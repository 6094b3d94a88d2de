description: The semidefinite relaxation of the largest cut of a graph with the adjacency matrix C, in its factored form.
sizes: { n: runtime, p: runtime }
variables:
  Y: { manifold: oblique, shape: [n, p], unit: rows }
parameters:
  C: { shape: [n, n], symmetric: true }
minimize: trace(Y'*C*Y)
# With all rows alike the gradient is zero, and only an eigenstep leads away.
initial: { Y: "[[where(j == 0, 1, 0) for j in range(p)] for i in range(n)]" }
methods:
  trustRegions: { method: trust-regions, eigensteps: true }
run:
  sizes: { n: 5, p: 6 }
  parameters:
    C: "[[where((i + 1) % n == j, 1, 0) + where((j + 1) % n == i, 1, 0) for j in range(n)] for i in range(n)]"
