# Noise makes the centre of the bump diffuse. B is predicted from the steady bump alone.
title: Facilitation slows diffusion, and depression speeds it
source: Seeholzer et al. 2019, S1 Text, section 4
description: The formula for B is held to noisy trials of the rate ring.
model: seeholzer2019/rate
runs:
  theory:
    sweep:
      U: [0.1, 0.4, 1]
      tau_x: {from: 10 ms, to: 200 ms, step: 5 ms}
    duration: 0 s
    record:
      predicted: {values: [S, B]}
  trials:
    sweep:
      U: [0.1, 0.4, 1]
      tau_x: [50 ms, 150 ms]
    trials: 2000
    duration: 5 s
    record:
      centres: {values: [centre], every: 100 ms}
analyses:
  paths: {from: centres, by: [trial], compute: {position: unwrap(centre)}, keep: false}
  spread: {from: paths, by: [t], compute: {variance: var(position)}}
  measured: # a slope, because the first second also has the spread of modes that decay
    from: spread
    where: t >= 1 s
    compute: {B_measured: "slope(variance, t)/sigma^2", error: 1.63/sqrt(trials)}
checks: # error is the relative standard error of such a slope
  - &value
    claim: B has the value of a NumPy computation
    kind: reference
    value: predicted.B[U == 0.4 and tau_x == 150 ms]
    near: 0.1297 rad^2/s
    within: 0.1%
  - &growth
    claim: The variance of the centre grows as sigma^2*B (ratio, less 1)
    kind: paper
    value: measured.B_measured/predicted.B - 1
    near: 0
    within: 4*max(measured.error)
  - &facilitation
    claim: Facilitation lowers diffusion 32 times, from U = 1 to 0.1 (logarithm)
    kind: paper
    value: log(measured.B_measured[U == 1 and tau_x == 150 ms]/measured.B_measured[U == 0.1 and tau_x == 150 ms])
    near: log(32.35)
    within: 4*sqrt(2)*max(measured.error)
  - &depression
    claim: Without facilitation, depression raises it 8.4 times, from 50 to 150 ms (logarithm)
    kind: paper
    value: log(measured.B_measured[U == 1 and tau_x == 150 ms]/measured.B_measured[U == 1 and tau_x == 50 ms])
    near: log(8.39)
    within: 4*sqrt(2)*max(measured.error)
  - claim: With strong facilitation it raises it only 1.4 times (logarithm)
    kind: theory
    value: log(measured.B_measured[U == 0.1 and tau_x == 150 ms]/measured.B_measured[U == 0.1 and tau_x == 50 ms])
    near: log(1.415)
    within: 4*sqrt(2)*max(measured.error)
  - &blunted
    claim: That is far less than without facilitation
    kind: control
    value: measured.B_measured[U == 0.1 and tau_x == 150 ms]/measured.B_measured[U == 0.1 and tau_x == 50 ms]
    below: 3 # between the two predictions, on a logarithmic scale
  - &dip
    claim: There, a little depression even lowers the predicted B, from 10 to 50 ms
    kind: theory
    value: predicted.B[U == 0.1 and tau_x == 50 ms]/predicted.B[U == 0.1 and tau_x == 10 ms]
    below: 1
figure:
  columns: 3
  panels:
    - {title: Five trials each, from: paths, where: trial < 5 and tau_x == 150 ms and U != 0.4, x: t, y: position, color: U, width: 0.7, x_label: time, y_label: centre, y_unit: deg}
    - {title: Spread at τ_x = 150 ms, from: spread, where: tau_x == 150 ms and t > 0 s, x: t, y: variance, color: U, y_log: true, x_label: time, y_label: variance of the centre, y_unit: deg^2}
    - title: Simulation (points) and theory
      x: tau_x
      x_label: τ_x
      y_log: true
      y_label: B for Poisson noise
      layers:
        - {from: predicted, y: B, color: U}
        - {from: measured, kind: scatter, y: B_measured, band: [B_measured*(1 - error), B_measured*(1 + error)], color: U}
quick:
  runs:
    trials: {sweep: {U: [0.1, 1]}, trials: 200}
  checks: [*value, *growth, *facilitation, *depression, *blunted, *dip] # too few trials to tell 1.4 from 1
