title: Balanced excitation and inhibition hold pulses and integrate steps
source: Lim and Goldman 2013, Fig. 2b-d
description: >
  Excitation and inhibition return to the excitatory population with equal strength, but excitation is slower. What is
  left of their sum opposes any change of rate. In the control both are equally fast. The schematic (a) is left out.
extends: lim2013/_pulse
tables:
  known: # r_E from references/lim2013_rate.py
    columns:
      neurons: [linear, linear, linear, saturating, saturating, saturating]
      level: [1, 2, 3, 1, 2, 3]
      held_early: [12.40, 24.79, 37.19, 12.87, 25.85, 38.70]
      held_late: [10.62, 21.24, 31.86, 11.76, 23.99, 35.96]
      summed_early: [21.07, 42.15, 63.22, 21.70, 43.57, 65.19]
      summed_late: [39.75, 79.49, 119.2, 42.15, 82.84, 99.17]
    units: {held_early: Hz, held_late: Hz, summed_early: Hz, summed_late: Hz}
runs:
  clamped:
    parameters: {strength: null}
    stimuli: null
    perturbations: [{clamp: {r_E: 1 Hz}, start: 200 ms}]
    sweep: {tau_EE: [100 ms, 25 ms]}
    duration: 2 s
    record:
      feedback: {values: {excitation: J_EE*s_EE, inhibition: J_EI*s_EI, net: excitation - inhibition}, every: 0.5 ms}
  pulses:
    parameters: {strength: level*1500 Hz}
    sweep: &inputs
      neurons: {cases: {linear: {}, saturating: {parameters: {nonlinear: 1}}}}
      level: [1, 2, 3]
    record:
      held: {values: [r_E, r_I], every: 10 ms}
  steps:
    parameters: {strength: level*100 Hz}
    stimuli: &step [{input: stimulus, kind: step, start: 500 ms, amplitude: strength}]
    sweep: *inputs
    record:
      summed: {values: [r_E, r_I], every: 10 ms}
  control:
    parameters: {tau_EE: 25 ms}
    sweep:
      input: {cases: {pulse: {}, step: {parameters: {strength: 100 Hz}, stimuli: *step}}}
    record:
      forgotten: {values: [r_E], every: 10 ms}
analyses:
  derivative: # the area of the net feedback about its final level is -W_der times the step of 1 Hz
    from: feedback
    where: t > 200 ms
    compute: {left: last(net)/last(excitation), W_der: (last(net) - mean(net))*1.8 s/1 Hz}
  memory:
    from: [held, known]
    compute:
      tau: decay_time(r_E[t >= 2 s], t)
      miss: max(abs(mean(r_E[t == 2 s]/held_early) - 1), abs(last(r_E/held_late) - 1))
  grading: {from: held, where: t == 5.5 s, across: [level], compute: {gap: min(diff(r_E))}}
  ramps:
    from: [summed, known]
    compute:
      straightness: corr(r_E[t >= 1 s], t)
      miss: max(abs(mean(r_E[t == 3 s]/summed_early) - 1), abs(last(r_E/summed_late) - 1))
checks:
  - claim: Each stronger pulse leaves a higher rate, 5 s later (least gap)
    kind: paper
    value: grading.gap
    above: 5 Hz
  - claim: The memory outlasts the slowest synapse a hundredfold
    kind: paper
    value: memory.tau
    above: 10 s
  - claim: After a step of the rate, excitation and inhibition cancel (net over excitation)
    kind: paper
    value: derivative.left
    near: 0
    within: 0.01
  - claim: Until they do, the feedback is a negative derivative, of strength J_EE (tau_EE - tau_IE)
    kind: paper
    value: derivative.W_der[tau_EE == 100 ms]
    near: J_EE*(tau_EE - tau_IE)
    within: 1%
  - claim: With equal timing there is none
    kind: control
    value: derivative.W_der[tau_EE == 25 ms]
    near: 0 s
    within: 0.1 s
  - claim: Pulses leave graded rates, those of an independent simulation (relative error)
    kind: reference
    value: memory.miss
    below: 0.01
  - claim: In the linear network they decay with the time constant of the slowest eigenvalue
    kind: reference
    value: memory.tau[neurons == linear]
    near: 22.595 s
    within: 1%
  - claim: Saturating neurons hold them at least as long
    kind: reference
    value: memory.tau[neurons == saturating]
    above: 22.595 s
  - claim: With equal timing the pulse is gone at 2 s
    kind: control
    value: abs(forgotten.r_E)[input == pulse and t == 2 s]
    below: 0.01 Hz
  - claim: Steps are integrated into ramps (correlation of rate with time)
    kind: paper
    value: ramps.straightness[neurons == linear or level < 3]
    above: 0.99
  - claim: The ramps are those of an independent simulation (relative error)
    kind: reference
    value: ramps.miss
    below: 0.01
  - claim: With equal timing a step gives a constant rate
    kind: control
    value: slope(forgotten.r_E[input == step and t >= 2 s], forgotten.t)
    near: 0 Hz/s
    within: 0.01 Hz/s
figure:
  columns: 2
  labels: {r_E: rate of E, tau_EE = 100 ms: slower excitation, tau_EE = 25 ms: equal timing (control), tau_EE: timing}
  panels:
    - {title: Feedback after a 1 Hz step of the rate, letter: 2b, from: feedback, where: tau_EE == 100 ms and t < 0.8 s, x: t, y: [excitation, inhibition],
       colors: {excitation: royalblue, inhibition: firebrick}, y_label: input to E, shade: [[0.2 s, 0.8 s]]}
    - {title: Their difference, letter: 2b, from: feedback, where: t < 0.8 s, x: t, y: net, color: tau_EE, colors: {100 ms: black, 25 ms: darkgray},
       y_label: net input to E, shade: [[0.2 s, 0.8 s]]}
    - {title: Pulses, letter: [2c, 2c], from: held, x: t, y: r_E, color: strength, color_label: pulse, facet: neurons, shade: stimuli}
    - {title: Steps, letter: [2d, 2d], from: summed, x: t, y: r_E, color: strength, color_label: step, facet: neurons, shade: stimuli}
