description: A damped oscillation, fitted by least squares to rows of a time and a value.
sizes: { m: runtime }
variables: [amplitude, decay, frequency, phase]
parameters:
  samples: { shape: [m, 2] }
let:
  curve(t): amplitude*exp(-decay*t)*cos(frequency*t + phase)
minimize: sum((curve(samples[i, 0]) - samples[i, 1])^2 for i in range(m))
initial: { amplitude: 1, decay: 0.1, frequency: 2.5, phase: 0 }
methods: [levenberg-marquardt]
run:
  parameters:
    # Synthetic: the curve with 2, 0.4, 3 and 0.5, rounded to two decimals.
    samples: { file: curve-fit.csv }
