description: A planet around a fixed sun. A place to start from.

# The state: a position q of two numbers, and its momentum p.
coordinates: { q: 2 }
momenta: [p]

# Your program can pass other values for these.
parameters: { mu: 1 }

# The energy. For "lagrangian" or "minimize" in its place, see "cotangent init --list".
hamiltonian: dot(p, p)/2 - mu/norm(q)

initial: { q: [0.4, 0], p: [0, 2] }

# Each becomes an exported function. "cotangent compare" finds the quickest.
methods: [verlet]

run: { to: 50, h: 0.01 }
