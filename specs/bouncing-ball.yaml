description: A ball that stops at the floor. Turn its velocity with set(), and go on.
parameters: { g: 9.81 }
coordinates: [height]
velocities: [speed]
lagrangian: speed^2/2 - g*height
events:
  floor: { when: height, direction: falling, stop: true }
  apex: { when: speed, direction: falling }
initial: { height: 1, speed: 2 }
methods: [verlet]
run: { to: 10, h: 0.01 }
