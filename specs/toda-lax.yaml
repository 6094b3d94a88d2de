description: >
  Toda's ring as a flow of its Lax matrix, whose eigenvalues stay fixed. From Hairer, Lubich and Wanner, Geometric
  Numerical Integration, sections IV.3.2 and X.1.5.
constants:
  q: [1, 2, -1]
  p: [-1.5, 1, 0.5]
state: { L: [3, 3] }
let:
  b(k): exp((q[k] - q[(k + 1) % 3])/2)/2
  B: "[[0, L[0, 1], -L[0, 2]], [-L[1, 0], 0, L[1, 2]], [L[2, 0], -L[2, 1], 0]]"
field: { L: B*L - L*B }
initial:
  L: "[[-p[0]/2, b(0), b(2)], [b(0), -p[1]/2, b(1)], [b(2), b(1), -p[2]/2]]"
methods:
  isospectral: { method: isospectral, generator: { L: B } }
run: { to: 50, h: 0.02 }
