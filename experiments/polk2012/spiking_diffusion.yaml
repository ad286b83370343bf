# Noise that is common to one population pushes the memory along the attractor. Noise that is common to both
# pushes it across, where it decays: it raises the variance of each rate fourfold, but adds no diffusion.
title: Local correlations speed the diffusion of a memory, and global ones do not
source: Polk et al. 2012, Eqs. S10-S12, and the fit of the linear model by Eqs. S40 and S41
extends: _trials.yaml
parameters:
  error: {value: sqrt(1/trials + 1/1900), origin: derived, doc: scale of the sampling error of this run and of an independent one of 1900 trials}
analyses:
  spread:
    from: rates
    where: t > load and t <= load + hold
    by: [t]
    compute: {var_A: var(r_A), cov_AB: "cov(r_A, r_B)"}
  wander:
    from: memory
    where: t >= load and t <= load + hold
    by: [t]
    compute: {var_D: var(D)}
  held: {from: wander, compute: {var_D: last(var_D)}}
  growth:
    from: spread
    where: t >= load + 0.5 s
    compute: {var_slope: "slope(var_A, t)", cov_slope: "slope(cov_AB, t)", var_A: mean(var_A)}
  linear_fit: # sigma from the local case, and then c from the global one
    from: growth
    across: [correlations]
    compute:
      k: mean(var_slope[correlations == "local"])
      sigma_fit: sqrt(2*tau_syn^2*k)
      c_fit: 1 + mean(cov_slope[correlations == "global"])/k
checks: # Targets are from the independent run. Standard errors: 2*error for a logarithm, 22*error for a slope.
  - claim: Local correlations multiply the variance of the memory by about 26 (its logarithm)
    value: log(held.var_D[correlations == "local"]/held.var_D[correlations == "none"])
    near: log(26)
    within: 8*error
  - claim: Global correlations leave it as it was (logarithm of the ratio)
    value: log(held.var_D[correlations == "global"]/held.var_D[correlations == "none"])
    near: 0
    within: 8*error
  - claim: Global correlations do raise the variance of each rate
    value: growth.var_A[correlations == "global"]/growth.var_A[correlations == "none"]
    above: 3
  - claim: Under local correlations the variance of a rate grows
    value: growth.var_slope[correlations == "local"]
    near: 8.9 Hz^2/s
    within: 88 Hz^2/s*error
  - claim: The covariance falls as fast
    value: growth.cov_slope[correlations == "local"]
    near: -9 Hz^2/s
    within: 88 Hz^2/s*error
  - claim: Fitted by the linear model, global correlations are a c near 1
    value: linear_fit.c_fit
    near: 0.96
    within: error
figure:
  columns: 3
  panels:
    - {title: Variance of a rate, from: spread, x: t - load, y: var_A, color: correlations, x_label: time since loading, y_label: Var r_A}
    - {title: Covariance, from: spread, x: t - load, y: cov_AB, color: correlations, x_label: time since loading, y_label: "Cov(r_A, r_B)"}
    - {title: Variance of the memory, from: wander, x: t - load, y: var_D, color: correlations, y_log: true, x_label: time since loading, y_label: Var(r_A - r_B)}
quick: # too short for slopes
  parameters: {error: null}
  checks:
    - claim: Local correlations multiply the variance of the memory
      value: held.var_D[correlations == "local"]/held.var_D[correlations == "none"]
      above: 4
    - claim: Global correlations leave it as it was (logarithm of the ratio)
      value: log(held.var_D[correlations == "global"]/held.var_D[correlations == "none"])
      near: 0
      within: log(4)
