title: The supplement's formulas, against eigenvalues and simulation
source: Lim and Goldman 2013, Supplementary Modeling 1.2-1.5
description: >
  The time constants of Eqs. A10, A14 and A20, the balance condition, the stability conditions A17 and A18 on networks with
  random synaptic time constants, and the best direction for an input. The supplement has no figure of these; the letters are linger's.
model:
  extends: lim2013/rate
  equations: |
    J_neg = J_EI*J_IE/(1 + J_II)
    tau_pos = tau_EE + tau_II
    tau_neg = tau_IE + tau_EI
runs:
  weakened: # E-to-E synapses are scaled by m
    perturbations: [{scale: {J_EE: m}}]
    stimuli: &pulse [{input: stimulus, kind: pulse, start: 500 ms, duration: 100 ms, amplitude: 1500 Hz}]
    sweep:
      m: {from: 0.85, to: 1, step: 0.005}
    duration: 5.5 s
    record:
      rates: {values: [r_E, r_I], every: 10 ms}
      spectrum: {modes: true}
      formulas:
        at: [end]
        values:
          leak: J_neg - J_EE + 1
          A10: (J_neg*tau_pos - (J_EE - 1)*tau_neg + tau_E + tau_EE - (J_EE - 1)*(tau_I + tau_II)/(J_II + 1))/leak
          A14: J_neg*(tau_pos - tau_neg)/leak
          A20: (tau_pos - m*tau_neg)/(1 - m)
  balanced:
    perturbations: [{scale: {J_EE: m_EE, J_IE: m_IE}}]
    sweep:
      m_EE: &factors {from: 0.9, to: 1.1, step: 0.005}
      m_IE: *factors
    record:
      balance: {modes: {count: 1}}
  instant_rates: # the four synaptic variables alone, for which A17 was derived
    model:
      state: {r_E: null, r_I: null}
      equations: |
        r_E = x_E
        r_I = x_I
    parameters: &pure {J: 150, J_IE: J, J_EI: 2*J, J_II: 2*J, J_EE: J_EI*J_IE/(1 + J_II)}
    draws: &times
      tau_EE: 5 ms*40^uniform(0, 1)
      tau_IE: 5 ms*40^uniform(0, 1)
      tau_EI: 5 ms*40^uniform(0, 1)
      tau_II: 5 ms*40^uniform(0, 1)
    trials: 3000
    record:
      four: {modes: {count: 1}}
  full:
    parameters: *pure
    draws: *times
    sweep: {J: [150, 15000]}
    trials: 3000
    record:
      six: {modes: {count: 1}}
  border:
    perturbations: [{clamp: {drive: 0 Hz}}]
    sweep:
      tau_EE: {from: 20 ms, to: 30 ms, step: 0.25 ms}
    record:
      crossing: {modes: {count: 1}}
  directions:
    stimuli: *pulse
    sweep:
      input_ratio: {from: -1, to: 2, step: 0.25}
    duration: 2 s
    record:
      stored: {values: [r_E], at: [end]}
analyses:
  simulated:
    from: rates
    where: t >= 2.5 s
    compute: {simulation: "decay_time(r_E, t)", pattern: last(r_I/r_E)}
  eigen:
    from: spectrum
    compute:
      eigenvalue: first(tau)
      summed: sum(-re/(re^2 + im^2)) - tau_ext
  times: {from: [simulated, eigen, formulas], compute: {error: A14/eigenvalue - 1}}
  A17:
    from: four
    compute:
      stable: re < 0/s
      passes: J_II/tau_II > J_EE/tau_EE and tau_EE*tau_II > tau_IE*tau_EI and tau_EE + tau_II > tau_IE + tau_EI
  A18:
    from: six
    compute:
      stable: re < 0/s
      fast_I: J_II/(tau_I*tau_II)
      fast_E: J_EE/(tau_E*tau_EE)
      loop: 1/tau_EI + 1/tau_IE
      passes: >
        fast_I > fast_E and fast_I*(1/tau_E + 1/tau_EE + loop) > fast_E*(1/tau_I + 1/tau_II + loop)
        and tau_EE*tau_II > tau_IE*tau_EI and tau_EE + tau_II > tau_IE + tau_EI
checks:
  - claim: The simulated decay agrees with the slowest eigenvalue (ratio)
    kind: theory
    value: times.simulation/times.eigenvalue
    near: 1
    within: 1%
  - claim: A10 is the sum of the time constants of all modes (ratio)
    kind: theory
    value: times.A10/times.summed
    near: 1
    within: 1e-6
  - claim: Where one mode is much the slowest, A10 is its time constant (ratio)
    kind: paper
    value: (times.A10/times.eigenvalue)[m >= 0.95]
    near: 1
    within: 1%
  - claim: So is A14, its leading order in J (relative error)
    kind: paper
    value: times.error[m >= 0.95]
    near: 0
    within: 0.03
  - claim: A20 gives the time constant after a loss of 5% or more of E-to-E excitation (ratio)
    kind: paper
    value: (times.A20/times.eigenvalue)[m <= 0.95]
    near: 1
    within: 10%
  - claim: It neglects the leak, and so fails close to balance
    kind: control
    value: (times.A20/times.eigenvalue)[m == 0.995]
    above: 1.5
  - claim: Changes that keep the balance condition keep the memory
    kind: paper
    value: balance.tau[m_EE == m_IE]
    above: 15 s
  - claim: Breaking it by 5% either way does not
    kind: paper
    value: abs(balance.tau)[abs(m_EE/m_IE - 1) >= 0.05]
    below: 2 s
  - claim: With instant rates, A17 tells stable from unstable networks (share right)
    kind: paper
    value: mean(A17.stable == A17.passes)
    above: 0.98
  - claim: In the full network with large J, A18 is necessary (stable networks that fail it)
    kind: paper
    value: sum((A18.stable and not A18.passes)[J == 15000])
    near: 0
    within: 0
  - claim: At J = 150 it nearly is (share of those that fail it and are stable)
    kind: control
    value: mean(A18.stable[J == 150 and not passes])
    below: 0.005
  - claim: It is far from sufficient, as an independent calculation finds (share of those that pass it and are unstable)
    kind: reference
    value: 1 - mean(A18.stable[J == 150 and passes])
    near: 0.74
    within: 0.05
  - claim: The network is stable once excitation onto E is slower than that onto I, at 25 ms
    kind: paper
    value: crossing.re[tau_EE >= 26 ms]
    below: 0/s
  - claim: If it is faster, the network is unstable
    kind: control
    value: crossing.re[tau_EE <= 24 ms]
    above: 0/s
  - claim: During a memory r_I/r_E is J_IE/(1 + J_II)
    kind: paper
    value: times.pattern[m == 1]
    near: 150/301
    within: 1%
  - claim: An input that excites E and inhibits I stores twice as much as one to E alone
    kind: paper
    value: stored.r_E[input_ratio == -1]/stored.r_E[input_ratio == 0]
    near: 2
    within: 1%
  - claim: An equal input to both stores next to nothing
    kind: control
    value: stored.r_E[input_ratio == 1]/stored.r_E[input_ratio == 0]
    near: 0
    within: 0.01
figure:
  columns: 3
  labels: {stable: network, "false": unstable, "true": stable}
  panels:
    - title: Time constants
      from: times
      x: m
      x_label: factor on J_EE
      y_label: time constant
      y_log: true
      layers:
        - {kind: scatter, y: simulation, label: simulation}
        - {y: eigenvalue, label: eigenvalue}
        - {y: A10, label: A10, style: dashed}
        - {y: A14, label: A14, style: dotted}
        - {where: m < 1, y: A20, label: A20, style: dashed}
    - title: Balance
      missing_label: unstable
      from: balance
      kind: heatmap
      x: m_EE
      y: m_IE
      value: tau[re < 0/s]
      x_label: factor on J_EE
      y_label: factor on J_IE
      color_label: time constant
      color_log: true
    - {title: Leading eigenvalue, from: crossing, x: tau_EE, y: re, y_label: real part, x_lines: [25 ms], y_lines: [0/s]}
    - &sets
      title: Instant rates, passing A17
      from: A17
      where: passes
      kind: scatter
      x: (tau_EE + tau_II)/(tau_IE + tau_EI)
      y: tau_EE*tau_II/(tau_IE*tau_EI)
      color: stable
      x_label: ratio of sums
      y_label: ratio of products
      x_log: true
      y_log: true
    - {<<: *sets, title: "Full network, passing A18", from: A18, where: passes and J == 150}
    - {title: Direction of the input, from: stored, x: input_ratio, y: r_E, x_label: input to I over input to E, y_label: r_E at 2 s, y_lines: [0 Hz]}
quick:
  dt: 0.25 ms
  runs:
    balanced: {sweep: {m_EE: {step: 0.01}, m_IE: {step: 0.01}}}
