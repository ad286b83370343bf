# Local noise moves the network along its attractor, so neurons of one population rise together while the others fall.
# Inhibition cancels most of what global noise would add.
title: Spike counts are correlated under local noise only
source: Polk et al. 2012, Eqs. S13-S16 (after Fig. 2E)
description: 200 trials a case and 20 neurons of each population, where the paper has 10,000 trials; --trials gives the rest.
extends: _task.yaml
trials: 200
record:
  counts_A: {values: {n: A.spikes}, every: 100 ms, start: load + 0.6 s, units: {to: 19}}
  counts_B: {values: {n: B.spikes}, every: 100 ms, start: load + 0.6 s, units: {to: 19}}
analyses:
  partners: # under another key than unit, so that a join gives every pair
    from: counts_A
    by: {trial: trial, t: t, partner: unit}
    compute: {m: sum(n)}
    keep: false
  within:
    from: [counts_A, partners]
    where: unit > partner
    by: [unit, partner]
    compute: {rho: "corr(n, m)"}
  between:
    from: [counts_B, partners]
    by: [unit, partner]
    compute: {rho: "corr(n, m)"}
  correlation:
    stack: [within, between]
    compute: {rho: mean(rho)}
checks:
  - claim: Under local noise, neurons of one population are correlated as in NumPy
    kind: reference
    value: correlation.rho[correlations == "local" and table == "within"]
    near: 0.363 # of 400 trials; see references/polk2012_spiking.py
    within: 4*0.27*sqrt(1/trials + 1/400)
  - claim: Neurons of opposite populations are anticorrelated as in NumPy
    kind: reference
    value: correlation.rho[correlations == "local" and table == "between"]
    near: -0.355
    within: 4*0.27*sqrt(1/trials + 1/400)
  - &neither
    claim: With no common noise, or global noise, neither is correlated
    kind: control
    value: correlation.rho[correlations != "local"]
    near: 0
    within: 0.08
figure:
  columns: 3
  labels: {within: within a population, between: between populations, table: pairs}
  panels:
    - {letter: 2E, title: Pairs within a population, from: within, kind: histogram, x: rho, color: correlations, bins: 60, x_label: correlation of counts, y_label: pairs}
    - {letter: "", title: Pairs between populations, from: between, kind: histogram, x: rho, color: correlations, bins: 60, x_label: correlation of counts, y_label: pairs}
    - {letter: "", title: Means, from: correlation, kind: bar, x: correlations, y: rho, color: table, colors: {within: black, between: silver}, y_label: correlation of counts}
quick: # Local correlations come from the spread of the memory, which 12 short trials measure only to a factor of 3.
  trials: 12
  parameters: {hold: 2 s}
  checks:
    - claim: Under local noise, pairs within a population are more correlated than pairs between them
      kind: control
      value: correlation.rho[correlations == "local" and table == "within"] - correlation.rho[correlations == "local" and table == "between"]
      above: 0.2
    - claim: Pairs between them are anticorrelated, which takes their mutual inhibition
      kind: control
      value: correlation.rho[correlations == "local" and table == "between"]
      below: -0.08
    - *neither
