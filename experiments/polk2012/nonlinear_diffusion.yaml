# Near its middle the curved attractor is almost straight, so the linear model's closed forms hold for it too.
title: The nonlinear model diffuses nearly as the linear one does
source: Polk et al. 2012, Fig. S2F
description: Points are the nonlinear model, and lines the linear one. A and B show three walks each, and are not in the paper.
model: polk2012/nonlinear
parameters:
  k: {value: sigma^2*(1 - c)/(2*tau^2), origin: stated, doc: "growth of the linear model's variance, Eq. S40"}
  width: {value: sigma^2*(1 + c)/(4*tau), origin: derived, doc: its stationary variance across the line}
sweep:
  c: [0, 0.9]
trials: 40000
duration: 3 s
record:
  rates: {values: [r_A, r_B], every: 50 ms}
analyses:
  spread:
    from: rates
    by: [t]
    compute: {var_A: var(r_A), cov_AB: "cov(r_A, r_B)"}
  diffusion:
    from: spread
    where: t >= 0.5 s
    compute:
      speed: slope(var_A, t)
      growth: speed/k
      fall: slope(cov_AB, t)/k
checks: # Each bound is four standard errors.
  - claim: The variance grows and the covariance falls as in the linear model (the larger error)
    kind: paper
    value: max(abs(diffusion.growth - 1), abs(diffusion.fall + 1))
    below: 7.4/sqrt(trials)
    differs: Both are about 5% faster, in NumPy too. With the chosen constants the line's middle repels a little, and the line is curved.
  - claim: With c = 0.9, the excess is that of the slow mode, which grows at 0.0076/s
    kind: theory
    value: diffusion.growth[c == 0.9]
    near: exp(2*0.0076/s*1.75 s) # at the middle of the fitted times
    within: 7.4/sqrt(trials)
  - claim: With c = 0, it grows as in NumPy
    kind: reference
    value: diffusion.growth[c == 0]
    near: 1.053 # see references/polk2012_rates.py
    within: 7.4*sqrt(1/trials + 1/100000)
  - claim: The covariance falls as in NumPy
    kind: reference
    value: -diffusion.fall[c == 0]
    near: 1.045
    within: 7.4*sqrt(1/trials + 1/100000)
  - claim: A correlation of 0.9 makes diffusion about ten times slower
    kind: theory
    value: diffusion.speed[c == 0]/diffusion.speed[c == 0.9]
    near: 10*1.053/1.027 # Eq. S40, with the two excesses above
    within: 105/sqrt(trials)
figure:
  columns: 2
  labels: {c: correlation c}
  panels:
    - letter: [A, B]
      facet: c
      y_label: r_B
      x_label: r_A
      layers:
        - {from: rates, where: trial < 3, x: r_A, y: r_B, color: trial, width: 0.6}
        - {from: rates, where: trial < 100, x: "bin(r_A, 1 Hz)", y: "mean(1/(tau_r/alpha + alpha*beta*exprel(-alpha*beta*(g*(bin(r_A, 1 Hz) + 0.5 Hz) + mu))))", label: attractor, colors: black, style: dashed, width: 0.6}
    - letter: S2F
      title: Variance (lines are the linear model)
      x: t
      y_label: Var r_A
      layers:
        - {from: spread, where: "mod(round(t/50 ms), 4) == 0", kind: scatter, y: var_A, color: c}
        - {from: spread, y: k*t + width/2*(1 - exp(-4*t/tau)), color: c}
    - letter: ""
      title: Covariance
      x: t
      y_label: Cov(r_A, r_B)
      layers:
        - {from: spread, where: "mod(round(t/50 ms), 4) == 0", kind: scatter, y: cov_AB, color: c}
        - {from: spread, y: -k*t + width/2*(1 - exp(-4*t/tau)), color: c}
quick: {trials: 4000}
