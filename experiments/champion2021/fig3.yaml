title: The oscillating integrator tolerates mistuning; the traditional one does not
source: Champion et al. 2021, Fig. 3
description: >
  Both neurons sum ten pulses, with their feedback as tuned, 5% weaker and 5% stronger. The last two panels have the pulses of the
  authors' code of 2023, which gives the weaker oscillating neuron pulses of its own; the dots are the authors' output.
model: champion2021/wang_buzsaki
perturbations:
  - scale: {w: tuning}
tables:
  expected: # levels from references/champion2021_cells.py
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
  authors: # their pulses of 2023, and what their notebooks plot: levels, and rates 0.5-1 s after each onset
    columns:
      hold: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
      common: [0.105, 0.15, 0.15, 0.15, 0.15, -0.15, -0.15, -0.15, -0.15, -0.15]
      own: [0.119, 0.17, 0.17, 0.17, 0.17, -0.07, -0.07, -0.07, -0.07, -0.07]
      their_level: [1, 2, 3, 4, 5, 4, 3, 2, 1, 0]
      their_tuned: [13.3, 27.5, 43.9, 62.3, 79.0, 66.2, 53.0, 38.4, 21.7, 0]
      their_stronger: [22.4, 66.4, 118.6, 144.0, 151.2, 143.3, 140.8, 140.1, 139.7, 139.3]
    units: {common: uA/cm^2, own: uA/cm^2, their_tuned: Hz, their_stronger: Hz}
  authors_curve:
    columns: {activation: [0.01, 0.02, 0.03], their_rate: [43.4, 87.3, 128.4]}
    units: {their_rate: Hz}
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
  oscillating_2023:
    stimuli:
      - input: I_ext
        kind: pulse
        count: 10
        start: period*(round((k + 0.1)*s/period) - 0.5)
        duration: 100 ms
        amplitude: if(tuning < 1, authors.own[hold == k], authors.common[hold == k])
    duration: 10.1 s
    record:
      cycles_2023: {values: {level: sum(E.spikes)}, every: period}
  traditional_2023:
    model: champion2021/seung
    stimuli:
      - {input: I_ext, kind: pulse, count: 10, start: (k + 0.1)*s, duration: 50 ms, amplitude: "if(k < 5, 0.8, -0.6)*uA/cm^2"}
    duration: 10.1 s
    record:
      bins_2023: {values: {r: rate(E)}, every: 100 ms}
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
  holds: &holds
    from: cycles
    where: t < 10 s and mod(t, 1 s) > 0.53 s and mod(t, 1 s) <= 0.91 s
    by: {hold: floor(t/s)}
    compute: {wobble: max(level) - min(level), level: mean(level)}
  holds_2023: {<<: *holds, from: cycles_2023}
  rates_2023:
    from: bins_2023
    where: t > 0.15 s and mod(t - 0.15 s, 1 s) > 0.5 s
    by: {hold: floor((t - 0.15 s)/s)}
    compute: {r: mean(r)}
  against_authors:
    from: [rates_2023, authors]
    where: tuning >= 1
    compute: {theirs: "if(tuning > 1, their_stronger, their_tuned)"}
  moved:
    from: holds
    across: [tuning]
    by: [hold]
    compute: {weaker: "mean(level[tuning < 1]) - mean(level[tuning == 1])", stronger: "mean(level[tuning > 1]) - mean(level[tuning == 1])"}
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
    kind: paper
    value: holds.wobble/holds.level
    near: 0
    within: 0
  - claim: 5% more feedback changes none of the ten levels
    kind: paper
    value: moved.stronger
    near: 0
    within: 0
  - claim: Nor does 5% less
    kind: paper
    value: moved.weaker
    near: 0
    within: 0
    differs: with the stated pulses nine of ten levels are lower. The authors' code gives that run pulses of its own, and with those the levels agree
  - claim: Its levels are those of an independent simulation, as tuned and with 5% more feedback
    kind: reference
    value: max(abs(holds.level - expected.tuned)[tuning >= 1])
    near: 0
    within: 0
  - claim: And with 5% less, where the same pulses reach lower levels
    kind: reference
    value: max(abs(holds.level - expected.weaker)[tuning < 1])
    near: 0
    within: 0
  - claim: Steps 1 to 3 of the staircase still meet a feedback line that is 5% weaker (least weight that does)
    kind: paper
    value: crossings.least[level <= 3]
    below: 0.95
  - claim: And one that is 5% stronger (greatest weight that does)
    kind: paper
    value: crossings.most[level <= 3]
    above: 1.05
  - claim: Tuned, the traditional neuron drifts by under 3 Hz in each hold
    kind: paper
    value: (drift.late - drift.early)[tuning == 1]
    near: 0 Hz
    within: 3 Hz
  - claim: With 5% less feedback it falls silent
    kind: paper
    value: mean(bins.r[tuning < 1 and t > 9.8 s])
    below: 1 Hz
  - claim: With 5% more it stays above 130 Hz from the third hold on
    kind: paper
    value: drift.late[tuning > 1 and hold >= 2]
    above: 130 Hz
  - claim: Tuned, its rate lies within 2% of the line of fixed points
    kind: control
    value: transfer.gain[tuning == 1]
    near: 1
    within: 0.02
  - claim: Mistuned by 5%, it leaves that line
    kind: paper
    value: abs(transfer.gain - 1)[tuning != 1]
    above: 0.02
  - claim: With the pulses of 2023, the levels are the authors' 1 2 3 4 5 4 3 2 1 0 at all three weights
    kind: reference
    value: max(abs(holds_2023.level - authors.their_level))
    near: 0
    within: 0
  - claim: With those pulses the traditional neuron has the authors' rates, tuned and with 5% more
    kind: reference
    value: against_authors.r
    near: against_authors.theirs
    within: 2 Hz + 0.03*against_authors.theirs # one spike in the window, and 3% for drift that adds up
  - claim: With 5% less it dies after every pulse, as theirs does
    kind: reference
    value: rates_2023.r[tuning < 1]
    below: 2.1 Hz # one spike
  - claim: Under a clamped synapse its rates are the authors' (relative error)
    kind: reference
    value: max(abs(transfer.r/authors_curve.their_rate - 1)[tuning == 1])
    below: 0.01
figure:
  columns: 2
  labels: {tuning = 0.95: 5% weaker, tuning = 1: tuned, tuning = 1.05: 5% stronger, tuning: feedback}
  panels:
    - &levels {title: With oscillation, letter: 3A, from: cycles, x: t, y: level/period, color: tuning, dash: tuning, y_label: rate, shade: stimuli,
               colors: {0.95: darkorange, 1: royalblue, 1.05: firebrick}}
    - title: Fixed points survive
      letter: 3B
      x_label: synaptic input
      y_label: rate
      layers:
        - {from: staircase, x: input, y: r, label: neuron, colors: royalblue}
        - {from: staircase, x: input, y: input/(5.5 uA/cm^2*ms), label: feedback, colors: black}
        - {from: staircase, x: input, y: input/(0.95*5.5 uA/cm^2*ms), label: 5% weaker, style: dashed, colors: black}
        - {from: staircase, x: input, y: input/(1.05*5.5 uA/cm^2*ms), label: 5% stronger, style: dotted, colors: black}
    - {title: Traditional (a gap is silence), letter: 3C, from: spikes, x: t, y: "(1/diff(t))[diff(t) < 0.2 s]", color: tuning, y_label: rate, shade: stimuli}
    - title: Fixed points are lost
      letter: 3D
      x_label: synaptic activation
      y_label: rate less that of a fixed point
      y_lines: [0 Hz]
      layers:
        - {from: transfer, x: activation, y: r - activation*4333 Hz, color: tuning}
    - title: With oscillation, pulses of 2023
      letter: 3A
      y_label: rate
      shade: stimuli
      layers:
        - {from: cycles_2023, x: t, y: level/period, color: tuning, dash: tuning}
        - {from: authors, kind: scatter, x: (hold + 0.7)*s, y: their_level*0.05/ms/(2*pi), label: authors, colors: black}
    - title: Traditional, pulses of 2023
      letter: 3C
      y_label: rate over 100 ms
      shade: stimuli
      layers:
        - {from: bins_2023, x: t, y: r, color: tuning}
        - {from: against_authors, kind: scatter, x: (hold + 0.85)*s, y: theirs, label: authors, colors: black}
quick:
  runs: {traditional: {dt: 0.01 ms}, traditional_open_loop: {dt: 0.005 ms}, traditional_2023: {duration: 3.1 s}}
