description: Lorenz's chaotic convection, with the Jacobian of its flow and its Lyapunov exponents.
parameters: { σ: 10, ρ: 28, β: 8/3 }
state: [x, y, z]
field: { x: σ*(y - x), y: x*(ρ - z) - y, z: x*y - β*z }
initial: { x: 1, y: 1, z: 20 }
methods:
  taylor: { method: taylor, tangent: true }
run: { to: 100 }
