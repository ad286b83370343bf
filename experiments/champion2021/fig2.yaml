title: An oscillating input gives a spiking neuron graded, stable rates
source: Champion et al. 2021, Fig. 2B and D-F
description: >
  A Wang-Buzsaki neuron with an autapse. Without the oscillation it is silent or fast. With it, the firing locks to the
  oscillation, and each step of the staircase that the feedback line crosses is a stable rate. A level is the number of
  spikes in a cycle. The schematics are left out.
model: champion2021/wang_buzsaki
stimuli:
  - {input: I_ext, kind: pulse, start: 100 ms, duration: 100 ms, amplitude: pulse}
tables:
  expected: # from an independent simulation
    columns:
      omega: [0.05, 0.05, 0.05, 0.05, 0.05, 0.1, 0.1, 0.1, 0.1, 0.1, 0.2, 0.2, 0.2, 0.2, 0.2]
      pulse: [0.05, 0.2, 0.3, 0.45, 0.6, 0.05, 0.2, 0.3, 0.45, 0.6, 0.05, 0.2, 0.3, 0.45, 0.6]
      known: [1, 3, 4, 5, 7, 0, 1, 2, 3, 5, 0, 1, 1, 2, 3]
    units: {omega: 1/ms, pulse: uA/cm^2}
runs:
  plain:
    parameters: &plain {I_0: 4.005 uA/cm^2, psi: 0 uA/cm^2, w: 1 uA/cm^2}
    sweep:
      pulse: [0.011 uA/cm^2, 0.015 uA/cm^2, 0.0175 uA/cm^2, 0.13625 uA/cm^2, 0.2 uA/cm^2]
    duration: 3 s
    record:
      plain_spikes: {spikes: E}
      plain_end: {values: {r: rate(E)}, at: [end], every: 1 s}
  plain_open_loop:
    parameters: {<<: *plain, w: 0 uA/cm^2}
    stimuli: &constant [{input: I_ext, kind: step, amplitude: input}]
    sweep:
      input: {from: 0 uA/cm^2, to: 0.15 uA/cm^2, step: 0.002 uA/cm^2}
    duration: 1.2 s
    record:
      plain_curve: {values: {r: rate(E)}, at: [end], every: 1 s}
  oscillating:
    sweep:
      omega: &omegas [0.05/ms, 0.1/ms, 0.2/ms]
      pulse: [0.05 uA/cm^2, 0.2 uA/cm^2, 0.3 uA/cm^2, 0.45 uA/cm^2, 0.6 uA/cm^2]
    duration: 4 s
    record:
      cycles: {values: {level: sum(E.spikes)}, every: period}
  open_loop:
    parameters: {w: 0 uA/cm^2}
    stimuli: *constant
    sweep:
      omega: *omegas
      input: {from: 0 uA/cm^2, to: 1.2 uA/cm^2, step: 0.005 uA/cm^2}
    duration: 1.8 s
    record:
      driven: {values: {level: sum(E.spikes)}, every: period, keep: false}
analyses:
  held:
    from: [cycles, expected]
    where: t > 1.5 s
    compute: {miss: max(abs(level - known))}
  staircase:
    from: driven
    where: t > 1.3 s
    compute: {locked: max(level) == min(level), level: mean(level)}
  steps:
    from: staircase
    across: [input]
    compute:
      share_locked: mean(locked)
      width: (min(input[level >= 5]) - min(input[level >= 1]))/4
checks:
  - claim: Without the oscillation, the weakest pulse is forgotten
    value: plain_end.r[pulse < 0.012 uA/cm^2]
    below: 0.5 Hz
  - claim: All the others end at one high rate
    value: plain_end.r[pulse > 0.012 uA/cm^2]
    near: 118 Hz
    within: 2 Hz # 1 Hz of the reference, and one spike
  - claim: With it, each pulse leaves its own whole number of spikes in every cycle, as an independent simulation finds
    value: held.miss
    near: 0
    within: 0
  - claim: Under constant input, most inputs lock the firing to the oscillation
    value: mean(staircase.locked)
    above: 0.8
  - claim: At 8 Hz the steps are close together
    value: steps.width[omega == 0.05/ms]
    near: 0.045 uA/cm^2
    within: 0.0025 uA/cm^2
  - claim: At 32 Hz they are fewer and about four times as wide
    value: steps.width[omega == 0.2/ms]
    near: 0.1725 uA/cm^2
    within: 0.0025 uA/cm^2
figure:
  columns: 3
  panels:
    - title: No oscillation
      x_label: input
      y_label: rate
      layers:
        - {from: plain_curve, x: input, y: r, label: neuron}
        - {from: plain_curve, x: input, y: input/(1 uA/cm^2*ms), label: feedback, style: dashed}
    - {title: Silent or fast, from: plain_spikes, x: t, y: 1/diff(t), color: pulse, y_label: rate}
    - {title: Its spikes, from: plain_spikes, where: t < 1 s, kind: scatter, x: t, y: pulse, y_log: true}
    - x_label: input
      y_label: rate
      y_range: [0 Hz, 130 Hz]
      layers:
        - {from: staircase, where: input < 0.75 uA/cm^2, x: input, y: level/period, facet: omega, label: neuron}
        - {from: staircase, where: input < 0.75 uA/cm^2, x: input, y: input/(5.5 uA/cm^2*ms), facet: omega, label: feedback, style: dashed}
    - {from: cycles, where: t < 2 s, x: t, y: level/period, color: pulse, facet: omega, y_label: rate}
quick:
  runs:
    plain_open_loop: {sweep: {input: {step: 0.01 uA/cm^2}}}
    open_loop: {dt: 0.025 ms, sweep: {omega: [0.05/ms, 0.2/ms]}}
    oscillating: {duration: 2 s}
