# Near its middle the curved attractor is almost straight, so the linear model's closed forms hold for it too.
title: The nonlinear model diffuses as the linear one does
source: Polk et al. 2012, Fig. S2C and F
model: polk2012/nonlinear
parameters:
  k: {value: sigma^2*(1 - c)/(2*tau^2), origin: stated, doc: "growth of the linear model's variance, Eq. S40"}
  width: {value: sigma^2*(1 + c)/(4*tau), origin: derived, doc: its stationary variance across the line}
sweep:
  c: [0, 0.9]
trials: 10000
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
checks: # The line's curvature and its slow growing mode may add 6%; the rest is four standard errors.
  - claim: The variance grows as in the linear model
    value: diffusion.growth
    between: [1 - 7.4/sqrt(trials), 1.06 + 7.4/sqrt(trials)]
  - claim: The covariance falls as in the linear model
    value: -diffusion.fall
    between: [1 - 7.4/sqrt(trials), 1.06 + 7.4/sqrt(trials)]
  - claim: A correlation of 0.9 makes diffusion ten times slower
    value: diffusion.speed[c == 0]/diffusion.speed[c == 0.9]
    near: 10
    within: 0.6 + 105/sqrt(trials)
figure:
  columns: 3
  panels:
    - {title: Three walks each, from: rates, where: trial < 3, x: r_A, y: r_B, color: c}
    - title: Variance (lines are the linear model)
      x: t
      y_label: Var r_A
      layers:
        - {from: spread, where: "mod(round(t/50 ms), 4) == 0", kind: scatter, y: var_A, color: c}
        - {from: spread, y: k*t + width/2*(1 - exp(-4*t/tau)), color: c}
    - title: Covariance
      x: t
      y_label: Cov(r_A, r_B)
      layers:
        - {from: spread, where: "mod(round(t/50 ms), 4) == 0", kind: scatter, y: cov_AB, color: c}
        - {from: spread, y: -k*t + width/2*(1 - exp(-4*t/tau)), color: c}
quick: {trials: 1000}
