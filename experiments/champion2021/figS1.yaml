title: Spread phases let fast synapses hold graded levels
source: Champion et al. 2021, Fig. S1
description: >
  Synapses of 30 ms cannot bridge the troughs of one shared oscillation, but can if the neurons' phases differ. In the two
  controls with equal phases all neurons are alike, so ten stand for the thousand.
model: champion2021/wang_buzsaki
parameters: {N: 1000, tau_syn: 30 ms, growth: {value: 0, origin: stated}}
dt: 0.025 ms
stimuli: # each pulse is moved to a peak of the oscillation of phase 0
  - input: I_ext
    kind: pulse
    count: 6
    start: period*(round((125 ms + k*2 s)/period) - 0.5)
    duration: 50 ms
    amplitude: pulse*(1 + growth*k)
sweep:
  network:
    cases:
      equal_30ms:
        parameters: {pulse: {value: 0.05 uA/cm^2, origin: stated}, growth: {value: 1, origin: stated}}
      uniform_30ms:
        parameters: {pulse: {value: 0.03125 uA/cm^2, origin: stated}}
        model: {populations: {E: {constants: {phase: "uniform(-pi, pi)"}}}}
      von_Mises_80ms:
        parameters: {pulse: {value: 0.075 uA/cm^2, origin: chosen}, tau_syn: 80 ms}
        model: {populations: {E: {constants: {phase: "von_mises(0, 1)"}}}}
      equal_150ms:
        parameters: {N: 10, pulse: {value: 0.05 uA/cm^2, origin: stated}, growth: {value: 1, origin: stated}, tau_syn: 150 ms}
      equal_80ms:
        parameters: {N: 10, pulse: {value: 0.075 uA/cm^2, origin: chosen}, tau_syn: 80 ms}
duration: 12.125 s
record:
  cycles: {values: {level: mean(E.spikes)}, every: period}
  phases: {values: {phase: wrap(E.phase)}, at: [0 s]}
analyses:
  holds: # a level is the number of spikes in a cycle, here over the last three before a pulse
    from: cycles
    where: t < 12 s and mod(t, 2 s) > 1.55 s and mod(t, 2 s) <= 1.93 s
    by: {hold: floor(t/2 s)}
    compute: {level: mean(level)}
  steps:
    from: holds
    compute: {step: diff(level)}
checks: # the levels of the two controls are from references/champion2021_cells.py
  - &forgotten
    claim: With equal phases and synapses of 30 ms, no pulse is held
    kind: paper
    value: holds.level[network == "equal_30ms"]
    near: 0
    within: 0
  - &slow
    claim: With synapses of 150 ms, the same pulses climb to level 8
    kind: reference
    value: holds.level[network == "equal_150ms" and hold == 5]
    near: 8
    within: 0
  - &stuck
    claim: With equal phases and synapses of 80 ms, the network stays at level 1
    kind: reference
    value: holds.level[network == "equal_80ms"]
    near: 1
    within: 0
  - claim: With uniform phases and synapses of 30 ms, each pulse adds one level
    kind: paper
    value: (holds.level - hold)[network == "uniform_30ms"]
    near: 1
    within: 0.5
  - claim: With von Mises phases and synapses of 80 ms, each pulse adds about one level
    kind: paper
    value: steps.step[network == "von_Mises_80ms" and hold > 0]
    between: [0.5, 2]
figure:
  columns: 3
  labels: {equal_30ms: "equal phases, 30 ms", uniform_30ms: "uniform phases, 30 ms", von_Mises_80ms: "von Mises phases, 80 ms",
           equal_150ms: "equal phases, 150 ms", equal_80ms: "equal phases, 80 ms"}
  panels:
    - {letter: &letters [S1A, S1B, S1C], from: phases, where: N > 10, kind: histogram, x: phase*rad, facet: network, bins: 24, x_range: [-pi*rad, pi*rad],
       x_unit: deg, x_label: phase, y_label: neurons}
    - {letter: *letters, from: cycles, where: N > 10, x: t, y: level/period, facet: network, y_label: mean rate, shade: stimuli}
    - {title: Controls, letter: "", from: cycles, where: N == 10, x: t, y: level/period, color: network, y_label: mean rate, shade: stimuli}
quick: # at 100 neurons a level may differ by one
  parameters: {N: 100}
  sweep: {network: {cases: {equal_30ms: {parameters: {N: 12}}}}}
  checks:
    - *forgotten
    - *slow
    - *stuck
    - claim: With spread phases, six pulses reach a level of about 6
      kind: paper
      value: holds.level[(network == "uniform_30ms" or network == "von_Mises_80ms") and hold == 5]
      between: [4.5, 8]
