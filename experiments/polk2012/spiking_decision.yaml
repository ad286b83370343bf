# The stimulus 4 is held for 3 s and compared with 5. B should win, unless the memory has wandered too far.
title: Local correlations spoil decisions, and global ones do not
source: Polk et al. 2012, the decision phase of the spiking model
extends: _trials.yaml
analyses:
  outcomes:
    from: memory
    by: [trial]
    compute: {held: "mean(D[t > load + hold - 50 ms and t < load + hold + 50 ms])", correct: last(D) < 0}
  accuracy:
    from: outcomes
    compute: {error: sem(correct), correct: mean(correct)}
checks:
  - claim: Under local correlations one decision in six is wrong
    value: accuracy.correct[correlations == "local"]
    near: 0.84 # from an independent run of 1900 trials
    within: 4*sqrt(0.84*0.16*(1/trials + 1/1900))
  - claim: With none, or global ones, hardly any is
    value: accuracy.correct[correlations != "local"]
    above: 0.99
figure:
  columns: 3
  panels:
    - {from: memory, where: trial < 30, x: t, y: D, group: trial, facet: correlations, y_label: r_A - r_B, x_lines: [load, load + hold]}
    - {title: The memory before the decision, from: outcomes, kind: histogram, x: held, color: correlations, bins: 60, x_label: r_A - r_B}
    - {title: Accuracy, from: accuracy, kind: bar, x: correlations, y: correct, band: [correct - error, correct + error], y_label: share correct}
quick: # too few trials to measure accuracy
  checks:
    - claim: Under local correlations most decisions are right
      value: accuracy.correct[correlations == "local"]
      above: 0.6
    - claim: With none, or global ones, all but a few are
      value: accuracy.correct[correlations != "local"]
      above: 0.95
