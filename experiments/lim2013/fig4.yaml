title: Derivative feedback survives the changes that ruin positive feedback
source: Lim and Goldman 2013, Fig. 4b-f, h-l and n-r
description: >
  Four networks, as tuned and after a change of 5% in the gain of all neurons, in all excitatory or all inhibitory synapses,
  or in NMDA currents alone. A negative time constant means growth. The first network has no inhibition to change, and in the hybrid the
  traces nearly coincide. Those of the second end at 80 Hz. The schematics are left out.
extends: lim2013/_tuned
tables:
  known: # time constants from references/lim2013_rate.py
    columns:
      network: [excitatory, excitatory, excitatory, disinhibitory, disinhibitory, disinhibitory, disinhibitory,
        derivative, derivative, derivative, derivative, hybrid, hybrid, hybrid, hybrid]
      change: [gain, excitation, NMDA, gain, excitation, inhibition, NMDA, gain, excitation, inhibition, NMDA, gain, excitation, inhibition, NMDA]
      weaker: [2.40, 2.40, 4.75, 1.27, 1.85, 3.73, 5.24, 11.09, 10.82, 11.68, 3.465, 428, 215, -433, 4.93]
      stronger: [-2.40, -2.40, -4.85, -1.20, -1.85, -3.67, -5.34, 11.65, 11.94, 11.12, -9.27, -472, -238, 479, -5.06]
    units: {weaker: s, stronger: s}
runs:
  changed:
    sweep:
      network:
        cases:
          excitatory: {parameters: {J: 0, W_pos: 1, strength: 12 Hz}}
          disinhibitory: # two sides that inhibit each other; r_E is the distance of one from their common rate
            model:
              extends: lim2013/two_sides
              equations: r_E = (r_E1 - r_E2)/2
            parameters: {J: null, W_pos: null, J_EE: 0.5, X_EE: 0, J_IE: 0, X_IE: 1, J_EI: 0.5, J_II: 0, strength: 8 Hz, q_EE: 0.5, q_IE: 0.2, tau_N_EE: 150 ms, tau_A_IE: 20 ms}
          derivative: {}
          hybrid: {parameters: {W_pos: 1}}
      change:
        cases:
          gain: {perturbations: [{scale: {gain: factor}}]}
          excitation: {perturbations: [{scale: {m_E: factor}}]}
          inhibition: {perturbations: [{scale: {J_EI: factor, J_II: factor}}]}
          NMDA: {perturbations: [{scale: {m_N: factor}}]}
      factor: [0.95, 1, 1.05]
    record:
      rates: {values: [r_E], every: 10 ms}
      slowest: {modes: {count: 1}}
  strengths:
    duration: null
    stimuli: null
    parameters: {strength: null}
    sweep:
      J: {from: 7.5, to: 300, step: 7.5}
    record:
      by_strength: {modes: {count: 1}}
  mistuned:
    duration: null
    stimuli: null
    parameters: {strength: null, W_pos: 1}
    sweep:
      J: [0, 5, 25, 150]
      gain: {from: 0.801, to: 1.199, step: 0.002}
    record:
      by_gain: {modes: {count: 1}}
analyses:
  fitted:
    from: rates
    where: t >= 2 s
    compute: {decay: "decay_time(r_E, t)", kept: last(r_E)/first(r_E)}
  changes:
    from: [slowest, fitted, known]
    where: factor != 1
    compute: {expected: "if(factor < 1, weaker, stronger)"}
  gains:
    from: by_gain
    across: [J]
    compute: {advantage: "mean(tau[J == 150])/mean(tau[J == 0])"}
checks:
  - claim: As tuned, the networks with positive feedback hold their rate (share kept from 2 to 5.5 s)
    kind: paper
    value: fitted.kept[factor == 1 and network != derivative]
    near: 1
    within: 0.1%
  - claim: Every change of 5% cuts the memory of positive feedback alone to under 6 s
    kind: paper
    value: abs(changes.tau)[network == excitatory or network == disinhibitory]
    below: 6 s
  - claim: Changes of gain, excitation or inhibition leave that of derivative feedback within about 5%
    kind: paper
    value: changes.tau[network == derivative and change != NMDA]
    near: 11.38 s
    within: 5.5%
  - claim: And leave that of the hybrid over 200 s
    kind: paper
    value: abs(changes.tau)[network == hybrid and change != NMDA]
    above: 200 s
  - claim: A change of NMDA currents alone breaks the balance in both, and shifts their rate of decay by over 0.15/s
    kind: paper
    value: abs(changes.re + if(changes.network == derivative, 1/11.38 s, 0/s))[change == NMDA and (network == derivative or network == hybrid)]
    above: 0.15/s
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
  - claim: The time constant of derivative feedback grows linearly with J, by the 75 ms that excitation onto E lags
    kind: paper
    value: slope(by_strength.tau, by_strength.J)
    near: 75 ms
    within: 1%
  - claim: At any mistuning, derivative feedback of 150 makes the hybrid's memory over 100 times that of positive feedback
    kind: paper
    value: min(gains.advantage)
    above: 100
figure:
  columns: 4
  labels: {factor = 0.95: 5% less, factor = 1: tuned, factor = 1.05: 5% more, factor: change, r_E: rate of E, J: strength J}
  panels:
    - title: Positive feedback
      letter: 4b
      from: by_gain
      where: J == 0
      x: gain
      y_label: time constant
      y_log: true
      x_lines: [0.95, 1.05]
      layers: [{y: "tau[gain < 1]", label: decay, colors: black}, {y: "-tau[gain > 1]", label: growth, colors: black, style: dashed}]
    - {title: Derivative feedback, letter: 4h, from: by_strength, x: J, y: tau, y_label: time constant, x_lines: [142.5, 157.5]}
    - title: Hybrid
      letter: 4n
      from: by_gain
      x: gain
      color: J
      y_label: time constant
      y_log: true
      x_lines: [0.95, 1.05]
      layers: [{y: "tau[gain < 1]", label: decay}, {y: "-tau[gain > 1]", label: growth, style: dashed}]
    - {title: After 5% less, letter: "", from: changes, where: factor < 1, kind: bar, x: change, y: abs(tau), color: network, y_label: time of decay or growth, y_log: true}
    - &traces
      title: Positive feedback by excitation
      letter: [4c, 4d, 4e, 4f]
      from: rates
      where: network == excitatory
      x: t
      y: r_E
      color: factor
      colors: {0.95: darkorange, 1: black, 1.05: seagreen}
      dash: factor
      facet: change
      shade: stimuli
    - {<<: *traces, title: Positive feedback by disinhibition, where: network == disinhibitory, y: "r_E[r_E < 80 Hz]", y_label: rate of E}
    - {<<: *traces, title: Derivative feedback, letter: [4i, 4j, 4k, 4l], where: network == derivative}
    - {<<: *traces, title: Hybrid, letter: [4o, 4p, 4q, 4r], where: network == hybrid}
