description: Two integrators for a double well, each from a generating function that is written out here.
coordinates: [q]
momenta: [p]
let:
  V(x): (x^2 - 1)^2/4
hamiltonian: p^2/2 + V(q)
initial: { q: 1.5, p: 0 }
methods:
  # The action along a straight line, by Simpson's rule.
  simpson:
    method: generating-function
    type: lagrangian
    function: (q1 - q0)^2/(2*h) - h*(V(q0) + 4*V((q0 + q1)/2) + V(q1))/6
    order: 2
    symmetric: true
  # Symplectic Euler's right discrete Hamiltonian, composed with its adjoint. Both turn out explicit.
  fourth:
    method: composition
    coefficients: blanes-moan-4
    base: { method: generating-function, type: right, function: "p1*q0 + h*H(q0, p1)" }
run: { to: 100, h: 0.1 }
