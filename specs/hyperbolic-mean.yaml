description: The mean of points in hyperbolic space, each given on the hyperboloid.
sizes: { n: runtime, m: runtime }
variables:
  x: { manifold: hyperbolic, shape: n }
parameters:
  points: { shape: [m, n] }
minimize: sum(dist(x, points[i])^2 for i in range(m))/2
initial: { x: "points[0]" }
methods: [damped-newton, damped-cg, trust-regions]
run:
  parameters:
    # The point opposite each one through (0.75, 0, 1.25) is listed too, so that is their mean.
    points: [[0, 0, 1], [1.875, 0, 2.125], [0.9375, 0.75, 1.5625], [0.9375, -0.75, 1.5625]]
