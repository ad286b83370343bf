title: A mistuned network of 1,000 neurons behaves as the mistuned autapse does
source: Champion et al. 2021, the text on Fig. 4
description: The first five pulses of Fig. 3A, given to one neuron and to a uniform network. The paper has no figure of this.
model: champion2021/wang_buzsaki
dt: 0.025 ms
perturbations:
  - scale: {w: tuning}
sweep:
  tuning: [0.95, 1, 1.05]
  N: [1, 1000]
tables:
  pulses: # the levels are from references/champion2021_cells.py
    columns:
      hold: [0, 1, 2, 3, 4]
      size: [0.2, 0.1125, 0.15, -0.225, 0.225]
      tuned: [2, 3, 4, 3, 5]
      weaker: [2, 2, 3, 2, 3]
    units: {size: uA/cm^2}
stimuli:
  - {input: I_ext, kind: pulse, count: 5, start: period*(round((k + 0.1)*s/period) - 0.5), duration: 100 ms, amplitude: "pulses.size[hold == k]"}
duration: 5 s
record:
  cycles: {values: {level: mean(E.spikes)}, every: period}
analyses:
  holds:
    from: cycles
    where: mod(t, 1 s) > 0.53 s and mod(t, 1 s) <= 0.91 s
    by: {hold: floor(t/s)}
    compute: {wobble: max(level) - min(level), level: mean(level)}
  sizes: {from: holds, across: [N], by: [hold], compute: {ratio: max(level)/min(level)}}
  compared: {from: [holds, pulses], compute: {miss: "level - if(tuning < 1, weaker, tuned)"}}
checks:
  - {claim: At each weight the network's mean level is that of the autapse (ratio), kind: paper, value: sizes.ratio, near: 1, within: 0}
  - {claim: Each level is held exactly, kind: paper, value: holds.wobble/holds.level, near: 0, within: 0}
  - {claim: "The levels are those of an independent simulation, and so lower with 5% less feedback", kind: reference, value: compared.miss, near: 0, within: 0}
figure:
  columns: 3
  labels: {tuning = 0.95: 5% weaker, tuning = 1: tuned, tuning = 1.05: 5% stronger, tuning: feedback, N: neurons}
  panels:
    - {letter: "", from: cycles, x: t, y: level/period, color: N, dash: N, facet: tuning, y_label: mean rate, shade: stimuli}
quick:
  sweep: {N: [1, 20]}
