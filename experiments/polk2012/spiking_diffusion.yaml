# Noise that is common to one population pushes the memory along the attractor. Noise that is common to both
# pushes it across, where it decays: it raises the variance of each rate fourfold, but adds no diffusion.
title: Local correlations speed the diffusion of a memory, and global ones do not
source: Polk et al. 2012, Eqs. S10-S12 (after Figs. 1 and 2), and the fit of Figs. 3D and 3E
description: >
  2,000 trials a case, where the paper has 10,000; --trials gives the rest. Rates are counted over 10 ms, and r_A - r_B over 100 ms.
  Only the letters 3D and 3E are the paper's.
extends: _trials.yaml
parameters:
  error: {value: sqrt(1/trials + 1/1900), origin: derived, doc: scale of the sampling error of this run and of the reference's 1900 trials}
runs:
  reduced: # the linear model with the fitted values; a few trials can give a slope of the wrong sign
    model: polk2012/linear
    parameters: {sigma: "sqrt(2*tau^2*max(linear_fit.k, 0 Hz^2/s))"}
    stimuli: null
    sweep:
      correlations:
        cases:
          none: null
          local: {parameters: {c: 0}}
          global: {parameters: {global: null, c: "min(max(linear_fit.c_fit, 0), 1)"}}
    trials: 20000
    duration: hold
    dt: 1 ms
    own_record: true
    record:
      reduced_rates: {values: [r_A, r_B], every: 50 ms, keep: false}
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
    compute: {var_slope: "slope(var_A, t)", cov_slope: "slope(cov_AB, t)", var_A: mean(var_A), cov_AB: mean(cov_AB)}
  linear_fit: # sigma from the local case, and then c from the global one
    from: growth
    across: [correlations]
    compute:
      k: mean(var_slope[correlations == "local"])
      sigma_fit: sqrt(2*tau_syn^2*k)
      c_fit: 1 + mean(cov_slope[correlations == "global"])/k
  kept: {from: larger_memory, compute: {share: "mean(D[t == load + hold])/mean(D[t == load + 0.5 s])", D: "mean(D[t == load + hold])"}}
  reduced_spread:
    from: reduced_rates
    by: [t]
    compute: {var_A: var(r_A), cov_AB: "cov(r_A, r_B)"}
  reduced_growth:
    from: reduced_spread
    where: t >= 0.5 s
    compute: {var_slope: "slope(var_A, t)", cov_slope: "slope(cov_AB, t)", var_A: mean(var_A), cov_AB: mean(cov_AB)}
  offsets: # The fit is of slopes. Spikes counted over 10 ms add a constant, which the linear model lacks.
    from: [growth, reduced_growth]
    compute: {var_offset: mean(growth.var_A - reduced_growth.var_A), cov_offset: mean(growth.cov_AB - reduced_growth.cov_AB)}
checks: # The references are in references/polk2012_spiking.py. Standard errors: 2*error for a logarithm, 22*error for a slope.
  - &slower
    claim: The memory varies less under global correlations than under local ones (logarithm of the ratio)
    kind: paper
    value: log(held.var_D[correlations == "local"]/held.var_D[correlations == "global"])
    above: 8/sqrt(trials)
  - &unchanged
    claim: Global correlations leave its variance as it is with none (logarithm of the ratio)
    kind: control
    value: log(held.var_D[correlations == "global"]/held.var_D[correlations == "none"])
    near: 0
    within: 8/sqrt(trials)
  - &felt
    claim: Global correlations do raise the variance of each rate
    kind: control
    value: growth.var_A[correlations == "global"]/growth.var_A[correlations == "none"]
    above: 3
  - &kept
    claim: There is a memory to diffuse. After s1 = 6, r_A - r_B keeps its size (share of that 0.5 s after loading)
    kind: control
    value: kept.share[correlations != "local"]
    near: 1
    within: 0.3
  - claim: In windows of 10 ms too, the variance of a rate grows faster under local correlations
    kind: paper
    value: growth.var_slope[correlations == "local"] - growth.var_slope[correlations == "global"]
    above: 88 Hz^2/s/sqrt(trials)
  - claim: With the σ fitted to the local variance, the linear model gives the local covariance too (difference of slopes)
    kind: paper
    value: growth.cov_slope[correlations == "local"] - reduced_growth.cov_slope[correlations == "local"]
    near: 0 Hz^2/s
    within: 88 Hz^2/s/sqrt(growth.trials)
  - claim: With the c fitted to the global covariance, it gives the global variance too (difference of slopes)
    kind: paper
    value: growth.var_slope[correlations == "global"] - reduced_growth.var_slope[correlations == "global"]
    near: 0 Hz^2/s
    within: 4*3.8 Hz^2/s/sqrt(growth.trials) # the two slopes have standard errors of 3.1 and 2.2 Hz^2/s over sqrt(trials)
  - claim: Local correlations multiply the variance of the memory by about 26, as in NumPy (its logarithm)
    kind: reference
    value: log(held.var_D[correlations == "local"]/held.var_D[correlations == "none"])
    near: log(26)
    within: 8*error
  - claim: Under local correlations the variance of a rate grows as in NumPy
    kind: reference
    value: growth.var_slope[correlations == "local"]
    near: 8.9 Hz^2/s
    within: 88 Hz^2/s*error
  - claim: The covariance falls as in NumPy
    kind: reference
    value: growth.cov_slope[correlations == "local"]
    near: -9 Hz^2/s
    within: 88 Hz^2/s*error
  - claim: The fitted σ is that of NumPy
    kind: reference
    value: linear_fit.sigma_fit
    near: 0.34 Hz*s^0.5
    within: 1.7 Hz*s^0.5*error
  - claim: So is the fitted c, which is near 1
    kind: reference
    value: linear_fit.c_fit
    near: 0.96
    within: error
figure:
  columns: 3
  panels:
    - {letter: A, title: Variance of a rate, from: spread, x: t - load, y: var_A, color: correlations, x_label: time since loading, y_label: Var r_A}
    - {letter: B, title: Covariance, from: spread, x: t - load, y: cov_AB, color: correlations, x_label: time since loading, y_label: "Cov(r_A, r_B)"}
    - letter: C
      title: Variance of the memory
      x: t - load
      y_log: true
      x_label: time since loading
      y_label: Var(r_A - r_B)
      layers:
        - {from: wander, where: correlations != "none", y: var_D, color: correlations}
        - {from: wander, where: correlations == "none", kind: scatter, style: open, y: var_D, color: correlations}
    - letter: 3D
      title: σ is fitted to the local variance
      x_label: time since loading
      y_label: Var r_A
      layers:
        - {from: spread, where: correlations != "none", x: t - load, y: var_A, color: correlations}
        - {from: [reduced_spread, offsets], where: t >= 0.5 s, x: t, y: var_A + var_offset, label: linear model + constant, colors: black, style: dashed}
    - letter: 3E
      title: c is fitted to the global covariance
      x_label: time since loading
      y_label: Cov(r_A, r_B)
      layers:
        - {from: spread, where: correlations != "none", x: t - load, y: cov_AB, color: correlations}
        - {from: [reduced_spread, offsets], where: t >= 0.5 s, x: t, y: cov_AB + cov_offset, label: linear model + constant, colors: black, style: dashed}
    - letter: F
      title: The memory of s1 = 6
      x: t
      shade: stimuli
      y_label: mean r_A - r_B
      layers:
        - {from: larger_memory, where: correlations != "none", y: mean(D), color: correlations}
        - {from: larger_memory, where: correlations == "none", kind: scatter, style: open, y: mean(D), color: correlations}
quick: # too short for slopes
  parameters: {error: null}
  runs: {reduced: {trials: 1000}}
  checks: [*slower, *unchanged, *felt, *kept]
