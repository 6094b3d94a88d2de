description: A charged particle trapped between the mirror points of a magnetic dipole.
parameters: { m: 1, charge: 1, moment: 50 }
coordinates: { x: 3 }
velocities: [v]
let:
  potential: cross([0, 0, moment], x)/norm(x)^3
lagrangian: m*dot(v, v)/2 + charge*dot(potential, v)
invariants:
  axialMomentum: x[0]*p_x[1] - x[1]*p_x[0]
events:
  equator: x[2]
initial: { x: [1, 0, 0], v: [0, 0.5, 0.6] }
methods:
  galerkin6: { method: galerkin, order: 6 }
  taylor: taylor
run: { to: 10, h: 0.005 }
