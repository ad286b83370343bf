title: With mixed receptors, the average time constants set the memory
source: Lim and Goldman 2013, Fig. 3b and c
description: >
  The network's time constant is that of its slowest eigenvalue; grey cells are unstable. An average time constant is varied
  through the receptors' time constants, or, inside the rectangle, through the share of NMDA. The schematic (a) is left out.
model: lim2013/mixture
perturbations: [{clamp: {drive: 0 Hz}}] # leaves the filter of the stimulus out of the modes
tables:
  rectangle:
    columns: {corner: [0, 1, 2, 3, 4], onto_E: [50, 150, 150, 50, 50], onto_I: [20, 20, 45, 45, 20]}
    units: {onto_E: ms, onto_I: ms}
  corners:
    columns: {share_E: [0, 1, 1, 0], share_I: [0, 0, 1, 1], mean_E: [50, 150, 150, 50], mean_I: [20, 20, 45, 45]}
    units: {mean_E: ms, mean_I: ms}
runs:
  kinetics:
    parameters: {tau_N_EE: 1.5*onto_E, tau_A_EE: 0.5*onto_E, tau_N_IE: 1.8*onto_I, tau_A_IE: 0.8*onto_I}
    sweep:
      onto_E: {from: 5 ms, to: 200 ms, step: 2.5 ms}
      onto_I: {from: 5 ms, to: 100 ms, step: 2.5 ms}
    record:
      by_kinetics: {modes: {count: 1}}
  shares:
    sweep:
      q_EE: {from: 0, to: 1, step: 0.05}
      q_IE: {from: 0, to: 1, step: 0.1}
    record:
      by_shares: {modes: {count: 1}}
  strengths: # no positive feedback is left over
    parameters: {J_IE: J, J_EI: 2*J, J_II: 2*J, J_EE: J_EI*J_IE/(1 + J_II)}
    sweep:
      q_EE: [0, 0.25, 0.5, 0.75, 1]
      J: {from: 25, to: 300, step: 25}
    record:
      by_strength: {modes: {count: 1}}
analyses:
  averaged:
    from: by_shares
    by:
      onto_E: round((q_EE*tau_N_EE + (1 - q_EE)*tau_A_EE)/0.5 ms)*0.5 ms
      onto_I: round((q_IE*tau_N_IE + (1 - q_IE)*tau_A_IE)/0.5 ms)*0.5 ms
    compute: {tau: first(tau)}
  either_way:
    from: corners
    compute:
      ratio: by_shares.tau[q_EE == share_E and q_IE == share_I]/by_kinetics.tau[onto_E == mean_E and onto_I == mean_I]
  scaling:
    from: by_strength
    compute:
      lag: q_EE*tau_N_EE + (1 - q_EE)*tau_A_EE + tau_II - q_IE*tau_N_IE - (1 - q_IE)*tau_A_IE - tau_EI
      W_der: J*lag
checks:
  - claim: At the measured mixture the memory lasts over 20 s, as an independent calculation finds
    kind: reference
    value: by_shares.tau[q_EE == 0.5 and q_IE == 0.2]
    near: 22.63 s
    within: 1%
  - claim: More NMDA onto E lengthens it
    kind: reference
    value: by_shares.tau[q_EE == 1 and q_IE == 0.2]
    near: 37.6 s
    within: 1%
  - claim: More NMDA onto I shortens it
    kind: reference
    value: by_shares.tau[q_EE == 0.5 and q_IE == 1]
    near: 16.7 s
    within: 1%
  - claim: Every mixture in the rectangle is stable, and outlasts the slowest receptor tenfold
    kind: paper
    value: by_shares.tau
    above: 1.5 s
  - claim: Where excitation onto I is the slower by 10 ms or more, the network is unstable
    kind: control
    value: by_kinetics.re[onto_I >= onto_E + 10 ms]
    above: 0/s
  - claim: The averages decide it. At the three corners of the rectangle with a lag of 30 ms or more, either way gives one time constant (ratio)
    kind: paper
    value: either_way.ratio[mean_E - mean_I > 10 ms]
    near: 1
    within: 1%
  - claim: So it does at the fourth, where the lag is 5 ms
    kind: paper
    value: either_way.ratio[mean_E - mean_I < 10 ms]
    near: 1
    within: 1%
    differs: the mixture of 75 and 25 ms onto E oscillates and grows at 36.6/s; the averages set the slow mode, but not the stability of the fast ones
  - claim: The time constant is J times the lag of positive behind negative feedback, where that product is over 5 s (ratio)
    kind: paper
    value: (scaling.tau/scaling.W_der)[W_der > 5 s]
    near: 1
    within: 5%
figure:
  columns: 2
  panels:
    - title: Varying the receptors' time constants
      letter: 3b
      missing_label: unstable
      x: onto_E
      y: onto_I
      x_label: average τ_EE
      y_label: average τ_IE
      color_label: time constant
      color_range: [0 s, 60 s]
      layers:
        - {from: by_kinetics, kind: heatmap, value: "tau[re < 0/s]"}
        - {from: rectangle, colors: red, label: reach of the shares}
    - title: Varying the shares of NMDA
      letter: 3b
      from: averaged
      kind: heatmap
      x: onto_E
      y: onto_I
      value: tau
      x_label: average τ_EE
      y_label: average τ_IE
      color_label: time constant
      color_range: [0 s, 60 s]
    - {title: Against the strength of feedback, letter: 3c, color_label: τ₊ − τ₋, from: scaling, x: J, x_label: strength J, y: tau, color: lag, y_label: time constant}
    - {title: Against its lag, letter: 3c, color_label: strength J, from: scaling, where: "mod(J, 75) == 0", x: lag, y: tau, color: J, x_label: τ₊ − τ₋, y_label: time constant}
quick:
  runs:
    kinetics: {sweep: {onto_E: {step: 5 ms}, onto_I: {step: 5 ms}}}
