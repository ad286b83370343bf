title: Only under derivative feedback does inhibition rise with excitation
source: Lim and Goldman 2013, Fig. 6d-l
description: >
  Three circuits of two competing sides hold the same memories, but their inhibitory neurons behave differently, and only
  one survives a 5% rise in the gain of E1. The text gives no strengths; these are chosen. The rates are linear, as in the paper,
  so E2 falls below 0 where E1 runs away. The schematics (a-c) are left out.
extends: lim2013/_pulse
model: lim2013/two_sides
parameters: {strength: level*pulse}
sweep:
  circuit:
    cases:
      mutual inhibition: {parameters: {J_EE: 0.5, X_EE: 0, J_IE: 0, X_IE: 1, J_EI: 0.5, J_II: 0, pulse: {value: 8 Hz, origin: chosen}}}
      common pool: {parameters: {J_EE: 1, X_EE: 0, J_IE: 0.5, X_IE: 0.5, J_EI: 1, J_II: 0, pulse: {value: 12 Hz, origin: chosen}}} # I1 and I2 are one
      derivative: {parameters: {pulse: {value: 1500 Hz, origin: chosen}}}
tables:
  known: # from references/lim2013_rate.py
    columns:
      circuit: [mutual inhibition, common pool, derivative]
      known_I: [-1, 0, 0.498]
      known_inputs: [-1, 0, 0.68]
      known_end: [38.65, 40.00, 40.62]
      known_raised: [171.4, 127.0, 41.06]
    units: {known_end: Hz, known_raised: Hz}
runs:
  levels:
    sweep:
      level: {from: -2, to: 2, step: 0.5}
    record:
      held: {values: [r_E1, r_E2, r_I1, excitation_1, inhibition_1], at: [2 s]}
    duration: 2 s
  raised:
    parameters: {level: 1}
    sweep:
      gain_E1: [1, 1.05]
    record:
      rates: {values: [r_E1, r_E2], every: 10 ms}
analyses:
  inputs: # relative to those at equal rates
    from: held
    across: [level]
    compute:
      excitation: excitation_1/mean(excitation_1[level == 0])
      inhibition: inhibition_1/mean(inhibition_1[level == 0])
  slopes:
    from: [inputs, known]
    across: [level]
    compute:
      of_E2: slope(r_E2, r_E1)
      of_I1: slope(r_I1, r_E1)
      of_inputs: slope(inhibition, excitation)
      miss: max(abs(of_I1 - first(known_I)), abs(of_inputs - first(known_inputs)))
  ends:
    from: [rates, known]
    across: [gain_E1]
    where: t == 5.5 s
    compute:
      tuned: mean(r_E1[gain_E1 == 1])
      raised: mean(r_E1[gain_E1 > 1])
      miss: max(abs(tuned/first(known_end) - 1), abs(raised/first(known_raised) - 1))
checks:
  - claim: In every circuit E2 falls as E1 rises
    kind: paper
    value: slopes.of_E2
    near: -1
    within: 0.01
  - claim: Under derivative feedback the inhibitory rate rises with E1
    kind: paper
    value: slopes.of_I1[circuit == derivative]
    above: 0.4
  - claim: And inhibition rises with excitation
    kind: paper
    value: slopes.of_inputs[circuit == derivative]
    above: 0.6
  - claim: Under mutual inhibition it falls
    kind: paper
    value: slopes.of_inputs[circuit == "mutual inhibition"]
    below: -0.9
  - claim: With a common pool it stays the same
    kind: paper
    value: slopes.of_inputs[circuit == "common pool"]
    near: 0
    within: 0.01
  - claim: All slopes are those of the fixed points (error)
    kind: reference
    value: slopes.miss
    below: 0.01
  - claim: With 5% more gain in E1, derivative feedback keeps the memory (ratio of the last rates)
    kind: paper
    value: (ends.raised/ends.tuned)[circuit == derivative]
    near: 1
    within: 5%
  - claim: Positive feedback runs away
    kind: paper
    value: (ends.raised/ends.tuned)[circuit != derivative]
    above: 3
  - claim: The last rates are those of an independent simulation (relative error)
    kind: reference
    value: ends.miss
    below: 0.01
figure:
  columns: 3
  labels: {gain_E1 = 1: tuned, gain_E1 = 1.05: 5% more, gain_E1: gain of E1, r_E1: rate of E1}
  panels:
    - title: Rates during the memory
      letter: [6d, 6e, 6f]
      from: held
      x: r_E1
      facet: circuit
      y_label: rate
      layers: [{kind: scatter, y: r_E2, label: E2, colors: black, style: open, width: 7}, {kind: scatter, y: r_I1, label: I1, colors: firebrick, width: 3.5}]
    - {title: "Inputs to E1, relative to those at 30 Hz", letter: [6g, 6h, 6i], from: inputs, kind: scatter, x: excitation, y: inhibition, facet: circuit}
    - title: Raising the gain of E1
      letter: [6j, 6k, 6l]
      from: rates
      x: t
      color: gain_E1
      colors: {1: black, 1.05: seagreen}
      facet: circuit
      y_label: rate
      y_lines: [0 Hz]
      shade: stimuli
      layers: [{y: r_E1, label: E1}, {y: r_E2, label: E2, style: dashed}]
