# Each stimulus leaves its own difference between the two rates, if the inhibition is tuned to within a few per cent.
title: The spiking network holds a graded memory
source: Polk et al. 2012, Fig. S1
description: >
  Each of S1A to S1C is a column: the two rates in one trial, counted over 10 ms, and the states of eight trials during the delay.
  The three stimuli are chosen. Panels D to I are not in the paper.
extends: _task.yaml
sweep: null
runs:
  tuned:
    parameters: {c: 0}
    sweep: {s1: [1, 2, 3, 4, 5, 6, 7]}
    trials: 32
    record:
      memory: {values: {D: rate(A) - rate(B)}, every: 100 ms, start: 100 ms}
  mistuned:
    parameters: {c: 0}
    perturbations: [{scale: {w: factor}}]
    sweep: {factor: [0.95, 1.05], s1: [5, 7]}
    trials: 4
    record:
      lost: {values: {D: rate(A) - rate(B)}, every: 100 ms, start: 100 ms}
  examples:
    sweep:
      correlations:
        cases:
          none: {parameters: {c: 0}}
          local: {}
          global: {parameters: {global: 1}}
      s1: [2, 4, 6]
    trials: 16
    record:
      walks: {values: {r_A: rate(A), r_B: rate(B)}, every: 10 ms, start: 10 ms}
      coarse: {values: {D: rate(A) - rate(B)}, every: 250 ms, start: 250 ms}
      raster_A: {spikes: A, trials: [0], units: {to: 19}}
      raster_B: {spikes: B, trials: [0], units: {to: 19}}
analyses:
  levels:
    from: memory
    compute:
      early: mean(D[t == load + 0.5 s])
      late: mean(D[t == load + hold])
  ends: {from: coarse, where: t == load + hold, compute: {spread: std(D), D: mean(D)}}
  order: {from: ends, across: [s1], compute: {separation: min(diff(D)/sqrt((spread^2 + lag(spread)^2)/2))}}
  steps: {from: coarse, where: t > load, by: [trial], compute: {along: mean(diff(D)^2)}}
  wandering: {from: steps, across: [s1], compute: {along: mean(along)}}
  jitter: {from: walks, where: t > load + 0.5 s, compute: {across: var(r_A + r_B)}}
checks:
  - claim: Each larger stimulus leaves a larger difference of rates
    kind: paper
    value: min(diff(levels.late))
    above: 0 Hz
  - claim: The stronger memories are stable (share left of that 0.5 s after loading)
    kind: paper
    value: (levels.late/levels.early)[abs(s1 - 4) >= 2]
    near: 1
    within: 0.2
  - claim: With no, local or global correlations, the stimuli end apart (least gap, in standard deviations)
    kind: paper
    value: order.separation
    above: 1
  - claim: The memory wanders more under local correlations than under global ones (ratio of mean squared steps)
    kind: paper
    value: wandering.along[correlations == "local"]/wandering.along[correlations == "global"]
    above: 2
  - claim: Global correlations move both rates together instead (variance of r_A + r_B, over that with none)
    kind: paper
    value: mean(jitter.across[correlations == "global"])/mean(jitter.across[correlations == "none"])
    above: 2
  - claim: The strongest stimulus leaves the 42.4 Hz that it does in NumPy
    kind: reference
    value: levels.late[s1 == 7]
    near: 42.4 Hz # of 48 trials; see references/polk2012_spiking.py
    within: 4*1.4 Hz*sqrt(1/trials + 1/48)
  - claim: The weakest memory, which starts near 11 Hz, sinks to 8.4 Hz as in NumPy
    kind: reference
    value: levels.late[s1 == 5]
    near: 8.4 Hz
    within: 4*2.4 Hz*sqrt(1/trials + 1/48)
  - claim: With 5% less inhibition the memory fades
    kind: control
    value: abs(mean(lost.D[factor < 1 and t == load + hold]))
    below: 3 Hz
  - claim: With 5% more, one population wins
    kind: control
    value: lost.D[factor > 1 and t == load + hold]
    above: 50 Hz
figure:
  columns: 3
  labels: {none: no correlations, local: local correlations, global: global correlations, s1: stimulus, factor: scale of inhibition}
  panels:
    - {letter: [S1A, S1B, S1C], from: walks, where: trial == 0, x: t, y: r_A, color: s1, facet: correlations, width: 0.5, shade: stimuli}
    - {letter: "", from: walks, where: trial == 0, x: t, y: r_B, color: s1, facet: correlations, width: 0.5, shade: stimuli}
    - {letter: "", from: walks, where: "t > load + 0.1 s and trial < 8 and mod(round(t/10 ms), 5) == 0", kind: scatter, width: 1.2, x: r_A, y: r_B, color: s1, facet: correlations}
    - letter: [D, E, F]
      where: s1 == 6 and t > 1 s and t < 2 s
      facet: correlations
      y_label: neuron (stimulus 6)
      layers:
        - {from: raster_A, kind: raster, label: population A, colors: black}
        - {from: raster_B, kind: raster, y: unit + 20, label: population B, colors: gray}
    - {letter: G, title: "No correlations: mean and SD", from: memory, x: t, y: mean(D), band: [mean(D) - std(D), mean(D) + std(D)], color: s1, y_label: r_A - r_B, shade: stimuli}
    - {letter: [H, I], from: lost, x: t, y: mean(D), color: s1, facet: factor, y_label: r_A - r_B, shade: stimuli}
quick:
  runs:
    tuned: {sweep: {s1: [1, 4, 5, 7]}, trials: 3}
    mistuned: {trials: 1}
    examples: {sweep: {s1: [2, 6]}, trials: 4, parameters: {hold: 1.5 s}}
