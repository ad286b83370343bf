# The density of the two rates is a Gaussian that spreads along the line attractor, and keeps its width across it.
title: The density of the rates spreads along the line, fast under local noise and slowly under global
source: Polk et al. 2012, Movie S2 and Eq. S35
description: >
  Four frames of the movie, as histograms of simulated trials. σ and c are those that the NumPy reference fits
  to the spiking network. The few trials with a negative rate are not drawn. The panel letters are not the paper's.
model: polk2012/linear
parameters:
  mu: {value: 58 Hz, origin: chosen, doc: twice the rate of the spiking network}
  sigma: {value: 0.34 Hz*s^0.5, origin: derived, doc: fitted to the spiking network under local correlations}
  c_global: {value: 0.96, origin: derived, doc: fitted to it under global ones}
  k: {value: sigma^2*(1 - c)/(2*tau^2), origin: stated, doc: "growth of the variance, Eq. S40"}
  width: {value: sigma^2*(1 + c)/(4*tau), origin: derived, doc: stationary variance across the line}
initial: {r_A: mu/2, r_B: mu/2}
sweep:
  correlations:
    cases:
      local: {parameters: {c: 0}}
      global: {parameters: {c: c_global}}
trials: 20000
duration: 10 s
dt: 1 ms
record:
  states: {values: [r_A, r_B], at: [0.1 s, 1 s, 3 s, 10 s]}
analyses:
  density:
    from: states
    by: {t: t, r_A: "bin(r_A, 1 Hz)", r_B: "bin(r_B, 1 Hz)"}
    compute: {P: count()/(trials*Hz^2)}
  shape:
    from: states
    by: [t]
    compute:
      along: var(r_A - r_B)/2
      across: var(r_A + r_B)/2
      distance: (r_A - r_B)^2/(4*k*t) + (r_A + r_B - mu)^2/(2*width*(1 - exp(-4*t/tau))) # squared, in standard deviations
      core: mean(distance < 1)
      bulk: mean(distance < 4)
checks: # Each bound is four standard errors, and the bias of a step.
  - claim: The ellipse of one standard deviation of Eq. S35 holds its share of the trials, at all times
    kind: paper
    value: shape.core
    near: 1 - exp(-1/2)
    within: 2/sqrt(trials) + 0.002
  - claim: So does that of two
    kind: paper
    value: shape.bulk
    near: 1 - exp(-2)
    within: 1.4/sqrt(trials) + 0.002
  - claim: After 10 s, global noise has spread the density less along the line (ratio of variances, local over global)
    kind: paper
    value: shape.along[correlations == "local" and t == 10 s]/shape.along[correlations == "global" and t == 10 s]
    above: exp(8/sqrt(trials))
  - claim: It has spread it more across the line (global over local)
    kind: paper
    value: shape.across[correlations == "global" and t == 10 s]/shape.across[correlations == "local" and t == 10 s]
    above: exp(8/sqrt(trials))
  - claim: Across the line, nothing spreads from 1 s to 10 s
    kind: control
    value: mean(shape.across[t == 10 s])/mean(shape.across[t == 1 s])
    near: 1
    within: 6/sqrt(trials)
figure:
  columns: 4
  panels:
    - &frames
      title: Local correlations
      from: density
      where: correlations == "local" and r_A >= 0 Hz and r_B >= 0 Hz and r_A < 58 Hz and r_B < 58 Hz
      kind: heatmap
      x: r_A
      y: r_B
      value: P
      facet: t
      x_range: [0 Hz, 58 Hz]
      y_range: [0 Hz, 58 Hz]
      color_log: true
      color_range: [0.00001/Hz^2, 1/Hz^2]
      color_unit: 1/Hz^2
      color_label: density
      missing_label: no trial
    - {<<: *frames, title: Global correlations, where: correlations == "global"}
quick: {trials: 2000}
