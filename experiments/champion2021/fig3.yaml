title: The oscillating integrator tolerates mistuning; the traditional one does not
source: Champion et al. 2021, Fig. 3
description: Both neurons sum ten pulses, with their feedback as tuned, 5% weaker and 5% stronger.
model: champion2021/wang_buzsaki
perturbations:
  - scale: {w: tuning}
tables:
  expected: # levels from an independent simulation
    columns:
      hold: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
      tuned: [2, 3, 4, 3, 5, 3, 2, 3, 2, 3]
      weaker: [2, 2, 3, 2, 3, 2, 1, 2, 1, 1]
  pulses:
    columns:
      number: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
      oscillating: [0.2, 0.1125, 0.15, -0.225, 0.225, -0.225, -0.1125, 0.15, -0.15, 0.1125]
      traditional: [2, 0.75, 1, -1.5, 1.5, -1.5, -0.75, 1, -1, 0.75]
    units: {oscillating: uA/cm^2, traditional: uA/cm^2}
sweep:
  tuning: [0.95, 1, 1.05]
runs:
  oscillating:
    stimuli: # each pulse is moved to a peak of the oscillation
      - input: I_ext
        kind: pulse
        count: 10
        start: period*(round((k + 0.1)*s/period) - 0.5)
        duration: 100 ms
        amplitude: pulses.oscillating[number == k]
    duration: 10.1 s
    record:
      cycles: {values: {level: sum(E.spikes)}, every: period}
  oscillating_open_loop:
    parameters: {w: 0 uA/cm^2}
    perturbations: null
    stimuli: [{input: I_ext, kind: step, amplitude: input}]
    sweep:
      tuning: null
      input: {from: 0 uA/cm^2, to: 0.27 uA/cm^2, step: 0.002 uA/cm^2}
    duration: 1.8 s
    record:
      staircase: {values: {r: rate(E)}, at: [end], every: 4*period}
  traditional:
    model: champion2021/seung
    stimuli:
      - {input: I_ext, kind: pulse, count: 10, start: (k + 0.1)*s, duration: 50 ms, amplitude: "pulses.traditional[number == k]"}
    duration: 10.1 s
    record:
      spikes: {spikes: E}
      bins: {values: {r: rate(E)}, every: 100 ms}
  traditional_open_loop:
    model: champion2021/seung
    perturbations:
      - scale: {w: tuning}
      - clamp: {S: activation}
    sweep:
      activation: {from: 0.005, to: 0.03, step: 0.005}
    duration: 1 s
    record:
      clamped: {spikes: E, start: 0.3 s, keep: false}
analyses:
  holds:
    from: cycles
    where: t < 10 s and mod(t, 1 s) > 0.53 s and mod(t, 1 s) <= 0.91 s
    by: {hold: floor(t/s)}
    compute: {wobble: max(level) - min(level), level: mean(level)}
  crossings: # of the feedback line with the flat part of a step
    from: staircase
    where: r > 1 Hz and abs(r*period - round(r*period)) < 0.01
    across: [input]
    by: {level: round(r*period)}
    compute:
      least: min(input)*period/(5.5 uA/cm^2*ms)/mean(r*period)
      most: max(input)*period/(5.5 uA/cm^2*ms)/mean(r*period)
  drift:
    from: spikes
    where: t > 0.1 s
    by: {hold: floor(t/s - 0.1)}
    compute:
      since: t - 0.1 s - floor(t/s - 0.1)*s
      early: 1/mean(diff(t[since > 0.1 s and since < 0.3 s]))
      late: 1/mean(diff(t[since > 0.5 s]))
  transfer:
    from: clamped
    compute:
      r: 1/mean(diff(t))
      gain: r/(activation*4333 Hz) # 1 where the autapse would sustain the clamped activation
checks:
  - claim: The oscillating neuron holds every level exactly, at all three weights
    value: holds.wobble
    near: 0
    within: 0
  - claim: Its levels are those of an independent simulation, as tuned and with 5% more feedback
    value: max(abs(holds.level - expected.tuned)[tuning >= 1])
    near: 0
    within: 0
  - claim: And with 5% less, where the same pulses reach lower levels
    value: max(abs(holds.level - expected.weaker)[tuning < 1])
    near: 0
    within: 0
  - claim: Steps 1 to 3 of the staircase still meet a feedback line that is 5% weaker (least weight that does)
    value: crossings.least[level <= 3]
    below: 0.95
  - claim: And one that is 5% stronger (greatest weight that does)
    value: crossings.most[level <= 3]
    above: 1.05
  - claim: Tuned, the traditional neuron drifts by under 3 Hz in each hold
    value: (drift.late - drift.early)[tuning == 1]
    near: 0 Hz
    within: 3 Hz
  - claim: With 5% less feedback it falls silent
    value: mean(bins.r[tuning < 1 and t > 9.8 s])
    below: 1 Hz
  - claim: With 5% more it stays above 130 Hz from the third hold on
    value: drift.late[tuning > 1 and hold >= 2]
    above: 130 Hz
  - claim: Tuned, its rate lies within 2% of the line of fixed points
    value: transfer.gain[tuning == 1]
    near: 1
    within: 0.02
  - claim: Mistuned by 5%, it leaves that line
    value: abs(transfer.gain - 1)[tuning != 1]
    above: 0.02
figure:
  columns: 2
  panels:
    - {title: With oscillation, from: cycles, x: t, y: level/period, color: tuning, y_label: rate}
    - title: Fixed points survive
      x_label: synaptic input
      y_label: rate
      layers:
        - {from: staircase, x: input, y: r, label: neuron}
        - {from: staircase, x: input, y: input/(5.5 uA/cm^2*ms), label: feedback}
        - {from: staircase, x: input, y: input/(0.95*5.5 uA/cm^2*ms), label: 5% weaker, style: dashed}
        - {from: staircase, x: input, y: input/(1.05*5.5 uA/cm^2*ms), label: 5% stronger, style: dotted}
    - {title: Traditional, from: spikes, x: t, y: 1/diff(t), color: tuning, y_label: rate, y_range: [0 Hz, 200 Hz]}
    - title: Fixed points are lost
      x_label: synaptic activation
      y_label: rate less that of a fixed point
      y_lines: [0 Hz]
      layers:
        - {from: transfer, x: activation, y: r - activation*4333 Hz, color: tuning}
quick:
  runs: {traditional: {dt: 0.01 ms}, traditional_open_loop: {dt: 0.01 ms}}
