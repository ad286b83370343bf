# Which neurons make up the normaliser S? With depression, only those on the low flanks of the bump.
title: The pre-factor of the normaliser without facilitation
source: Seeholzer et al. 2019, Fig. S1-1
model: seeholzer2019/theory
parameters: # network a, whose bump and input stay as they are at 150 ms while tau_x varies
  U: 1
  width: 0.38 rad
  tau_x_input: {value: 150 ms, origin: chosen}
  g0: -0.015 Hz # the fit of an independent simulation
  g1: 39.37 Hz
  g_sigma: 0.546 rad
  g_r: 2.602
sweep:
  tau_x: [0 ms, 50 ms, 100 ms, 150 ms, 200 ms]
record:
  terms: {values: {f: E.f, factor: E.dJ*E.df/(1 + E.f*tau_x)^3}, units: {to: 399}} # one flank
analyses:
  shape:
    from: terms
    compute: {peak: "argmax(factor, f)", low: "sum(factor[f < 15 Hz])/sum(factor)"}
checks:
  - claim: From 100 ms on, the maximum lies between 2 and 5.5 Hz (neighbouring neurons differ by 0.15 Hz)
    value: shape.peak[tau_x >= 100 ms]
    between: [1.85 Hz, 5.5 Hz]
  - claim: At 50 ms it lies just above, at the 5.9 Hz of an independent computation
    value: shape.peak[tau_x == 50 ms]
    near: 5.9 Hz
    within: 0.35 Hz # from one neuron to the next
  - claim: At 150 ms, neurons below 15 Hz carry nearly all of the sum
    value: shape.low[tau_x == 150 ms]
    near: 0.94
    within: 0.02
  - claim: Without depression they carry less than half
    value: shape.low[tau_x == 0 ms]
    below: 0.5
figure:
  panels:
    - {title: With depression, from: terms, where: tau_x > 0 ms, x: f, y: factor, color: tau_x, x_label: rate, y_label: pre-factor, x_lines: [2 Hz, 5.5 Hz]}
    - {title: Without, from: terms, where: tau_x == 0 ms, x: f, y: factor, x_label: rate, y_label: pre-factor}
