# The published network drifts down (fig5). A search finds the E-to-E strength at which its middle rate stands still.
title: The strength at which the spiking network stops drifting
source: The network of Lim and Goldman 2013, Fig. 5; the search is not in the paper
description: >
  A search raises J_EE until the rate after the middle stimulus is the same at 0.75 s and at 2.75 s.
  That strength holds this one rate: a lower one still falls, and a higher one rises.
extends: lim2013/_spiking
parameters: {stimulus: 100 Hz}
stimuli:
  - {input: r_O, kind: pulse, duration: 50 ms, amplitude: 100 Hz} # starts the network; in the authors' code only
  - {input: r_O, kind: pulse, start: 700 ms, duration: 100 ms, amplitude: stimulus}
duration: 3.7 s
record: null
runs:
  middle:
    record: {held: &rate {values: {r: rate(E)}, every: 20 ms, start: 400 ms}}
    search:
      tuned:
        vary: {J_EE: [7.5 mV*ms, 7.8 mV*ms]}
        solve: mean(held.r[t > 3.2 s]) == mean(held.r[t > 1.2 s and t <= 1.7 s])
        tolerance: 4 % # the network is chaotic, so finer steps would only follow its noise
  others:
    parameters: {J_EE: "if(isnan(tuned.J_EE), 7.5 mV*ms, tuned.J_EE)"} # the published one, if the search fails
    sweep: {stimulus: [50 Hz, 200 Hz]}
    record: {beside: *rate}
analyses:
  binned: null
  levels: {from: beside, compute: {drift: "(mean(r[t > 3.2 s]) - mean(r[t > 1.2 s and t <= 1.7 s]))/2 s"}}
tables:
  known: # from references/lim2013_spiking.py. Allowed are about four standard deviations between draws of the smaller network
    columns: {known_J: [7.60 mV*ms], known_fall: [-1.69 Hz/s], known_rise: [3.21 Hz/s]}
checks:
  - claim: The drift stops where it does in an independent simulation, about 1.5% above the published strength
    kind: reference
    value: tuned.J_EE
    near: max(known.known_J)
    within: 0.09 mV*ms
  - claim: With that strength the rate after the weak stimulus still falls
    kind: reference
    value: levels.drift[stimulus == 50 Hz]
    near: max(known.known_fall)
    within: 1 Hz/s
  - claim: And that after the strong one rises
    kind: reference
    value: levels.drift[stimulus == 200 Hz]
    near: max(known.known_rise)
    within: 1.8 Hz/s
  - claim: The middle rate that it holds is a memory, and not silence
    kind: control
    value: mean(held.r[t > 3.2 s])
    above: 5 Hz
figure:
  panels:
    - title: With the strength found
      letter: ""
      x: t - 700 ms
      x_label: time
      y: r
      y_label: rate
      shade: [[0 s, 0.1 s]]
      layers:
        - {from: beside, where: stimulus == 50 Hz, color: stimulus}
        - {from: held, color: stimulus}
        - {from: beside, where: stimulus == 200 Hz, color: stimulus}
quick: # means of five draws
  tables: {known: {columns: {known_J: [7.63 mV*ms], known_fall: [-1.22 Hz/s], known_rise: [2.49 Hz/s]}}}
