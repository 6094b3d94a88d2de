description: Two halves of a graph with few edges between them, relaxed to unit vectors. From Liu and Boumal.
sizes: { n: runtime, m: runtime, k: 2 }
variables:
  X: { manifold: oblique, unit: rows, shape: [n, k] }
parameters:
  edges: { shape: [m, 2], type: index }
minimize: sum(norm(X[edges[e, 0]] - X[edges[e, 1]])^2 for e in range(m))/4
constraints:
  - X'*ones(n) == 0
methods: [augmented-lagrangian, exact-penalty]
run:
  sizes: { n: 10 }
  parameters:
    # Two cliques of five, and one bridge.
    edges: >-
      [[0, 1], [0, 2], [0, 3], [0, 4], [1, 2], [1, 3], [1, 4], [2, 3], [2, 4], [3, 4], [4, 5],
       [5, 6], [5, 7], [5, 8], [5, 9], [6, 7], [6, 8], [6, 9], [7, 8], [7, 9], [8, 9]]
