# At the right coupling the two nullclines lie on each other, and every point of them is nearly at rest.
title: Two saturating populations make a curved line attractor
source: Polk et al. 2012, Eqs. S17-S22 and Fig. S2B-D
description: Panels A to F are not in the paper. They show that the line needs the right coupling.
model: polk2012/nonlinear
parameters: {sigma: 0 Hz*s^0.5}
duration: 0 s
runs:
  transfer: # f_B as a function of r_A is the nullcline of B; with g = -1 it is f itself
    parameters: {g: -1}
    sweep:
      alpha: [1, 2, 5, 10, 20]
      x: {from: -10 Hz, to: 140 Hz, step: 0.25 Hz}
    initial: {r_A: mu - x}
    record:
      transfer: {values: {f: f_B}}
  walks:
    perturbations: [{scale: {g: factor}}]
    sweep:
      factor: [0.9, 1, 1.1]
      start: [10 Hz, 20 Hz, 30 Hz, 45 Hz, 55 Hz]
    initial: {r_A: start, r_B: 1/(tau_r/alpha + alpha*beta*exprel(-alpha*beta*(g*start + mu)))}
    duration: 3 s
    record:
      paths: {values: [r_A, r_B], every: 20 ms}
  noisy:
    parameters: {sigma: 0.4 Hz*s^0.5}
    initial: {r_A: 20 Hz + trial*15 Hz, r_B: 1/(tau_r/alpha + alpha*beta*exprel(-alpha*beta*(g*(20 Hz + trial*15 Hz) + mu)))}
    trials: 3
    duration: 1 s
    record:
      noisy_paths: {values: [r_A, r_B], every: 10 ms}
  plane:
    perturbations: [{scale: {g: factor}}]
    sweep:
      factor: [0.9, 1, 1.1]
    record:
      curves: {nullclines: {r_A: [-1 Hz, 62 Hz], r_B: [-1 Hz, 62 Hz]}}
      middle: {modes: true}
  coupling_search: # each trial puts the model on the nullcline of A, where the input to A is x. It should be on that of B too
    parameters: {g_free: -3, x: 150 Hz*(trial + 0.5)/trials - 10 Hz}
    perturbations: [{set: {g: g_free}}]
    sweep: {alpha: [1, 2, 5, 10, 20]}
    trials: 600
    initial: {r_B: (x - mu)/g, r_A: 1/(tau_r/alpha + alpha*beta*exprel(-alpha*beta*x))}
    record:
      nullcline_gaps: {values: {rate: r_A, gap: r_B - f_B}, keep: false}
    search:
      searched_coupling:
        vary: {g_free: [-5, -0.5]}
        residuals: nullcline_gaps.gap[rate > 0.05 Hz and rate < mu_max]
analyses:
  # The nullcline of A is the inverse of that of B. At r_A = f(x) it has r_B = (x - mu)/g, and the two should agree.
  coupling:
    from: transfer
    where: f > 0.05 Hz and f < mu_max
    fit:
      y: 0*f/Hz
      formula: ((x - mu)/g_fit - 1/(tau_r/alpha + alpha*beta*exprel(-alpha*beta*(g_fit*f + mu))))/Hz
      parameters: {g_fit: -mu/mu_max}
    across: [x]
  moved:
    from: paths
    compute: {shift: last(r_A) - first(r_A), r_A: last(r_A)}
checks:
  - claim: tau_r is calibrated, so that least squares between the nullclines gives the stated coupling
    kind: control
    value: coupling.g_fit[alpha == 1]
    near: -2.190813
    within: 0.001
  - claim: The best coupling rises with alpha (least step)
    kind: paper
    value: min(diff(coupling.g_fit))
    above: 0
  - claim: It approaches -1
    kind: paper
    value: coupling.g_fit[alpha == 20]
    between: [-1.05, -1]
  - claim: For a sharp threshold it is -mu/mu_max
    kind: theory
    value: coupling.g_fit[alpha > 1]
    near: -mu/mu_max
    within: 0.001
  - claim: A search on the model itself finds the coupling that SciPy does
    kind: reference
    value: searched_coupling.g_free[alpha == 1]
    near: -2.1908 # see references/polk2012_rates.py
    within: 0.001
  - claim: For a sharp threshold it too finds -mu/mu_max
    kind: theory
    value: searched_coupling.g_free[alpha > 1]
    near: -mu/mu_max
    within: 0.001
  - claim: Along the line, a rate moves by less than 1 Hz in 3 s
    kind: paper
    value: moved.shift[factor == 1]
    near: 0 Hz
    within: 1 Hz
  - claim: In its middle one mode hardly moves
    kind: theory
    value: middle.re[factor == 1 and mode == 0]
    near: 0/s
    within: 0.02/s
  - claim: The other decays in half of tau
    kind: theory
    value: middle.tau[factor == 1 and mode == 1]
    near: 40 ms
    within: 0.1%
  - claim: With 10% less coupling all starts end at the one fixed point that SciPy finds
    kind: reference
    value: moved.r_A[factor == 0.9]
    near: 37.7 Hz # see references/polk2012_rates.py
    within: 0.3 Hz
  - claim: With 10% more, one population is silenced (distance from half of mu_max)
    kind: control
    value: abs(moved.r_A[factor == 1.1] - mu_max/2)
    above: 29 Hz
figure:
  columns: 3
  labels: {factor: scale of the coupling, variable: nullcline of, alpha: α}
  panels:
    - {letter: S2B, title: Transfer function, from: transfer, x: x, y: f, color: alpha, x_label: input, y_label: rate, y_unit: Hz}
    - letter: S2C
      title: Nullclines and three walks
      x: r_A
      y: r_B
      layers:
        - {from: curves, where: factor == 1 and variable == "r_A", group: branch, label: nullcline of A, colors: silver, width: 2.5}
        - {from: curves, where: factor == 1 and variable == "r_B", group: branch, label: nullcline of B, colors: black, style: dashed, width: 0.7}
        - {from: noisy_paths, color: trial, width: 0.6}
    - letter: S2D
      title: The best coupling
      x: alpha
      y_label: g
      x_log: true
      layers:
        - {from: coupling, y: -mu/mu_max, label: for a sharp threshold, style: dashed, colors: gray}
        - {from: searched_coupling, kind: scatter, y: g_free, label: fit, colors: black}
    - letter: [A, B, C]
      facet: factor
      x: r_A
      y: r_B
      layers:
        - {from: curves, color: variable, group: branch}
        - {from: paths, where: t == 3 s, kind: scatter, label: after 3 s, colors: black}
        - {from: paths, where: t == 0 s, kind: scatter, style: open, label: start, colors: gray}
    - {letter: [D, E, F], from: paths, x: t, y: r_A, facet: factor, colors: black}
