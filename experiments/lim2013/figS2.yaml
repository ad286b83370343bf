title: Either more NMDA onto E, or slower NMDA, gives a long memory
source: Lim and Goldman 2013, Supplementary Fig. S2
description: The time constant of the slowest eigenvalue, with fast AMPA receptors. Grey cells are unstable.
model: lim2013/mixture
parameters: {J_EI: 600, J_II: 600, tau_A_EE: 5 ms, tau_A_IE: 5 ms}
perturbations: [{clamp: {drive: 0 Hz}}] # leaves the filter of the stimulus out of the modes
runs:
  shares:
    parameters: {tau_N_EE: 100 ms, tau_N_IE: 100 ms}
    sweep:
      q_EE: &shares {from: 0, to: 1, step: 0.02}
      q_IE: *shares
    record:
      by_shares: {modes: {count: 1}}
  kinetics:
    parameters: {q_IE: 0.5}
    sweep:
      tau_N_EE: &times {from: 10 ms, to: 200 ms, step: 5 ms}
      tau_N_IE: *times
    record:
      by_kinetics: {modes: {count: 1}}
checks:
  - claim: With equal kinetics, a larger share of NMDA onto E gives a long memory, as an independent calculation finds
    kind: reference
    value: by_shares.tau[q_EE == 0.5 and q_IE == 0.2]
    near: 5.829 s
    within: 1%
  - claim: Equal shares give none
    kind: reference
    value: by_shares.tau[q_EE == 0.5 and q_IE == 0.5]
    near: 0.117 s
    within: 1%
  - claim: A larger share onto I is unstable
    kind: control
    value: by_shares.re[q_EE == 0.5 and q_IE == 0.7]
    above: 0/s
  - claim: With equal shares, slower NMDA onto E gives a long memory
    kind: reference
    value: by_kinetics.tau[tau_N_EE == 150 ms and tau_N_IE == 50 ms]
    near: 10.22 s
    within: 1%
  - claim: Slower NMDA onto I is unstable
    kind: control
    value: by_kinetics.re[tau_N_EE == 50 ms and tau_N_IE == 100 ms]
    above: 0/s
  - claim: Whenever the share onto E is the larger by 0.2, the memory outlasts NMDA tenfold
    kind: paper
    value: by_shares.tau[q_EE - q_IE > 0.19]
    above: 1 s
  - claim: So it does whenever NMDA onto E is the slower by 50 ms
    kind: paper
    value: (by_kinetics.tau/by_kinetics.tau_N_EE)[tau_N_EE >= tau_N_IE + 50 ms]
    above: 10
figure:
  columns: 2
  panels:
    - &map
      title: Shares of NMDA, at 100 ms
      from: by_shares
      kind: heatmap
      x: q_EE
      y: q_IE
      value: tau[re < 0/s]
      color_label: time constant
      letter: S2a
      missing_label: unstable
      x_label: share onto E
      y_label: share onto I
    - {<<: *map, title: "Decay of NMDA, at shares of 0.5", letter: S2b, from: by_kinetics, x: tau_N_EE, y: tau_N_IE, x_label: decay onto E, y_label: decay onto I}
quick:
  runs:
    shares: {sweep: {q_EE: {step: 0.05}, q_IE: {step: 0.05}}}
    kinetics: {sweep: {tau_N_EE: {step: 10 ms}, tau_N_IE: {step: 10 ms}}}
