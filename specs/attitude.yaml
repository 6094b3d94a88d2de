description: Distances, interpolation and means of rotations. With no cost, the module exports the geometry.
variables:
  R: { manifold: rotations, shape: [3, 3], transport: parallel }
