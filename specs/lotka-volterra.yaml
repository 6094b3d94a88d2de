description: >
  Predators u and their prey v, as a Poisson system. From Hairer, Lubich and Wanner, Geometric Numerical Integration,
  sections I.1.1 and VII.2.
state: [u, v]
structure: "[[0, u*v], [-u*v, 0]]"
hamiltonian: u - log(u) + v - 2*log(v)
initial: { u: 4, v: 2 }
methods:
  splitting: splitting
  conserving: { method: discrete-gradient, gradient: averaged }
run: { to: 50, h: 0.12 }
