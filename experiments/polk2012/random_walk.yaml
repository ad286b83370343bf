# Noise that the two populations share pushes them across the line attractor, where it decays.
# Only the rest pushes them along it, where it adds up.
title: Shared noise slows diffusion along a line attractor
source: Polk et al. 2012, Eqs. S23-S41 and Fig. S2E
description: The linear model against its closed forms. Points are simulated. Only the letter S2E is the paper's.
model: polk2012/linear
parameters:
  k: {value: sigma^2*(1 - c)/(2*tau^2), origin: stated, doc: "growth of the variance, Eq. S40"}
  width: {value: sigma^2*(1 + c)/(4*tau), origin: derived, doc: stationary variance across the line}
tables:
  line: {columns: {r_A: [5 Hz, 35 Hz], r_B: [35 Hz, 5 Hz]}} # the attractor, for the figure
sweep:
  c: {from: 0, to: 0.9, step: 0.3}
trials: 10000
duration: 3 s
record:
  rates: {values: [r_A, r_B], every: 50 ms}
analyses:
  spread:
    from: rates
    by: [t]
    compute:
      var_A: var(r_A)
      cov_AB: cov(r_A, r_B)
      var_across: var((r_A + r_B)/sqrt(2))
  theory: # Eqs. S38 and S39
    from: spread
    compute:
      var_theory: k*t + width/2*(1 - exp(-4*t/tau))
      cov_theory: var_theory - 2*k*t
  diffusion:
    from: spread
    where: t >= 0.5 s
    compute:
      growth: slope(var_A, t)/k
      mirror: slope(cov_AB, t)/slope(var_A, t)
      stationary: mean(var_across)/width
checks: # Each bound is five standard errors.
  - claim: The variance follows Eq. S38 at all times
    kind: paper
    value: (theory.var_A/theory.var_theory)[t > 0 s]
    near: 1
    within: 7/sqrt(trials)
  - claim: The covariance follows Eq. S39 (error as a share of the variance)
    kind: paper
    value: ((theory.cov_AB - theory.cov_theory)/theory.var_theory)[t > 0 s]
    near: 0
    within: 7/sqrt(trials)
  - claim: The variance grows at the rate of Eq. S40, which falls with c
    kind: paper
    value: diffusion.growth
    near: 1
    within: 9/sqrt(trials)
  - claim: The covariance falls as fast
    kind: paper
    value: diffusion.mirror
    near: -1
    within: 3/sqrt(trials)
  - claim: Across the line the variance settles instead, at a level that rises with c
    kind: theory
    value: diffusion.stationary
    near: 1
    within: 1.1/sqrt(trials) + 0.1 ms/tau # and the bias of a step
figure:
  columns: 3
  labels: {c: correlation c}
  panels:
    - &walks
      letter: S2E
      title: Three walks with c = 0
      x: r_A
      x_range: [5 Hz, 35 Hz]
      y_range: [5 Hz, 35 Hz]
      layers:
        - {from: rates, where: trial < 3 and c == 0, y: r_B, color: trial, width: 0.6}
        - &line {from: line, y: r_B, label: attractor, colors: black, style: dashed, width: 0.6}
    - <<: *walks
      letter: A
      title: Three walks with c = 0.9
      layers: [{from: rates, where: trial < 3 and c == 0.9, y: r_B, color: trial, width: 0.6}, *line]
    - letter: B
      title: Variance (lines are Eq. S38)
      x: t
      y_label: Var r_A
      layers:
        - {from: theory, where: "mod(round(t/50 ms), 4) == 0", kind: scatter, y: var_A, color: c}
        - {from: theory, y: var_theory, color: c}
    - letter: C
      title: Covariance (lines are Eq. S39)
      x: t
      y_label: Cov(r_A, r_B)
      layers:
        - {from: theory, where: "mod(round(t/50 ms), 4) == 0", kind: scatter, y: cov_AB, color: c}
        - {from: theory, y: cov_theory, color: c}
    - letter: D
      title: Across the line
      x: t
      y_label: variance
      layers:
        - {from: theory, where: "mod(round(t/50 ms), 4) == 0", kind: scatter, y: var_across, color: c}
        - {from: theory, y: var_theory + cov_theory, color: c}
quick: {trials: 1000}
