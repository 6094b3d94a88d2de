description: The rotation nearest to a given matrix.
variables:
  R: { manifold: rotations, shape: [3, 3] }
parameters:
  A: [[0.8, 0.9, 0.3], [0.9, 0.6, 0.5], [0.1, 0.1, 0.95]]
minimize: norm(A - R)^2/2
