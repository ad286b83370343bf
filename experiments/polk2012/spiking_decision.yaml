# The stimulus 4 or 6 is held for 3 s and compared with 5. The decision is right, unless the memory has wandered too far.
title: Local correlations spoil decisions, and global ones do not
source: Polk et al. 2012, the decision phase of the spiking model (after Fig. 4)
description: >
  2,000 trials a case for s1 = 4 and 64 for s1 = 6, where Fig. 4F has 5,000; --trials gives more.
  The stimuli are chosen, and the panel letters are not the paper's.
extends: _trials.yaml
analyses:
  outcomes:
    from: memory
    by: [trial]
    compute: {held: "mean(D[t > load + hold - 50 ms and t < load + hold + 50 ms])", correct: last(D) < 0}
  accuracy:
    from: outcomes
    compute: {error: sem(correct), correct: mean(correct), spread: std(held)}
  larger_outcomes: {from: larger_memory, by: [trial], compute: {correct: last(D) > 0}}
  larger_accuracy: {from: larger_outcomes, compute: {error: sem(correct), correct: mean(correct)}}
checks:
  - &better
    claim: Decisions are more often right under global correlations than under local ones (difference of the shares)
    kind: paper
    value: accuracy.correct[correlations == "global"] - accuracy.correct[correlations == "local"]
    above: 2/trials # three errors more, at the least
  - &wandered
    claim: The memory has wandered further by then under local ones (ratio of standard deviations)
    kind: paper
    value: accuracy.spread[correlations == "local"]/accuracy.spread[correlations == "global"]
    above: exp(4/sqrt(trials)) # four standard errors
  - &smaller
    claim: With none, or global ones, B wins after the smaller first stimulus
    kind: control
    value: accuracy.correct[correlations != "local"]
    above: 0.99 - 2/trials
  - &larger
    claim: The same second stimulus lets A win after a larger first one, so the memory decides
    kind: control
    value: larger_accuracy.correct[correlations != "local"]
    above: 0.95
  - claim: Under local correlations one decision in six is wrong, as in NumPy
    kind: reference
    value: accuracy.correct[correlations == "local"]
    near: 0.84 # of 1900 trials; see references/polk2012_spiking.py
    within: 4*sqrt(0.84*0.16*(1/trials + 1/1900))
figure:
  columns: 3
  labels: {none: no correlations, local: local correlations, global: global correlations}
  panels:
    - facet: correlations
      x: t
      y_label: r_A - r_B
      shade: stimuli
      layers:
        - {from: memory, where: trial < 20, y: D, group: trial, width: 0.5, label: s1 = 4, colors: teal}
        - {from: larger_memory, where: trial < 20, y: D, group: trial, width: 0.5, label: s1 = 6, colors: purple}
    - {from: outcomes, kind: histogram, x: held, facet: correlations, bins: 80, title: The memory of s1 = 4 before the decision, x_label: r_A - r_B, y_label: trials, colors: teal}
    - {title: "s1 = 4: B should win", from: accuracy, kind: bar, x: correlations, y: correct, band: [correct - error, correct + error], y_label: share correct, colors: teal, labels: &short {none: none, local: local, global: global}}
    - {title: "s1 = 6: A should win", from: larger_accuracy, kind: bar, x: correlations, y: correct, band: [correct - error, correct + error], y_label: share correct, colors: purple, labels: *short}
quick:
  checks:
    - *better
    - *wandered
    - *smaller
    - *larger
    - claim: Under local correlations most decisions are still right
      kind: control
      value: accuracy.correct[correlations == "local"]
      above: 0.5
