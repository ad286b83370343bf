# A stimulus and a weight matrix from files. Here the matrix is a chain of eight
# units, which passes a pulse along and so holds it far longer than one unit could.
# Each link delays the pulse's centre by tau and keeps its area, which the checks use.
title: A recorded stimulus through a network read from a file
source: A feedforward memory as in Goldman 2009, Neuron 61:621; the tables are made for this example
description: >
  A pulse read from one file passes along a chain of eight units, whose weights are read from another.
tables:
  recording: {file: from_data_stimulus.csv} # its header gives the units
  matrix: {file: from_data_weights.csv} # a row for each synapse: target i, source j, weight w
model:
  parameters:
    tau: {value: 100 ms, origin: chosen}
    gain: {value: 1, origin: chosen, doc: scales every weight}
  populations:
    chain:
      size: 8
      inputs: {drive: Hz}
      state: {r: 0 Hz}
      equations: tau*dr/dt = -r + recurrent + drive
  projections:
    links: {from: chain, to: chain, connect: {table: matrix}, weight: gain*w, sum: {recurrent: weight*pre.r}}
  method: rk4
  dt: 1 ms
stimuli:
  - input: drive
    kind: expression
    value: if(i == 0, interp(recording.drive, recording.time, t), 0)
sweep:
  gain: [1, 0.5]
duration: 3 s
record:
  rates: {values: [r], every: 5 ms}
analyses:
  passage:
    from: rates
    by: [unit]
    compute:
      area: sum(r)*5 ms
      centre: sum(r*t)/sum(r)
checks:
  - claim: Each unit's response has the area of the stimulus, 3 spikes
    kind: theory
    value: passage.area[gain == 1]
    near: 3
    within: 0.001
  - claim: With half the weights, the last unit gets 1/128 of it
    kind: theory
    value: passage.area[gain == 0.5 and unit == 7]
    near: 3/128
    within: 0.0001
  - claim: The centre, at 150 ms in the stimulus, reaches the last unit eight time constants later
    kind: theory
    value: passage.centre[unit == 7]
    near: 950 ms
    within: 1 ms
figure:
  columns: 3
  panels:
    - {title: The stimulus, from: recording, where: time < 1 s, x: time, y: drive}
    - {from: rates, where: t < 1.5 s, x: t, y: r, color: unit, facet: gain, width: 1, y_label: rate, shade: [[100 ms, 200 ms]]}
