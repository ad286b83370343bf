title: The spiking network integrates steps
source: Lim and Goldman 2013, Supplementary Fig. S4
description: The network of Fig. 5, with weaker synapses from the sources, under steps of three strengths. The control gets a pulse.
extends: lim2013/_spiking
parameters: {J_EO: 0.224 mV*ms, lasts: 4 s}
stimuli:
  - {input: r_O, kind: pulse, duration: 50 ms, amplitude: 200 Hz} # chosen: the steps alone stay below threshold
  - {input: r_O, kind: pulse, start: 700 ms, duration: lasts, amplitude: stimulus}
sweep:
  input:
    cases:
      weak: {parameters: {stimulus: 10 Hz}}
      middle: {parameters: {stimulus: 20 Hz}}
      strong: {parameters: {stimulus: 30 Hz}}
      pulse: {parameters: {stimulus: 200 Hz, lasts: 100 ms}}
tables:
  known: # from an independent simulation, 2.5-3 s after the onset
    columns: {input: [weak, middle, strong], known_late: [9.7, 22.6, 36.2]}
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
    value: ramps.rise[input != pulse]
    above: 0 Hz/s
  - claim: Control. After a pulse it does not
    value: ramps.rise[input == pulse]
    below: 0 Hz/s
  - claim: A stronger step gives a steeper ramp (least difference)
    value: min(ramps.rise[input == strong] - ramps.rise[input == middle], ramps.rise[input == middle] - ramps.rise[input == weak])
    above: 2 Hz/s
  - claim: The steeper ramps are straight (correlation of rate with time)
    value: ramps.straightness[input == middle or input == strong]
    above: 0.9
  - claim: The ramps reach the rates of an independent simulation (ratio)
    value: compared.ratio
    near: 1
    within: 20%
figure:
  columns: 2
  panels:
    - title: Steps of 10, 20 and 30 Hz
      x_label: time
      y_label: rate
      layers:
        - {from: activity, where: input != pulse and t > 0.4 s, x: t - 700 ms, y: r, label: 1 ms bins}
        - {from: binned, where: input != pulse, x: time, y: r, label: 10 ms bins}
    - {title: With the control, from: binned, x: time, y: r, color: input, y_label: rate}
