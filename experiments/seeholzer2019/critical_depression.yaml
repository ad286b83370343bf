# S falls through zero as depression grows. Beyond that the theory fails, because the bump no longer stands still.
title: The depression at which the normaliser changes sign
source: Seeholzer et al. 2019, Eqs. S28 and S29
runs:
  spiking_bump:
    model: seeholzer2019/theory
    parameters: {U: 1, width: 0.38 rad, tau_x_input: 150 ms, g0: -0.015 Hz, g1: 39.37 Hz, g_sigma: 0.546 rad, g_r: 2.602} # as in figS1
    sweep:
      tau_x: {from: 150 ms, to: 300 ms, step: 2 ms}
    record:
      normaliser: {values: [S]}
  rate_bump:
    model: seeholzer2019/rate
    sweep:
      U: [0.1, 0.4, 1]
      tau_x: {from: 150 ms, to: 600 ms, step: 5 ms}
    duration: 0 s
    record:
      ring: {values: [S]}
  nudged:
    model: seeholzer2019/rate
    parameters: {U: 1, sigma: 0}
    stimuli:
      - {input: h, kind: pulse, duration: 0.1 s, amplitude: 0.01*sin(theta)}
    sweep:
      tau_x: [210 ms, 230 ms]
    duration: 20 s
    record:
      centres: {values: [centre], every: 100 ms}
      growth: {modes: {count: 1}, at: [0 s]}
analyses:
  critical: {from: normaliser, across: [tau_x], compute: {tau_c: "root(S, tau_x)"}}
  ring_critical: {from: ring, across: [tau_x], compute: {tau_c: "root(S, tau_x)"}}
  paths: {from: centres, compute: {position: unwrap(centre)}}
  speeds: {from: paths, where: t >= 19 s, compute: {speed: "abs(slope(position, t))"}}
checks:
  - claim: For the spiking ring's bump, S is zero at the stated 223.9 ms
    value: critical.tau_c
    near: 223.9 ms
    within: 5 ms # what other fits of the bump would change
  - claim: For the rate ring it is zero at 218.7 ms
    value: ring_critical.tau_c[U == 1]
    near: 218.7 ms
    within: 0.5 ms
  - claim: Facilitation moves the zero to 528.6 ms
    value: ring_critical.tau_c[U == 0.1]
    near: 528.6 ms
    within: 0.5 ms
  - claim: Beyond the zero, a mode grows
    value: growth.re[tau_x == 230 ms]
    near: 0.645/s
    within: 0.01/s
  - claim: A nudged bump then travels for ever
    value: speeds.speed[tau_x == 230 ms]
    near: 2.11 rad/s
    within: 2%
  - claim: Before the zero it stops
    value: speeds.speed[tau_x == 210 ms]
    below: 1e-4 rad/s
figure:
  columns: 3
  panels:
    - {title: "Spiking ring, U = 1", from: normaliser, x: tau_x, y: S, y_lines: [0], x_lines: [223.9 ms]}
    - {title: Rate ring, from: ring, x: tau_x, y: S, color: U, y_lines: [0]}
    - {title: "A nudge at U = 1", from: paths, x: t, y: position, color: tau_x, y_label: centre}
