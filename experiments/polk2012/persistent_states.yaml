# Each stimulus leaves its own difference between the two rates, if the inhibition is tuned to within a few per cent.
title: The spiking network holds a graded memory
source: Polk et al. 2012, Fig. S1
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
    record:
      walks: {values: {r_A: rate(A), r_B: rate(B)}, every: 50 ms, start: 50 ms}
      raster_A: {spikes: A, units: {to: 19}}
      raster_B: {spikes: B, units: {to: 19}}
analyses:
  levels:
    from: memory
    compute:
      early: mean(D[t == load + 0.5 s])
      late: mean(D[t == load + hold])
checks:
  - claim: Each larger stimulus leaves a larger difference of rates
    value: min(diff(levels.late))
    above: 0 Hz
  - claim: The difference is held from 0.5 s after loading to the end
    value: levels.late - levels.early
    near: 0 Hz
    within: 6 Hz
  - claim: The strongest stimulus leaves the 42.4 Hz of an independent simulation
    value: levels.late[s1 == 7]
    near: 42.4 Hz
    within: 4*1.4 Hz*sqrt(1/trials + 1/48)
  - claim: With 5% less inhibition the memory fades
    value: abs(mean(lost.D[factor < 1 and t == load + hold]))
    below: 3 Hz
  - claim: With 5% more, one population wins
    value: lost.D[factor > 1 and t == load + hold]
    above: 50 Hz
figure:
  columns: 3
  panels:
    - where: s1 == 6 and t > 1 s and t < 2 s
      facet: correlations
      y_label: neuron
      layers:
        - {from: raster_A, kind: raster, label: A}
        - {from: raster_B, kind: raster, y: unit + 20, label: B}
    - {from: walks, where: t > load, x: r_A, y: r_B, color: s1, facet: correlations, x_range: [0 Hz, 60 Hz], y_range: [0 Hz, 60 Hz]}
    - {title: "Tuned, without correlations", from: memory, x: t, y: mean(D), band: [mean(D) - std(D), mean(D) + std(D)], color: s1, y_label: r_A - r_B}
    - {title: Inhibition scaled, from: lost, x: t, y: mean(D), color: s1, facet: factor, y_label: r_A - r_B, y_range: [-5 Hz, 60 Hz]}
quick:
  runs:
    tuned: {sweep: {s1: [1, 4, 7]}, trials: 4}
    mistuned: {trials: 1}
    examples: {sweep: {s1: [6]}}
