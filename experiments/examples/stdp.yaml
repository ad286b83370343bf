# A thousand synapses compete for one neuron. Those that fire just before it grow,
# those that fire just after it shrink, and the weights split into two groups.
title: Competition through spike-timing-dependent plasticity
source: Song, Miller and Abbott 2000, Nat Neurosci 3:919, Fig. 2
description: >
  A thousand plastic synapses drive one neuron. Their weights split into a strong and a weak group, and faster inputs leave fewer strong.
model:
  parameters:
    r_in: {value: 10 Hz, origin: stated, doc: rate of each excitatory input}
    g_max: {value: 0.015, origin: stated, doc: greatest weight in units of the leak}
    A_plus: {value: 0.005, origin: stated, doc: growth by one pairing as a share of g_max}
    A_minus: {value: 1.05*A_plus, origin: stated}
    tau: {value: 20 ms, origin: stated, doc: width of both windows}
  populations:
    inputs:
      size: 1000
      poisson: r_in
      state: {P: 0} # the trace of an input's spikes
      equations: tau*dP/dt = -P
      reset: P += A_plus
    cell:
      size: 1
      state: {V: -70 mV, g_e: 0, g_i: 0, M: 0}
      equations: |
        20 ms*dV/dt = -70 mV - V - g_e*V + g_i*(-70 mV - V)
        dg_e/dt = -g_e/5 ms
        dg_i/dt = -g_i/5 ms
        tau*dM/dt = -M
      spike: V > -54 mV
      reset: |
        V = -60 mV
        M -= A_minus
  projections:
    learning:
      from: inputs
      to: cell
      weight: uniform(0, g_max)
      on_spike: |
        g_e += weight
        weight = max(weight + M*g_max, 0)
      on_post: weight = min(weight + pre.P*g_max, g_max)
    inhibition: {from: {poisson: 200*10 Hz}, to: cell, weight: 0.05, on_spike: g_i += weight}
  method: euler
  dt: 0.1 ms
sweep:
  r_in: [10 Hz, 40 Hz]
duration: 1000 s
record:
  weights: {synapses: learning, at: [0 s, end]}
  output: {values: {r: rate(cell)}, every: 10 s, start: 10 s}
analyses:
  shares:
    from: weights
    by: {learnt: t > 0 s}
    compute:
      strong: mean(weight > 0.8*g_max)
      middling: mean(weight > 0.2*g_max and weight < 0.8*g_max)
checks:
  - &even
    claim: At first the weights are spread evenly
    kind: control
    value: shares.middling[not learnt]
    near: 0.6
    within: 0.06 # four standard errors
  - &split
    claim: Learning pushes most of them to the bounds
    kind: paper
    value: shares.middling[learnt]
    below: 0.3
  - claim: With inputs at 10 Hz, roughly half are strong
    kind: paper
    value: shares.strong[learnt and r_in == 10 Hz]
    between: [0.3, 0.6]
  - &few
    claim: With inputs at 40 Hz, about a tenth are
    kind: paper
    value: shares.strong[learnt and r_in == 40 Hz]
    between: [0.05, 0.15]
figure:
  labels: {r_in: input rate}
  columns: 3
  panels:
    - {from: weights, where: t > 0 s, kind: histogram, x: weight/g_max, facet: r_in, bins: 20, x_label: weight over g_max, y_label: synapses}
    - {from: output, x: t, y: r, color: r_in, y_log: true, y_label: output rate}
quick: # faster inputs learn sooner
  sweep: {r_in: [40 Hz]}
  duration: 300 s
  checks: [*even, *split, *few]
