title: Saturating neurons ruin graded memory under positive feedback only
source: Lim and Goldman 2013, Supplementary Fig. S1a and e-j
description: >
  With a nonlinear rate curve, positive feedback can cancel the leak at a few rates only, and the network is bistable.
  Derivative feedback, alone or with some positive feedback, still holds pulses and integrates steps. The schematics (b-d) are left out.
extends: lim2013/_pulse
parameters: {nonlinear: 1}
sweep:
  network:
    cases: # the strengths of the first and last are chosen
      positive: {parameters: {J_EE: 1, J_IE: 0, J_EI: 0, J_II: 0}}
      derivative: {}
      hybrid: {parameters: {J_EE: J_EI*J_IE/(1 + J_II) + 0.75}}
  level: [1, 2, 3]
tables:
  known: # r_E at 5.5 s, from references/lim2013_rate.py
    columns:
      network: [positive, positive, positive, derivative, derivative, derivative, hybrid, hybrid, hybrid]
      level: [1, 2, 3, 1, 2, 3, 1, 2, 3]
      after_pulse: [0, 86.7, 86.7, 11.76, 23.99, 35.96, 13.18, 26.84, 40.17]
      under_step: [0, 91.1, 92.0, 42.15, 82.84, 99.17, 44.6, 87.1, 99.3]
    units: {after_pulse: Hz, under_step: Hz}
runs:
  curve:
    parameters: {J_EE: 0, J_EI: 0, strength: null}
    stimuli: [{input: stimulus, kind: step, amplitude: input}]
    sweep: {network: null, level: null, input: {from: 0 Hz, to: 150 Hz, step: 2 Hz}}
    duration: 1.5 s
    record:
      transfer: {values: [r_E], at: [end]}
  pulses:
    parameters: {strength: "level*if(J_EI > 0, 1500 Hz, 30 Hz)"}
    record:
      held: {values: [r_E], every: 10 ms}
  steps:
    parameters: {strength: "if(J_EI > 0, level*100 Hz, min(level*10 Hz - 5 Hz, 20 Hz))"}
    stimuli: [{input: stimulus, kind: step, start: 500 ms, amplitude: strength}]
    record:
      summed: {values: [r_E], every: 10 ms}
analyses:
  ends:
    from: [held, summed, known]
    compute:
      pulsed: last(held.r_E)
      kept: pulsed/mean(held.r_E[t == 2 s])
      stepped: last(summed.r_E)
      rise: slope(summed.r_E[t >= 3 s and t <= 4 s], t)
      miss: max(abs(pulsed - first(after_pulse)), abs(stepped - first(under_step)))
  grading:
    from: ends
    across: [level]
    compute: {gap: min(diff(pulsed))}
checks:
  - claim: The rate is half of M at x_theta + x_0
    kind: theory
    value: transfer.r_E[input == 40 Hz]
    near: 50 Hz
    within: 0.1%
  - claim: With derivative feedback, each pulse leaves its own rate (least gap)
    kind: paper
    value: grading.gap[network != positive]
    above: 10 Hz
  - claim: With positive feedback, two of them end at the same rate
    kind: paper
    value: grading.gap[network == positive]
    near: 0 Hz
    within: 0.1 Hz
  - claim: The hybrid keeps its rates from 2 to 5.5 s (ratio)
    kind: paper
    value: ends.kept[network == hybrid]
    near: 1
    within: 2%
  - claim: Derivative feedback alone loses more
    kind: control
    value: ends.kept[network == derivative]
    between: [0.9, 0.95] # the reference rates give 0.91 to 0.93
  - claim: With derivative feedback, the rate still rises 3 s into a step
    kind: paper
    value: ends.rise[network != positive]
    above: 5 Hz/s
  - claim: With positive feedback it has settled
    kind: paper
    value: ends.rise[network == positive]
    near: 0 Hz/s
    within: 0.1 Hz/s
  - claim: The last rates are those of an independent simulation (error)
    kind: reference
    value: ends.miss
    below: 0.1 Hz
figure:
  columns: 3
  labels: {r_E: rate of E}
  panels:
    - &pulses {title: Positive feedback, letter: S1e, from: held, where: network == positive, x: t, y: r_E, color: strength, dash: strength, color_label: pulse, shade: stimuli}
    - {<<: *pulses, title: Derivative feedback, letter: S1f, where: network == derivative}
    - {<<: *pulses, title: Hybrid, letter: S1g, where: network == hybrid}
    - &steps {<<: *pulses, letter: S1h, from: summed, color_label: step}
    - {<<: *steps, title: Derivative feedback, letter: S1i, where: network == derivative}
    - {<<: *steps, title: Hybrid, letter: S1j, where: network == hybrid}
    - {title: Rate against input, letter: S1a, from: transfer, x: input, y: r_E}
