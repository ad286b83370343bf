# Which neurons make up the normaliser S? With depression, only those on the low flanks of the bump.
title: The pre-factor of the normaliser without facilitation
source: Seeholzer et al. 2019, Fig. S1-1
description: The bump is that of the spiking ring with U = 1, as Brian2 gives it; critical_depression holds linger's own to it.
model: seeholzer2019/theory
parameters: # network a, whose bump and input stay as they are at 150 ms while tau_x varies
  U: 1
  width: 0.38 rad
  tau_x_input: {value: 150 ms, origin: chosen}
  g0: -0.015 Hz # the fit of a simulation in Brian2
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
  - claim: From 50 to 200 ms, the maximum lies between 2 and 5.5 Hz
    kind: paper
    value: shape.peak[tau_x > 0 ms]
    between: [2 Hz, 5.5 Hz]
    differs: The maxima are 5.9, 3.4, 2.6 and 1.95 Hz. The text reads its range off a figure, and gives neither the bump nor how the input follows tau_x.
  - claim: At 100 and 150 ms it does
    kind: paper
    value: shape.peak[tau_x == 100 ms or tau_x == 150 ms]
    between: [2 Hz, 5.5 Hz]
  - claim: From 100 ms on, neurons below 15 Hz carry most of the sum
    kind: paper
    value: shape.low[tau_x >= 100 ms]
    above: 0.85
  - claim: At 150 ms their share is that of a NumPy computation
    kind: reference
    value: shape.low[tau_x == 150 ms]
    near: 0.94
    within: 0.005
  - claim: Without depression they carry less than half
    kind: control
    value: shape.low[tau_x == 0 ms]
    below: 0.5
figure:
  panels:
    - {letter: S1-1, title: "With depression (dashed, the paper's range of maxima)", from: terms, where: tau_x > 0 ms, x: f, y: factor*rad^2, color: tau_x, color_label: τ_x, x_label: rate, y_label: pre-factor, x_lines: [2 Hz, 5.5 Hz]}
    - {letter: control, title: Without depression, from: terms, where: tau_x == 0 ms, x: f, y: factor*rad^2, x_label: rate, y_label: pre-factor}
