# What Figs. 4 and S2 share: 1,000 neurons sum seven rising and three falling pulses.
model: champion2021/wang_buzsaki
parameters: {N: {value: 1000, origin: stated}}
dt: 0.025 ms # the paper has 0.01 ms; the levels are the same
tables:
  pulses: # from the authors' code; the text lists 8, 10 and 11 amplitudes for the 10 onsets
    columns:
      hold: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
      B: [0.1125, 0.125, 0.1375, 0.135, 0.175, 0.175, 0.175, -0.175, -0.175, -0.175]
      C: [0.1, 0.125, 0.125, 0.1375, 0.175, 0.175, 0.2, -0.175, -0.175, -0.175]
      D: [0.1, 0.125, 0.125, 0.125, 0.125, 0.125, 0.125, -0.175, -0.175, -0.175]
      known: [1, 2, 3, 4, 5, 6, 7, 5, 3, 2] # the levels after B, in the authors' own output
    units: {B: uA/cm^2, C: uA/cm^2, D: uA/cm^2}
stimuli: # each pulse is moved to a peak of the oscillation
  - input: I_ext
    kind: pulse
    count: 10
    start: period*(round(max(0.1 s, k*2 s)/period) - 0.5)
    duration: 100 ms
    amplitude: pulses.B[hold == k]
duration: 20 s
record:
  cycles: {values: {level: mean(E.spikes), spread: std(E.spikes)}, every: period}
  raster: {spikes: E, units: {to: 9}}
analyses:
  holds: # a level is the number of spikes in a cycle, here over the last three before a pulse
    from: cycles
    where: mod(t, 2 s) > 0.92 s and mod(t, 2 s) <= 1.81 s
    by: {hold: floor(t/2 s)}
    compute:
      late: mod(t, 2 s) > 1.43 s
      drift: mean(level[late]) - mean(level[not late])
      spread: mean(spread[late])
      level: mean(level[late])
  steps:
    from: holds
    compute: {step: diff(level)}
