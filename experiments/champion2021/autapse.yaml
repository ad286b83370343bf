# The memory cell of the paper, for your own sweeps: see champion2021/robustness.
# A level is the number of spikes in a cycle of the oscillation.
title: A neuron with an autapse holds whole numbers of spikes a cycle
source: Champion et al. 2021, the model of Figs. 2D and 3A
model: champion2021/wang_buzsaki
parameters:
  pulse: {value: 0.3 uA/cm^2, origin: chosen}
stimuli: # it starts at a peak of the oscillation
  - {input: I_ext, kind: pulse, start: period/2, duration: 100 ms, amplitude: pulse}
sweep:
  pulse: [0.1 uA/cm^2, 0.2 uA/cm^2, 0.3 uA/cm^2, 0.4 uA/cm^2]
  dt: [0.01 ms, 0.005 ms]
duration: 3 s
record:
  cycles: {values: {level: sum(E.spikes)}, every: period}
analyses:
  held:
    from: cycles
    where: t > 2.5 s
    compute: {level: mean(level), wobble: max(level) - min(level)}
  by_pulse:
    from: held
    across: [dt]
    compute: {spread: max(level) - min(level), level: mean(level)}
checks:
  - claim: "The neuron fires, and every cycle has the same number of spikes: the rate is a whole multiple of the drive's frequency"
    kind: paper
    value: held.wobble/held.level
    near: 0
    within: 0
  - claim: Halving dt changes no level (relative change)
    kind: control
    value: by_pulse.spread/by_pulse.level
    near: 0
    within: 0
  - claim: Each larger pulse leaves a higher level
    kind: paper
    value: min(diff(by_pulse.level))
    above: 0
figure:
  panels:
    - {from: cycles, where: dt == 0.01 ms, x: t, y: level, color: pulse, y_label: spikes a cycle, letter: "", shade: stimuli}
