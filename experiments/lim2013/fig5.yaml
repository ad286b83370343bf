title: A spiking network fires irregularly at graded rates, which drift down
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
  known: # from references/lim2013_spiking.py: rates 0.5-1 s and 2.5-3 s after the stimulus
    columns:
      stimulus: [50, 100, 200]
      known_early: [7.8, 12.6, 22.9]
      known_late: [1.6, 6.2, 17.3]
    units: {stimulus: Hz, known_early: Hz, known_late: Hz}
record: null
runs:
  network:
    perturbations: [{scale: {J_EE: tuning}}]
    sweep: {case: {rows: cases}}
    record:
      activity: {values: {r: rate(E)}, every: 1 ms}
      # A sample follows the step's spikes, so the fast inhibition is taken half a step later.
      inputs: {values: {excitation: mean(E.I_N + E.I_A), inhibition: mean(E.I_G)*(1 - dt/(2*tau_G)), external: mean(E.I_O)}, every: 5 ms}
      raster: {spikes: E, units: {to: 49}}
      delay: {spikes: E, start: 1 s, keep: false}
  uncoupled: # a few neurons that the sources alone drive, to a similar rate
    model:
      extends: lim2013/spiking
      populations: {E: {size: 20}, I: {size: 1}, O: {size: 200/p}}
    parameters: {J_EE: 0 mV*ms, J_EI: 0 mV*ms}
    stimuli: [{input: r_O, kind: step, amplitude: 250 Hz}]
    record:
      steady: {values: {input: mean(E.I_O)}, every: 100 ms, start: 1 s}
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
  retuned:
    from: levels
    where: tuning >= 1
    across: [tuning]
    compute: {gain: "mean(drift[tuning > 1]) - mean(drift[tuning == 1])"}
  balance:
    from: inputs
    where: t > 1.7 s and t <= 2.2 s
    compute: {ratio: mean(inhibition)/mean(excitation), gross: mean(excitation), net: mean(excitation - inhibition + external)}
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
    kind: paper
    value: graded.gap
    above: 1.5 Hz
  - &lasts
    claim: The middle rate outlasts every synapse by far
    kind: paper
    value: levels.late[tuning == 1 and stimulus == 100 Hz]
    above: 3 Hz
  - &gone
    claim: With 5% less E-to-E excitation it is gone
    kind: control
    value: levels.late[tuning < 1]
    below: 0.1 Hz
  - &known
    claim: The rates are those of an independent simulation (error over the allowed 20% or 1.5 Hz)
    kind: reference
    value: graded.miss
    below: 1
  - &persists
    claim: The rates persist, changing by under a quarter in two seconds
    kind: paper
    value: (levels.late/levels.early)[tuning == 1]
    near: 1
    within: 0.25
    differs: with the published strengths every rate falls by about 3 Hz a second, as it does in an independent simulation
  - claim: With 1.5% more E-to-E excitation, every rate falls more slowly or rises (change of drift)
    kind: control
    value: retuned.gain
    above: 0 Hz/s
  - &gross
    claim: During the delay, excitation alone is over twice the distance to threshold
    kind: paper
    value: balance.gross[tuning == 1]
    above: 2*(V_th - V_L)
  - &net
    claim: Inhibition cancels it to below threshold, so that fluctuations cause the spikes
    kind: paper
    value: balance.net[tuning == 1]
    between: [0 mV, V_th - V_L]
  - &above
    claim: Uncoupled neurons need a mean input above threshold for such rates
    kind: control
    value: mean(steady.input)
    above: V_th - V_L
  - claim: Firing is more irregular than a Poisson process (mean CV of intervals)
    kind: paper
    value: irregularity.CV[tuning == 1]
    above: 1
  - &regular
    claim: Uncoupled neurons under a steady input fire regularly
    kind: control
    value: mean(uncoupled_cells.CV)
    below: 0.5
  - claim: After the strong stimulus a small share of the neurons fire regularly (CV below 0.5)
    kind: paper
    value: irregularity.regular[tuning == 1 and stimulus == 200 Hz]
    between: [0.01, 0.1]
  - claim: After the weaker ones hardly any do
    kind: control
    value: irregularity.regular[tuning == 1 and stimulus <= 100 Hz]
    below: 0.01
figure:
  columns: 3
  labels: {tuning = 0.95: 5% less, tuning = 1: published, tuning = 1.015: 1.5% more, tuning: E-to-E strength}
  panels:
    - {title: 50 excitatory neurons, letter: [5c, 5d, 5e], from: raster, where: tuning == 1 and t > 0.4 s, kind: raster, x: t - 700 ms, facet: stimulus,
       x_label: time, y_label: neuron, shade: &on [[0 s, 0.1 s]]}
    - title: Mean rate of the excitatory neurons
      letter: [5f, 5g, 5h]
      x_label: time
      y_label: rate
      shade: *on
      layers:
        - {from: activity, where: tuning == 1 and t > 0.4 s, x: t - 700 ms, y: r, facet: stimulus, label: 1 ms bins, colors: darkgray, width: 0.5}
        - {from: binned, where: tuning == 1, x: time, y: r, facet: stimulus, label: 10 ms bins, colors: black, width: 0.8}
    - title: Mean input to an excitatory neuron
      letter: [5i, 5j, 5k]
      from: inputs
      where: tuning == 1 and t > 0.4 s
      x: t - 700 ms
      y: [excitation, inhibition, external]
      colors: {excitation: royalblue, inhibition: firebrick, external: black}
      facet: stimulus
      x_label: time
      y_label: input
      shade: *on
    - {title: Irregularity during the delay, letter: [5l, 5m, 5n], from: cells, where: tuning == 1, kind: histogram, x: CV, facet: stimulus, x_lines: [1],
       x_label: CV of intervals, y_label: neurons}
    - {title: "E-to-E excitation scaled (not in the paper)", letter: "", from: binned, x: time, y: r, color: tuning, facet: stimulus, y_label: rate, shade: *on}
quick: # the smaller network has slightly lower rates, and is less irregular
  tables: {known: {columns: {known_early: [7.7, 12.3, 21.6], known_late: [1.6, 5.7, 13.9]}}} # means of five draws
  checks:
    - *graded
    - *lasts
    - *gone
    - *known
    - *persists
    - *gross
    - *net
    - *above
    - claim: Firing is about as irregular as a Poisson process (mean CV of intervals)
      kind: reference
      value: irregularity.CV[tuning == 1]
      above: 0.9 # references/lim2013_spiking.py has about 1 at this size
    - *regular
