# A frozen bias h makes the bump drift at a speed A that depends on where it is.
title: Facilitation slows drift, and depression speeds it
source: Seeholzer et al. 2019, S1 Text, section 5
description: The formula for A is held to the rate ring's own movement; its expected size, to the formula at random biases.
model: seeholzer2019/rate
parameters:
  sigma: 0
  bias: {value: 0.01, origin: chosen, doc: size of h}
stimuli:
  - {input: h, kind: step, amplitude: bias*(cos(2*theta + 1) + sin(3*theta))}
sweep:
  U: [0.1, 0.4, 1]
duration: 0 s
runs:
  field:
    sweep:
      phi: {from: -180 deg, to: 180 deg, step: 2 deg}
    record:
      field: {values: [A]}
  walks:
    parameters: {phi: start}
    sweep:
      bias: [0, 0.01]
      start: {from: -160 deg, to: 155 deg, step: 45 deg}
    duration: 3 s
    record:
      centres: {values: [centre], every: 0.5 s}
  depressed:
    parameters: {phi: start}
    sweep:
      U: [0.1, 1]
      tau_x: [50 ms, 150 ms]
      start: {from: -165 deg, to: 180 deg, step: 15 deg}
    duration: 3 s
    record:
      journeys: {values: [centre], every: 0.5 s, start: 2 s}
  disorder: # each trial draws another h
    stimuli:
      - {input: h, kind: step, amplitude: "normal(0, bias)"}
    sweep:
      tau_x: [10 ms, 50 ms, 100 ms, 150 ms, 200 ms]
    trials: 2000
    record:
      draws: {values: [A, A_unit]}
analyses:
  speeds:
    from: centres
    where: t >= 2 s
    compute: {speed: "slope(centre, t)", place: mean(centre)}
  compared:
    from: [speeds, field]
    where: speeds.bias > 0
    across: [phi]
    compute: {speed: mean(speed), predicted: "interp(A, phi, mean(place))"}
  match:
    from: compared
    across: [start]
    compute: {error: sqrt(sum((speed - predicted)^2)/sum(predicted^2)), rms: sqrt(mean(speed^2))}
  journey_speeds: {from: journeys, compute: {speed: "slope(unwrap(centre), t)"}, keep: false}
  simulated:
    from: journey_speeds
    across: [start]
    compute: {rms: sqrt(mean(speed^2))}
  size:
    from: draws
    compute: {rms: sqrt(mean(A^2)), A_rms: bias*mean(A_unit)}
checks:
  - claim: The bump moves at the predicted speed (relative rms error)
    kind: paper
    value: match.error
    below: 0.02
  - claim: Without a bias it stays put
    kind: control
    value: speeds.speed[bias == 0]
    near: 0 rad/s
    within: 1e-5 rad/s
  - claim: Facilitation lowers the simulated drift 3.6 times, from U = 1 to 0.1
    kind: paper
    value: match.rms[U == 1]/match.rms[U == 0.1]
    near: 3.588 # the rms of the whole field, by NumPy
    within: 10% # eight starts only sample the field
  - claim: Without facilitation, depression raises the simulated drift 2.3 times, from 50 to 150 ms
    kind: paper
    value: simulated.rms[U == 1 and tau_x == 150 ms]/simulated.rms[U == 1 and tau_x == 50 ms]
    near: 2.26 # the formula's, over random biases
    within: 10% # this is one bias
  - claim: With strong facilitation it hardly does
    kind: control
    value: simulated.rms[U == 0.1 and tau_x == 150 ms]/simulated.rms[U == 0.1 and tau_x == 50 ms]
    near: 1.11
    within: 10%
  - claim: Over random biases, the formula for A has its expected size
    kind: theory
    value: size.rms/size.A_rms
    near: 1
    within: 4/sqrt(2*trials)
  - claim: Without facilitation, depression raises that size 2.3 times, as in a NumPy computation
    kind: reference
    value: size.rms[U == 1 and tau_x == 150 ms]/size.rms[U == 1 and tau_x == 50 ms]
    near: 1.405/0.6213
    within: 2.26*4/sqrt(trials)
  - claim: With strong facilitation it raises it 1.1 times, as there
    kind: reference
    value: size.rms[U == 0.1 and tau_x == 150 ms]/size.rms[U == 0.1 and tau_x == 50 ms]
    near: 0.3454/0.31
    within: 1.11*4/sqrt(trials)
figure:
  columns: 3
  panels:
    - title: One bias, simulation (points) and theory
      x_label: centre
      y_label: drift
      x_unit: deg
      y_unit: deg/s
      layers:
        - {from: field, x: phi, y: A, color: U}
        - {from: speeds, where: bias > 0, kind: scatter, x: place, y: speed, color: U}
    - title: The formula at random biases (points), and its expected size
      x: tau_x
      x_label: τ_x
      y_log: true
      y_label: rms drift
      y_unit: deg/s
      layers:
        - {from: size, y: A_rms, color: U}
        - {from: size, kind: scatter, y: rms, color: U}
    - {title: "The simulated ring, under one bias", from: simulated, kind: bar, x: U, y: rms, color: tau_x, color_label: τ_x, y_label: rms drift, y_unit: deg/s}
