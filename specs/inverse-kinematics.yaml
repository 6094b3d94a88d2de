description: >-
  The angles at which a plane arm of three links keeps its tip on a moving target. There are more angles than equations,
  so each step is the shortest one.
variables: { angle: 3 }
let:
  tip: sum([cos(angle[i]), sin(angle[i])] for i in range(3))
constraints:
  - tip == [1.5 + cos(t)/2, sin(t)]
initial: { angle: [1, 0, -1] }
run: { to: 2*pi, h: 0.05 }
