title: Two competing sides survive changes to one of them, and noise
source: Lim and Goldman 2013, Supplementary Fig. S5
description: >
  The derivative-feedback circuit of Fig. 6 after a rise of 5% in one thing. The control, which the paper does not show,
  strengthens only the synapses from E1 onto E1.
extends: lim2013/_pulse
model:
  extends: lim2013/two_sides
  parameters:
    m_self: {value: 1, origin: chosen, doc: scales the synapses from E1 onto E1}
  equations: excitation_1 = m_self*J_EE*s_EE1 + X_EE*s_EE2
tables:
  known: # time constants from references/lim2013_rate.py
    columns:
      change: [none, gain of E1, gain of I1, both gains, external input, from E1, from I1, from both, E1 onto E1]
      expected: [22.6, 23.71, 22.08, 23.14, 22.6, 23.71, 22.08, 23.14, -3.04]
    units: {expected: s}
runs:
  changed:
    sweep:
      change:
        cases:
          none: {}
          gain of E1: {parameters: {gain_E1: 1.05}}
          gain of I1: {parameters: {gain_I1: 1.05}}
          both gains: {parameters: {gain_E1: 1.05, gain_I1: 1.05}}
          external input: {perturbations: [{scale: {tonic: 1.05, strength: 1.05}}]}
          from E1: {parameters: {from_E1: 1.05}}
          from I1: {parameters: {from_I1: 1.05}}
          from both: {parameters: {from_E1: 1.05, from_I1: 1.05}}
          E1 onto E1: {parameters: {m_self: 1.05}}
    record:
      rates: {values: [r_E1, r_E2], every: 10 ms}
      slowest: {modes: {count: 1}}
  noisy:
    model:
      parameters:
        sigma: {value: 10 Hz*s^0.5, origin: chosen, doc: noise in the stimulus of each side}
      inputs: {noisy: 1}
      noise: [xi_1, xi_2]
      equations: |
        tau_ext*ddrive_1/dt = -drive_1 + stimulus + noisy*sigma*xi_1
        tau_ext*ddrive_2/dt = -drive_2 - stimulus + noisy*sigma*xi_2
    stimuli:
      - {input: stimulus, kind: pulse, start: 500 ms, duration: 100 ms, amplitude: strength}
      - {input: noisy, kind: step, start: 500 ms, amplitude: 1}
    sweep:
      circuit:
        cases:
          derivative: {}
          positive: {parameters: {J_EE: 0.5, X_EE: 0, J_IE: 0, X_IE: 1, J_EI: 0.5, J_II: 0, strength: 8 Hz}}
    trials: 256
    record:
      jitter: {values: [r_E1, r_E2], every: 10 ms, trials: [0]}
      ends: {values: [r_E1], at: [end]}
analyses:
  memory:
    from: [slowest, known]
    compute: {ratio: tau/expected}
  settled:
    from: rates
    where: t >= 2 s
    compute: {total: mean(r_E1 + r_E2), ramp: "slope(r_E1 + r_E2, t)"}
  spread:
    from: ends
    compute: {sd: std(r_E1)}
checks:
  - claim: Each of the paper's changes leaves the time constant within about 5%
    kind: paper
    value: memory.tau[change != "E1 onto E1"]
    near: 22.6 s
    within: 5.5%
  - claim: Strengthening E1 onto E1 alone makes the rate grow
    kind: control
    value: memory.re[change == "E1 onto E1"]
    above: 0.2/s
  - claim: The time constants are those of an independent calculation (ratio)
    kind: reference
    value: memory.ratio
    near: 1
    within: 1%
  - claim: More external input raises the sum of the rates by its 5%
    kind: theory
    value: settled.total[change == "external input"]
    near: 63 Hz
    within: 0.1 Hz
  - claim: It causes no ramp
    kind: paper
    value: settled.ramp[change == "external input"]
    near: 0 Hz/s
    within: 0.01 Hz/s
  - claim: Five seconds of noise spread the rate only as far as the covariance equation predicts
    kind: reference
    value: spread.sd[circuit == derivative]
    near: 1.52 Hz
    within: 3*1.52 Hz/sqrt(2*256) # three standard errors
  - claim: The same noise spreads it over ten times as far under positive feedback
    kind: control
    value: spread.sd[circuit == positive]
    above: 15.2 Hz
figure:
  columns: 3
  panels:
    - &sides
      title: After a rise of 5%
      from: rates
      where: change != "E1 onto E1" and change != none
      x: t
      facet: change
      y_label: rate
      letter: [S5a, S5b, S5c, S5d, S5e, S5f, S5g]
      shade: stimuli
      layers: [{y: r_E1, label: E1}, {y: r_E2, label: E2, style: dashed}]
    - {<<: *sides, title: With noise from 0.5 s, letter: S5h, from: jitter, where: circuit == derivative, facet: null}
    - {<<: *sides, title: "Control: E1 onto E1 alone", letter: "", where: change == "E1 onto E1", facet: null}
quick: {dt: 0.5 ms}
