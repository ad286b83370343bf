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
    parameters: {J_EE: tuned.J_EE}
    sweep: {stimulus: [50 Hz, 200 Hz]}
    record: {beside: *rate}
analyses:
  binned: null
  levels: {from: beside, compute: {drift: "(mean(r[t > 3.2 s]) - mean(r[t > 1.2 s and t <= 1.7 s]))/2 s"}}
checks:
  - {claim: x, value: tuned.J_EE, near: 7.6 mV*ms, within: 1%}
  - {claim: y, value: levels.drift, near: 0 Hz/s, within: 1 Hz/s}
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
        - {from: beside, color: stimulus}
        - {from: held, color: stimulus}
