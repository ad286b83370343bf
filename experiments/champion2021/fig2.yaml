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
  expected: # from references/champion2021_cells.py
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
      plain_rates: {values: {r: rate(E)}, every: 200 ms}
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
  voltage:
    sweep: {omega: *omegas}
    parameters: {pulse: 0.3 uA/cm^2}
    duration: 0.8 s
    record:
      voltages: {values: [E.V], every: 0.05 ms}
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
    compute: {miss: max(abs(level - known)), wobble: max(level) - min(level), level: mean(level)}
  graded: {from: held, across: [pulse], compute: {gap: min(diff(level)), top: max(level)}}
  plain_points: # where the open-loop curve meets the feedback line
    from: plain_curve
    across: [input]
    compute:
      excess: r - input/(1 uA/cm^2*ms)
      low: root(excess[input > 0.005 uA/cm^2], input)
      high: root(excess[input > 0.05 uA/cm^2], input)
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
    kind: paper
    value: plain_end.r[pulse < 0.012 uA/cm^2]
    below: 0.5 Hz
  - claim: All the others end at one high rate
    kind: reference
    value: plain_end.r[pulse > 0.012 uA/cm^2]
    near: 118 Hz
    within: 2 Hz # 1 Hz of the reference, and one spike
  - claim: With it, each pulse leaves its own whole number of spikes in every cycle, as an independent simulation finds
    kind: reference
    value: held.miss
    near: 0
    within: 0
  - claim: Under constant input, most inputs lock the firing to the oscillation
    kind: paper
    value: mean(staircase.locked)
    above: 0.8
  - claim: With it, every cycle has the same number of spikes
    kind: paper
    value: held.wobble
    near: 0
    within: 0
  - claim: At 8 Hz each of the five pulses leaves a higher level
    kind: paper
    value: graded.gap[omega == 0.05/ms]
    above: 0
  - claim: At 32 Hz they reach fewer levels (difference of the highest)
    kind: paper
    value: graded.top[omega == 0.05/ms] - graded.top[omega == 0.2/ms]
    above: 0
  - claim: But the steps are wider there, at least twice for four times the frequency (ratio)
    kind: paper
    value: steps.width[omega == 0.2/ms]/steps.width[omega == 0.05/ms]
    above: 2
  - claim: Without the oscillation, the high rate is where the feedback line meets the open-loop curve
    kind: theory
    value: plain_end.r[pulse > 0.012 uA/cm^2]
    near: mean(plain_points.high)/(1 uA/cm^2*ms)
    within: 3%
figure:
  columns: 3
  labels: {omega = 0.05/ms: 8 Hz, omega = 0.1/ms: 16 Hz, omega = 0.2/ms: 32 Hz, omega: oscillation}
  panels:
    - title: No oscillation
      letter: 2B
      x_label: input
      y_label: rate
      layers:
        - {from: plain_curve, x: input, y: r, label: neuron, colors: black}
        - {from: plain_curve, x: input, y: input/(1 uA/cm^2*ms), label: feedback, style: dashed, colors: gray}
        - &point {from: plain_points, kind: scatter, x: high, y: high/(1 uA/cm^2*ms), label: stable, colors: black, width: 6}
        - {<<: *point, x: 0*high, y: 0*high/(1 uA/cm^2*ms), label: stable silence}
        - {<<: *point, x: low, y: low/(1 uA/cm^2*ms), label: unstable, style: open}
    - {title: Silent or fast, letter: 2B, from: plain_rates, x: t, y: r, color: pulse, y_label: rate over 200 ms, shade: stimuli,
       colors: {0.011 uA/cm^2: seagreen, 0.015 uA/cm^2: purple, 0.0175 uA/cm^2: darkorange, 0.13625 uA/cm^2: firebrick, 0.2 uA/cm^2: royalblue}}
    - {title: Its spikes, letter: "", from: plain_spikes, where: t < 1 s, kind: scatter, x: t, y: pulse, y_log: true, shade: stimuli, width: 2}
    - letter: &letters [2D, 2E, 2F]
      x_label: input
      y_label: rate
      layers:
        - {from: staircase, where: input < 0.75 uA/cm^2, x: input, y: level/period, facet: omega, label: neuron, colors: black}
        - {from: staircase, where: input < 0.75 uA/cm^2, x: input, y: input/(5.5 uA/cm^2*ms), facet: omega, label: feedback, style: dashed, colors: gray}
    - {letter: *letters, from: cycles, where: t < 2 s, x: t, y: level/period, color: pulse, dash: pulse, facet: omega, y_label: rate, shade: stimuli,
       colors: {0.05 uA/cm^2: seagreen, 0.2 uA/cm^2: purple, 0.3 uA/cm^2: darkorange, 0.45 uA/cm^2: firebrick, 0.6 uA/cm^2: royalblue}}
    - {title: After the pulse of 0.3 µA/cm², letter: "", from: voltages, x: t, y: V, facet: omega, y_label: potential, shade: stimuli, colors: black, width: 0.5}
quick:
  runs:
    plain_open_loop: {sweep: {input: {step: 0.01 uA/cm^2}}}
    open_loop: {dt: 0.025 ms, sweep: {input: {to: 0.85 uA/cm^2}}}
    oscillating: {duration: 2 s}
