description: >-
  The essential matrix between a camera at rest and one that moves, from where the same points appear in both images.
  From Baumann. Feed it `moved` for each new frame; the defaults are a synthetic scene.
sizes: { m: runtime }
variables:
  E: { manifold: essential, shape: [3, 3] }
parameters:
  still: { shape: [m, 3], default: "[seen(place(i)) for i in range(m)]" }
  moved: { shape: [m, 3], default: "[seen(turn*place(i) + shift) for i in range(m)]" }
let:
  seen(p): p/p[2]
  place(i): "[sin(i^2 + 1), cos(3*i), 3 + sin(1 + 7*i)]"
  turn: "[[cos(t), -sin(t), 0], [sin(t), cos(t), 0], [0, 0, 1]]"
  shift: "[5 - 0.1*t, 1 + t, 5 + sin(t)]"
minimize: sum((moved[i]'*E*still[i])^2 for i in range(m))/2
initial: { E: hat(shift)*turn }
methods:
  pose: { method: tracking, derivative: 2 }
run: { sizes: { m: 20 }, to: 1, h: 0.01 }
