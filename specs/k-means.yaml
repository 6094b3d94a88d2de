description: Clusters of points, as a nonnegative matrix with orthonormal columns. From Liu and Boumal.
sizes: { n: runtime, d: runtime, k: runtime }
variables:
  Y: { manifold: stiefel, shape: [n, k] }
parameters:
  points: { shape: [n, d] }
let:
  D: "[[norm(points[i] - points[j])^2 for j in range(n)] for i in range(n)]"
minimize: trace(Y'*D*Y)
constraints:
  - Y >= 0
  - Y*Y'*ones(n) == 1
run:
  sizes: { k: 2 }
  parameters:
    points: [[0, 0], [1, 0], [0, 1], [4, 4], [5, 4], [4, 5]]
