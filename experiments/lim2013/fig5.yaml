title: A spiking network holds graded rates, and fires irregularly
source: Lim and Goldman 2013, Fig. 5c-n
description: >
  16,000 excitatory and 4,000 inhibitory neurons, after a 100 ms stimulus of three strengths. With the published strengths
  the rates drift down; the last panel adds a network with 1.5% more E-to-E excitation, which the paper does not have.
  The recorded data (a) and the schematic (b) are left out.
extends: lim2013/_spiking
stimuli:
  - {input: r_O, kind: pulse, duration: 50 ms, amplitude: 100 Hz} # starts the network; in the authors' code only
  - {input: r_O, kind: pulse, start: 700 ms, duration: 100 ms, amplitude: stimulus}
tables:
  cases: # tuning scales J_EE
    columns:
      tuning: [1, 1, 1, 1.015, 1.015, 1.015, 0.95]
      stimulus: [50, 100, 200, 50, 100, 200, 100]
    units: {stimulus: Hz}
  known: # from an independent simulation of the published network: rates 0.5-1 s and 2.5-3 s after the stimulus
    columns:
      stimulus: [50, 100, 200]
      known_early: [7.7, 12.2, 21.9]
      known_late: [1.4, 5.5, 15.0]
    units: {stimulus: Hz, known_early: Hz, known_late: Hz}
record: null
runs:
  network:
    perturbations: [{scale: {J_EE: tuning}}]
    sweep: {case: {rows: cases}}
    record:
      activity: {values: {r: rate(E)}, every: 1 ms}
      inputs: {values: {excitation: mean(E.I_N + E.I_A), inhibition: mean(E.I_G), external: mean(E.I_O)}, every: 5 ms}
      raster: {spikes: E, units: {to: 49}}
      delay: {spikes: E, start: 1 s, keep: false}
  uncoupled: # a few neurons that the sources alone drive, to a similar rate
    model:
      extends: lim2013/spiking
      populations: {E: {size: 20}, I: {size: 1}, O: {size: 200/p}}
    parameters: {J_EE: 0 mV*ms, J_EI: 0 mV*ms}
    stimuli: [{input: r_O, kind: step, amplitude: 250 Hz}]
    record:
      driven: {spikes: E, start: 1 s, keep: false}
analyses:
  levels:
    from: activity
    compute:
      early: mean(r[t > 1.2 s and t <= 1.7 s])
      late: mean(r[t > 3.2 s and t <= 3.7 s])
      drift: (late - early)/2 s
  graded:
    from: [levels, known]
    where: tuning == 1
    across: [stimulus]
    compute:
      gap: min(diff(late))
      miss: max(max(abs(early - known_early)/max(0.2*known_early, 1.5 Hz), abs(late - known_late)/max(0.2*known_late, 1.5 Hz)))
  balance:
    from: inputs
    where: t > 1.7 s and t <= 2.2 s
    compute: {ratio: mean(inhibition)/mean(excitation)}
  cells:
    from: delay
    by: [unit]
    compute: &cv {spikes: count(), CV: std(diff(t))/mean(diff(t))}
    having: spikes > 5
  irregularity:
    from: cells
    compute: {regular: mean(CV < 0.5), CV: mean(CV)}
  uncoupled_cells: {from: driven, by: [unit], compute: *cv}
checks:
  - &graded
    claim: Three seconds after the stimulus, a stronger one has left a higher rate (least gap)
    value: graded.gap
    above: 1.5 Hz
  - &lasts
    claim: The middle rate outlasts every synapse by far
    value: levels.late[tuning == 1 and stimulus == 100 Hz]
    above: 3 Hz
  - &gone
    claim: Control. With 5% less E-to-E excitation it is gone
    value: levels.late[tuning < 1]
    below: 0.1 Hz
  - &known
    claim: The rates are those of an independent simulation (error over the allowed 20% or 1.5 Hz)
    value: graded.miss
    below: 1
  - &persists
    claim: The rates persist, changing by under a quarter in two seconds
    value: (levels.late/levels.early)[tuning == 1]
    near: 1
    within: 0.25
    differs: with the published strengths every rate falls by about 3 Hz a second, as it does in an independent simulation
  - claim: With 1.5% more E-to-E excitation the middle rate does persist
    value: (levels.late/levels.early)[tuning > 1 and stimulus == 100 Hz]
    near: 1
    within: 0.25
  - claim: Inhibition balances excitation during the delay (their ratio)
    value: balance.ratio[tuning == 1]
    between: [0.75, 1]
  - claim: Control. In the weakened network it does not
    value: balance.ratio[tuning < 1]
    below: 0.75
  - claim: Firing is more irregular than a Poisson process (mean CV of intervals)
    value: irregularity.CV[tuning == 1]
    above: 1
  - &regular
    claim: Control. Uncoupled neurons under a steady input fire regularly
    value: mean(uncoupled_cells.CV)
    below: 0.5
  - claim: After the strong stimulus a small share of the neurons fire regularly (CV below 0.5)
    value: irregularity.regular[tuning == 1 and stimulus == 200 Hz]
    between: [0.01, 0.1]
  - claim: Control. After the weaker ones hardly any do
    value: irregularity.regular[tuning == 1 and stimulus <= 100 Hz]
    below: 0.01
figure:
  columns: 3
  panels:
    - {title: 50 excitatory neurons, from: raster, where: tuning == 1 and t > 0.4 s, kind: raster, x: t - 700 ms, facet: stimulus, x_label: time}
    - title: Mean rate of the excitatory neurons
      x_label: time
      y_label: rate
      y_range: [0 Hz, 45 Hz]
      layers:
        - {from: activity, where: tuning == 1 and t > 0.4 s, x: t - 700 ms, y: r, facet: stimulus, label: 1 ms bins}
        - {from: binned, where: tuning == 1, x: time, y: r, facet: stimulus, label: 10 ms bins}
    - title: Mean input to an excitatory neuron
      from: inputs
      where: tuning == 1 and t > 0.4 s
      x: t - 700 ms
      y: [excitation, inhibition, external]
      facet: stimulus
      x_label: time
      y_label: input
    - {title: Irregularity during the delay, from: cells, where: tuning == 1, kind: histogram, x: CV, facet: stimulus, x_lines: [1], x_label: CV of intervals}
    - {title: E-to-E excitation scaled, from: binned, x: time, y: r, color: tuning, facet: stimulus, y_label: rate}
quick: # the smaller network keeps the rates, but not the balance of inputs or the share of regular neurons
  checks:
    - *graded
    - *lasts
    - *gone
    - *known
    - *persists
    - claim: Firing is about as irregular as a Poisson process (mean CV of intervals)
      value: irregularity.CV[tuning == 1]
      above: 0.9 # an independent simulation of this size has 0.98 to 1.07
    - *regular
