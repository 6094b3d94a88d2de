description: The pose of a camera, from where known points of a scene appear in its image.
sizes: { m: runtime }
variables:
  R: { manifold: rotations, shape: [3, 3] }
  x: 3
parameters:
  scene: { shape: [m, 3] }
  image: { shape: [m, 2] }
let:
  seen(p): p[0:2]/p[2]
  # A synthetic scene: points in a box, seen from the pose (turn, shift).
  place(i): "[2*sin(i^2), 2*cos(3*i), 1.5*sin(1 + 7*i)]"
  turn: "[[0.8, -0.6, 0], [0.576, 0.768, -0.28], [0.168, 0.224, 0.96]]"
  shift: [0.3, -0.2, 4]
minimize: sum(norm(seen(R*scene[i] + x) - image[i])^2 for i in range(m))/2
initial: { R: eye(3), x: [0, 0, 5] }
methods:
  accelerated: bregman-lgvi
  leastSquares: levenberg-marquardt
run:
  sizes: { m: 40 }
  parameters:
    scene: "[place(i) for i in range(m)]"
    image: "[seen(turn*place(i) + shift) for i in range(m)]"
