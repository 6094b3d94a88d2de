description: The chaotic flow of Arnold, Beltrami and Childress, which has no divergence.
parameters: { A: 0.5, B: 1, C: 1 }
state: [x, y, z]
field:
  x: A*sin(z) + C*cos(y)
  y: B*sin(x) + A*cos(z)
  z: C*sin(y) + B*cos(x)
initial: { x: 0.1, y: 0.2, z: 0.3 }
methods:
  volumePreserving: { method: volume-preserving, order: 4, tangent: true }
run: { to: 100, h: 0.1 }
