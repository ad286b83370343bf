# A decision is correct if the walk has not crossed the line r_B = r_A + Delta when it is read.
title: Shared noise makes decisions more accurate
source: Polk et al. 2012, "Probability of Correct Decision"
description: >
  The boundary's offset is chosen, so the values of Fig. 4F are not reproduced. The panel letters are not the paper's.
model: polk2012/linear
parameters:
  mu: {value: 58 Hz, origin: chosen, doc: twice the rate of the spiking network}
  Delta: {value: 8 Hz, origin: chosen, doc: offset of the boundary from the start}
  k: {value: sigma^2*(1 - c)/(2*tau^2), origin: stated, doc: "growth of the variance, Eq. S40"}
initial: {r_A: mu/2, r_B: mu/2}
sweep:
  c: [0, 0.3, 0.6, 0.9]
  Delta: [0 Hz, 8 Hz]
trials: 10000
duration: 3 s
dt: 1 ms # along the line, Euler's method is exact
record:
  states: {values: [r_A, r_B], every: 250 ms, start: 250 ms}
analyses:
  measured:
    from: states
    by: [t]
    compute: {correct: mean(r_B < r_A + Delta)}
  accuracy: # the integral of Eq. S35 over one side of the boundary
    from: measured
    compute: {predicted: erfc(-Delta/sqrt(8*k*t))/2}
checks:
  - claim: The more of the noise is shared, the more decisions are right (least gain over c = 0, for c of 0.6 or more)
    kind: paper
    value: min(accuracy.correct[Delta > 0 Hz and t == 3 s and c > 0.5]) - max(accuracy.correct[Delta > 0 Hz and t == 3 s and c == 0])
    above: 2.4/sqrt(trials) # four standard errors
  - claim: Accuracy is the normal integral at all times
    kind: theory
    value: (accuracy.correct - accuracy.predicted)[Delta > 0 Hz]
    near: 0
    within: 2/sqrt(trials) # at least four standard errors
  - claim: On the boundary it is chance, whatever c is
    kind: control
    value: accuracy.correct[Delta == 0 Hz and t == 3 s]
    near: 0.5
    within: 2/sqrt(trials)
figure:
  columns: 2
  labels: {c: correlation c}
  panels:
    - title: States after 3 s, and the boundary
      where: Delta > 0 Hz and t == 3 s and trial < 300 and (c == 0 or c == 0.9)
      x: r_A
      y_label: r_B
      layers:
        - {from: states, kind: scatter, y: r_B, color: c, width: 2}
        - {from: states, across: [c], y: mean(r_A + Delta), label: boundary, colors: black}
    - title: Simulation (points) and theory
      where: Delta > 0 Hz
      x: t
      y_label: share correct
      layers:
        - {from: accuracy, kind: scatter, y: correct, color: c}
        - {from: accuracy, y: predicted, color: c}
quick: {trials: 1000}
