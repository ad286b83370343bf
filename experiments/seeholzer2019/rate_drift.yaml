# A frozen bias h makes the bump drift at a speed A that depends on where it is.
title: Facilitation slows drift, and depression speeds it
source: Seeholzer et al. 2019, S1 Text, section 5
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
  size:
    from: draws
    compute: {rms: sqrt(mean(A^2)), A_rms: bias*mean(A_unit)}
checks:
  - claim: The bump moves at the predicted speed (relative rms error)
    value: match.error
    below: 0.02
  - claim: Without a bias it stays put
    value: speeds.speed[bias == 0]
    near: 0 rad/s
    within: 1e-5 rad/s
  - claim: Facilitation lowers the simulated drift 3.5 times, from U = 1 to 0.1
    value: match.rms[U == 1]/match.rms[U == 0.1]
    near: 0.0237/0.0068
    within: 10% # eight starts only sample the field
  - claim: Over random biases, the drift has the expected size
    value: size.rms/size.A_rms
    near: 1
    within: 4/sqrt(2*trials)
  - claim: Without facilitation, depression raises it 2.3 times, from 50 to 150 ms
    value: size.rms[U == 1 and tau_x == 150 ms]/size.rms[U == 1 and tau_x == 50 ms]
    near: 1.405/0.6213
    within: 2.26*4/sqrt(trials)
  - claim: With strong facilitation it hardly does
    value: size.rms[U == 0.1 and tau_x == 150 ms]/size.rms[U == 0.1 and tau_x == 50 ms]
    near: 0.3454/0.31
    within: 1.11*4/sqrt(trials)
figure:
  columns: 2
  panels:
    - title: One bias, simulation (points) and theory
      x_label: centre
      y_label: drift
      layers:
        - {from: field, x: phi, y: A, color: U}
        - {from: speeds, where: bias > 0, kind: scatter, x: place, y: speed, color: U}
    - title: Random biases (points) and the expected size
      x: tau_x
      y_log: true
      y_label: rms drift
      layers:
        - {from: size, y: A_rms, color: U}
        - {from: size, kind: scatter, y: rms, color: U}
