description: >
  A chain of rigid rods with a mass at each joint, which hangs from the origin and falls from the horizontal. Each rod
  touches two others, so a step costs in proportion to their number.
sizes: { n: runtime }
parameters: { g: 9.81, length: 1, mass: 1 }
let:
  top(i): where(i == 0, 0, 1)*q[max(i - 1, 0)]
coordinates: { q: [n, 2] }
momenta: [p]
hamiltonian: sum(dot(p[i], p[i])/(2*mass/n) + (mass/n)*g*q[i, 1] for i in range(n))
constraints:
  - "[norm(q[i] - top(i))^2 for i in range(n)] == (length/n)^2"
initial:
  q: "[[(i + 1)*length/n, 0] for i in range(n)]"
  p: 0
methods:
  rattle: rattle
  lobatto: lobatto
run: { to: 2, h: 0.001, sizes: { n: 10 } }
