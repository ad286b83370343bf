# Local noise moves the network along its attractor, so neurons of one population rise together while the others fall.
# Inhibition cancels most of what global noise would add.
title: Spike counts are correlated under local noise only
source: Polk et al. 2012, Eqs. S13-S16 (Fig. 2E)
extends: _task.yaml
trials: 100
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
checks: # An independent simulation gave 0.39 and -0.38, and at most 0.03 in size for the controls.
  - claim: Under local noise, neurons of one population are correlated
    value: correlation.rho[correlations == "local" and table == "within"]
    above: 0.25
  - claim: Neurons of opposite populations are anticorrelated
    value: correlation.rho[correlations == "local" and table == "between"]
    below: -0.25
  - claim: With no common noise, or global noise, neither is
    value: correlation.rho[correlations != "local"]
    near: 0
    within: 0.08
figure:
  columns: 3
  panels:
    - {title: Pairs within a population, from: within, kind: histogram, x: rho, color: correlations, bins: 60, x_label: correlation of counts}
    - {title: Pairs between populations, from: between, kind: histogram, x: rho, color: correlations, bins: 60, x_label: correlation of counts}
    - {title: Means, from: correlation, kind: bar, x: correlations, y: rho, color: table, y_label: correlation of counts}
quick: # Local correlations come from the spread of the memory, which 12 short trials measure only to a factor of 3.
  trials: 12
  parameters: {hold: 2 s}
  checks:
    - claim: Under local noise, pairs within a population are more correlated than pairs between them
      value: correlation.rho[correlations == "local" and table == "within"] - correlation.rho[correlations == "local" and table == "between"]
      above: 0.2
    - claim: With no common noise, or global noise, neither is correlated
      value: correlation.rho[correlations != "local"]
      near: 0
      within: 0.08
