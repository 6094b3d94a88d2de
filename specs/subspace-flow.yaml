description: >
  A subspace that flows towards the dominant one of a matrix. From Gawlik and Leok, High-Order Retractions on Matrix
  Manifolds Using Projected Polynomials, section 4.4.
sizes: { m: runtime, p: runtime }
parameters:
  A:
    shape: [m, m]
    symmetric: true
    default: "[[where(i == j, 2, where(abs(i - j) == 1, -1, 0)) for j in range(m)] for i in range(m)]"
state:
  Y: { manifold: grassmann, shape: [m, p] }
field:
  Y: A*Y - Y*(Y'*A*Y)
initial:
  Y: "[[where(i == j, 1, 0) for j in range(p)] for i in range(m)]"
methods:
  geodesic: commutator-free
  polynomial: { method: commutator-free, degree: 2 }
run: { to: 1, h: 0.02, sizes: { m: 12, p: 4 } }
