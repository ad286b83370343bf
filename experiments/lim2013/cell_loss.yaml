title: Derivative feedback survives the loss of neurons
source: Lim and Goldman 2013, Supplementary Modeling 1.5
description: >
  A share of the excitatory or inhibitory neurons is silenced, in a rate network of 100 units of each kind and in the
  spiking network of Fig. 5. The supplement has no figure of this; the letters are linger's.
runs:
  rate_units:
    model:
      extends: lim2013/rate
      parameters: {nonlinear: null, M: null, x_0: null, x_theta: null, input_ratio: null}
      state: {r_E: null, r_I: null}
      populations:
        E: {size: 100, state: {r: 0 Hz}, equations: tau_E*dr/dt = -r + x_E}
        I: {size: 100, state: {r: 0 Hz}, equations: tau_I*dr/dt = -r + x_I}
      equations: |
        r_E = mean(E.r) # lost units count as 0
        r_I = mean(I.r)
        x_I = J_IE*s_IE - J_II*s_II
        z_E = null
        z_I = null
    parameters:
      J_IE: J
      J_EI: 2*J
      J_II: 2*J
      J_EE: {value: J_EI*J_IE/(1 + J_II) + W_pos, origin: stated}
    stimuli: [{input: stimulus, kind: pulse, start: 500 ms, duration: 100 ms, amplitude: strength}]
    sweep:
      network:
        cases:
          derivative: {parameters: {J: {value: 150, origin: chosen}, W_pos: {value: 0, origin: chosen}, strength: {value: 1500 Hz, origin: chosen}}}
          positive: {parameters: {J: {value: 0, origin: chosen}, W_pos: {value: 1, origin: chosen}, strength: {value: 12 Hz, origin: chosen}}}
      lost:
        cases:
          excitatory: {perturbations: [{silence: {E: share}}]}
          inhibitory: {perturbations: [{silence: {I: share}}]}
      share: [0, 0.05, 0.1, 0.2]
    duration: 4 s
    dt: 0.25 ms
    record:
      rates: {values: [r_E], every: 10 ms}
  spiking:
    model: lim2013/spiking
    stimuli:
      - {input: r_O, kind: pulse, duration: 50 ms, amplitude: 100 Hz}
      - {input: r_O, kind: pulse, start: 700 ms, duration: 100 ms, amplitude: 200 Hz}
    sweep:
      loss:
        cases:
          none: {}
          10% of E: {perturbations: [{silence: {E: 0.1}}]}
          10% of I: {perturbations: [{silence: {I: 0.1}}]}
          10% of E-to-E strength: {perturbations: [{scale: {J_EE: 0.9}}]}
    duration: 2.8 s
    record:
      activity: {values: {r: rate(E)}, every: 20 ms}
analyses:
  memory:
    from: rates
    where: t >= 2 s and (network == derivative or lost == excitatory)
    compute: {tau: "decay_time(r_E, t)"}
  kept:
    from: activity
    compute: {ratio: "mean(r[t > 2.4 s])/mean(r[t > 1.1 s and t <= 1.5 s])"}
checks:
  - claim: Losing excitatory units shortens the memory only in proportion, as Eq. A14 has it (ratio)
    kind: paper
    value: (memory.tau/(1 - share))[network == derivative and lost == excitatory]
    near: 150*75 ms
    within: 3%
  - claim: Losing inhibitory units changes it by less than their share
    kind: paper
    value: (abs(memory.tau/mean(memory.tau[network == derivative and share == 0]) - 1)/share)[network == derivative and lost == inhibitory and share > 0]
    below: 1
  - claim: Under positive feedback the same loss cuts it to (tau_E + tau_EE)/share (ratio)
    kind: control
    value: (memory.tau*share/(tau_E + tau_EE))[network == positive and share > 0]
    near: 1
    within: 5%
  - claim: Without a tenth of either kind, the spiking network keeps the share of its rate that the whole one keeps (ratio)
    kind: paper
    value: kept.ratio[loss == "10% of E" or loss == "10% of I"]/mean(kept.ratio[loss == none])
    near: 1
    within: 0.25
  - claim: Without a tenth of its E-to-E strength alone, it falls silent
    kind: control
    value: mean(activity.r[loss == "10% of E-to-E strength" and t > 2.4 s])
    below: 0.1 Hz
figure:
  columns: 2
  labels: {share: share lost, r_E: mean rate of E}
  panels:
    - {title: Excitatory units lost, from: rates, where: lost == excitatory, x: t, y: r_E, color: share, dash: share, width: 1.2, facet: network, shade: stimuli}
    - {title: Inhibitory units lost, from: rates, where: lost == inhibitory and network == derivative, x: t, y: r_E, color: share, dash: share, width: 1.2, shade: stimuli}
    - {title: The spiking network, from: activity, x: t, y: r, color: loss, y_label: mean rate of E, shade: stimuli}
quick: # a quarter of the neurons, each with as many synapses as before
  runs:
    spiking: {parameters: {N_E: 4000, N_I: 1000, N_O: 5000, p: 0.4}, dt: 0.5 ms}
