# Where does the memory survive? Map the held level over feedback and oscillation.
extends: champion2021/autapse
title: The region in which a graded memory survives
source: Champion et al. 2021, the model of Fig. 2D; the paper has no such map
parameters:
  psi: -amplitude
  I_0: {value: 4.015 uA/cm^2 - amplitude, origin: chosen, doc: keeps the peak of the input just below threshold}
sweep:
  pulse: null
  dt: null
  amplitude: {from: 0.13 uA/cm^2, to: 0.62 uA/cm^2, count: 50}
  w: {from: 4.05 uA/cm^2, to: 6.99 uA/cm^2, count: 50}
analyses:
  by_pulse: null
  edge: {from: held, across: [w], compute: {w_max: max(w*(level >= 1 and level <= 6))}} # 0 where no weight holds
checks: # the bounds are from references/champion2021_cells.py, in steps of 0.25, and widened by this grid's step
  - {claim: "At an amplitude of 0.3, levels 1 to 6 survive up to a weight of 4.25", kind: reference, value: "interp(edge.w_max, edge.amplitude, 0.3 uA/cm^2)", between: [4.19 uA/cm^2, 4.5 uA/cm^2]}
  - {claim: "At 0.5 they survive up to 6.25", kind: reference, value: "interp(edge.w_max, edge.amplitude, 0.5 uA/cm^2)", between: [6.19 uA/cm^2, 6.5 uA/cm^2]}
  - {claim: With a weak oscillation every weight runs away, kind: paper, value: "held.level[amplitude <= 0.2 uA/cm^2]", above: 6}
figure:
  panels:
    - {from: held, kind: heatmap, letter: "", x_label: feedback w, y_label: amplitude of the oscillation, x: w, y: amplitude, value: "min(level, 10)", color_label: spikes a cycle (10 or more ran away)}
quick:
  sweep: {amplitude: [0.2 uA/cm^2, 0.3 uA/cm^2, 0.5 uA/cm^2]}
