# A search fits three parameters so that simulated choices and reaction times match those in a CSV file.
# One set of values must serve all five coherences, so they are trials of one point, and not a sweep.
title: Fitting a decision model to reaction times
source: The proportional-rate diffusion model of Palmer, Huk and Shadlen 2005, J Vis 5:376
description: >
  Evidence drifts in proportion to the coherence until it reaches a bound. The 600 trials to be fitted are synthetic,
  from a gain of 12/s, a bound of 0.75 and a delay of 320 ms; put your own in their place.
model:
  parameters:
    gain: {value: 5/s, origin: chosen, doc: drift at full coherence; a first guess}
    bound: {value: 1, origin: chosen, doc: evidence that ends a decision; a first guess}
    delay: {value: 200 ms, origin: chosen, doc: time for sensing and moving; a first guess}
    coherence: {value: 0 %, origin: chosen}
  state: {x: 0}
  noise: [xi]
  equations: dx/dt = gain*coherence + xi/sqrt(s)
  method: euler
  dt: 2 ms
tables:
  data: reaction_times.csv
draws:
  coherence: 3.2 %*2^mod(trial, 5)
trials: 10000
duration: 6 s # a time-out
until: abs(x) > bound - 0.5826*sqrt(dt/s) # a walk in steps overshoots by that much
record:
  choices: {values: {correct: x > 0, rt: t + delay}, at: [end]}
analyses:
  simulated: {from: choices, by: [coherence], compute: {time: mean(rt), accuracy: mean(correct)}}
  measured:
    from: data
    by: [coherence]
    compute:
      seen_time: mean(rt)
      time_error: sem(rt)
      seen_accuracy: mean(correct)
      hedged: (sum(correct) + 1)/(count() + 2) # so that a perfect score has an error too
      accuracy_error: sqrt(hedged*(1 - hedged)/count())
  times: {from: [simulated, measured], compute: {miss: (time - seen_time)/time_error}, keep: false}
  accuracies: {from: [simulated, measured], compute: {miss: (accuracy - seen_accuracy)/accuracy_error}, keep: false}
  misses: {stack: [times, accuracies]}
search:
  best:
    vary: {gain: [2/s, 40/s], bound: [0.3, 1.5], delay: [0.1 s, 0.6 s]}
    residuals: misses.miss
    tolerance: 0.2 % # of each range; the data say far less
parameters:
  sampling: 4*sqrt(600/trials) # four standard errors of the simulation, in those of the data
checks: # see references/examples_reaction_times.py
  - {claim: The gain is the one that the closed forms give, kind: reference, value: best.gain, near: 12.23/s, within: sampling*0.96/s}
  - {claim: So is the bound, kind: reference, value: best.bound, near: 0.730, within: sampling*0.019}
  - {claim: And the delay, kind: reference, value: best.delay, near: 324 ms, within: sampling*12.8 ms}
  - claim: What is left is noise (chi-squared with seven degrees of freedom)
    kind: theory
    value: best.objective
    below: 24.3*(1 + 600/trials) # exceeded once in a thousand
  - {claim: All ten means are compared, kind: control, value: count(misses.miss), near: 10, within: 0}
figure:
  labels: {coherence: coherence}
  panels:
    - title: Reaction time
      x: coherence
      x_log: true
      x_unit: percent
      y_label: mean time
      y_unit: ms
      layers:
        - {from: simulated, y: time, label: fitted model}
        - {from: measured, kind: scatter, y: seen_time, band: [seen_time - time_error, seen_time + time_error], label: data, colors: black}
    - title: Accuracy
      x: coherence
      x_log: true
      x_unit: percent
      y_label: share correct
      layers:
        - {from: simulated, y: accuracy, label: fitted model}
        - {from: measured, kind: scatter, y: seen_accuracy, band: [seen_accuracy - accuracy_error, seen_accuracy + accuracy_error], label: data, colors: black}
    - title: All times, whose spread was not fitted
      x_label: reaction time
      x_unit: ms
      layers:
        - {from: choices, kind: histogram, x: rt, where: rt < 2.5 s, density: true, bins: 25, label: fitted model}
        - {from: data, kind: histogram, x: rt, where: rt < 2.5 s, density: true, bins: 25, label: data}
quick: {trials: 2000, dt: 5 ms}
