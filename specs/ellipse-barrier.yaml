description: A linear cost inside an ellipse, by Ji's barrier method. The least value is -sqrt(1.4).
variables: [x, y]
minimize: x + 2*y
constraints:
  - x^2 + 10*y^2 <= 1
initial: { x: 0, y: 0 }
methods:
  barrier: { mu: 1, shrinkage: 0.5 }
