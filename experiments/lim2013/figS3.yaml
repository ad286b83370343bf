title: Derivative feedback survives a change of NMDA if both pathways have the same share
source: Lim and Goldman 2013, Supplementary Fig. S3
description: >
  NMDA currents are made 5% weaker or stronger. Either they carry all excitation onto E and none onto I, or half of both.
  A negative time constant means growth. Traces end at 40 Hz.
extends: lim2013/_tuned
perturbations: [{scale: {m_N: factor}}]
sweep:
  receptors:
    cases:
      only onto E: {parameters: {q_EE: 1, tau_N_EE: 100 ms, q_IE: 0, tau_A_IE: 25 ms}}
      half of both: {parameters: {q_IE: 0.5, tau_N_IE: 30 ms}}
  network:
    cases:
      positive: {parameters: {J: 0, W_pos: 1, strength: 12 Hz}}
      derivative: {}
      hybrid: {parameters: {W_pos: 1}}
  factor: [0.95, 1, 1.05]
tables:
  known: # time constants from references/lim2013_rate.py
    columns:
      receptors: [only onto E, only onto E, only onto E, half of both, half of both, half of both]
      network: [positive, derivative, hybrid, positive, derivative, hybrid]
      weaker: [2.38, 1.361, 1.53, 4.75, 10.93, 435]
      stronger: [-2.42, -1.724, -1.48, -4.85, 11.83, -471]
    units: {weaker: s, stronger: s}
record:
  rates: {values: [r_E], every: 10 ms}
  slowest: {modes: {count: 1}}
analyses:
  fitted:
    from: rates
    where: t >= 2 s
    compute: {decay: "decay_time(r_E, t)"}
  changes:
    from: [slowest, fitted, known]
    where: factor != 1
    compute: {expected: "if(factor < 1, weaker, stronger)"}
checks:
  - claim: With equal shares of NMDA, derivative feedback keeps a memory of over 10 s
    kind: paper
    value: abs(changes.tau)[receptors == "half of both" and network != positive]
    above: 10 s
  - claim: Positive feedback does not
    kind: paper
    value: abs(changes.tau)[receptors == "half of both" and network == positive]
    below: 5 s
  - claim: With NMDA only onto E, no network does
    kind: paper
    value: abs(changes.tau)[receptors == "only onto E"]
    below: 2.5 s
  - claim: The time constants are those of an independent calculation (ratio)
    kind: reference
    value: changes.tau/changes.expected
    near: 1
    within: 1%
  - claim: The simulated decay agrees with the slowest eigenvalue (ratio)
    kind: theory
    value: changes.decay/changes.tau
    near: 1
    within: 1%
figure:
  columns: 3
  labels: {factor = 0.95: 5% less, factor = 1: tuned, factor = 1.05: 5% more, factor: NMDA}
  panels:
    - &traces
      title: NMDA only onto E
      from: rates
      where: receptors == "only onto E"
      x: t
      y: r_E[r_E < 40 Hz]
      color: factor
      facet: network
      letter: [S3a, S3c, S3e]
      colors: {0.95: darkorange, 1: black, 1.05: seagreen}
      dash: factor
      y_label: rate of E
      shade: stimuli
    - {<<: *traces, title: Half NMDA onto both, letter: [S3b, S3d, S3f], where: receptors == "half of both"}
