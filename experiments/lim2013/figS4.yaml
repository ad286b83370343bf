title: The spiking network integrates steps
source: Lim and Goldman 2013, Supplementary Fig. S4
description: The network of Fig. 5, with weaker synapses from the sources, under steps of three strengths. The control gets a pulse.
extends: lim2013/_spiking
parameters:
  J_EO: {value: 0.224 mV*ms, origin: stated}
  lasts: {value: 4 s, origin: stated, doc: the steps last to the end}
stimuli:
  - {input: r_O, kind: pulse, duration: 50 ms, amplitude: 200 Hz} # chosen: the steps alone stay below threshold
  - {input: r_O, kind: pulse, start: 700 ms, duration: lasts, amplitude: stimulus}
sweep:
  input:
    cases:
      weak: {parameters: {stimulus: {value: 10 Hz, origin: stated}}}
      middle: {parameters: {stimulus: {value: 20 Hz, origin: stated}}}
      strong: {parameters: {stimulus: {value: 30 Hz, origin: stated}}}
      pulse: {parameters: {stimulus: {value: 200 Hz, origin: chosen}, lasts: 100 ms}}
tables:
  known: # from references/lim2013_spiking.py, 2.5-3 s after the onset
    columns: {input: [weak, middle, strong], known_late: [10.3, 24.0, 38.6]}
    units: {known_late: Hz}
analyses:
  ramps:
    from: binned
    where: time > 0.5 s and time < 3 s
    compute: {late: "mean(r[time > 2.5 s])", rise: "slope(r, time)", straightness: "corr(r, time)"}
  compared:
    from: [ramps, known]
    compute: {ratio: late/known_late}
checks:
  - claim: Under each step the rate keeps rising
    kind: paper
    value: ramps.rise[input != pulse]
    above: 0 Hz/s
  - claim: After a pulse it does not
    kind: control
    value: ramps.rise[input == pulse]
    below: 0 Hz/s
  - claim: A stronger step gives a steeper ramp (least difference)
    kind: paper
    value: min(ramps.rise[input == strong] - ramps.rise[input == middle], ramps.rise[input == middle] - ramps.rise[input == weak])
    above: 2 Hz/s
  - claim: The steeper ramps are straight (correlation of rate with time)
    kind: paper
    value: ramps.straightness[input == middle or input == strong]
    above: 0.9
  - claim: The ramps reach the rates of an independent simulation (ratio)
    kind: reference
    value: compared.ratio
    near: 1
    within: 20%
figure:
  columns: 2
  labels: {weak: step of 10 Hz, middle: step of 20 Hz, strong: step of 30 Hz, pulse: 100 ms of 200 Hz}
  panels:
    - title: Steps of 10, 20 and 30 Hz
      letter: S4
      x_label: time
      y_label: rate
      shade: [[0 s, 3.3 s]]
      layers:
        - {from: activity, where: input != pulse and t > 0.4 s, x: t - 700 ms, y: r, label: 1 ms bins, colors: darkgray, width: 0.5}
        - {from: binned, where: input != pulse, x: time, y: r, label: 10 ms bins, colors: black, width: 0.8}
    - {title: With the control, letter: "", from: binned, x: time, y: r, color: input, y_label: rate, shade: [[0 s, 0.1 s], [0 s, 3.3 s]]}
quick:
  tables: {known: {columns: {known_late: [9.4, 20.4, 31.5]}}}
