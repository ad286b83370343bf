# 4,000 integrate-and-fire neurons with current-based synapses, the usual first
# test of a simulator. benchmarks/coba and cobahh extend this file.
title: CUBA, a sparse network with current-based synapses
source: Brette et al. 2007, J Comput Neurosci 23:349, benchmark 2
description: >
  Rest lies above threshold, so every neuron fires by itself, and inhibition makes the firing slow and irregular.
  The bounds enclose five runs of the same network in Brian2 2.8.
model:
  parameters:
    tau_m: {value: 20 ms, origin: stated, doc: membrane time constant}
    tau_e: {value: 5 ms, origin: stated, doc: decay of excitation}
    tau_i: {value: 10 ms, origin: stated, doc: decay of inhibition}
    E_L: {value: -49 mV, origin: stated, doc: resting potential}
    V_th: {value: -50 mV, origin: stated, doc: threshold}
    V_reset: {value: -60 mV, origin: stated, doc: potential after a spike}
    w_e: {value: 1.62 mV, origin: derived, doc: 0.27 nS times 60 mV over the leak of 10 nS}
    w_i: {value: -9 mV, origin: derived, doc: 4.5 nS times -20 mV over the leak}
    p: {value: 0.02, origin: stated, doc: probability of a connection}
  populations:
    E: &cells
      size: 3200
      state: {V: "uniform(V_reset, V_th)", g_e: 0 mV, g_i: 0 mV}
      equations: |
        tau_m*dV/dt = E_L - V + g_e + g_i
        tau_e*dg_e/dt = -g_e
        tau_i*dg_i/dt = -g_i
      spike: V > V_th
      reset: V = V_reset
      refractory: 5 ms
      hold: [V]
    I: {<<: *cells, size: 800}
  projections:
    excitation: {from: E, to: [E, I], connect: {probability: p}, weight: w_e, on_spike: g_e += weight}
    inhibition: {from: I, to: [E, I], connect: {probability: p}, weight: w_i, on_spike: g_i += weight}
  method: exponential_euler
  dt: 0.1 ms
duration: 2 s
record:
  E_spikes: {spikes: E}
  I_spikes: {spikes: I}
  activity:
    every: 10 ms
    values: {r: (rate(E)*E.N + rate(I)*I.N)/(E.N + I.N)}
analyses:
  cells: # those with five spikes or more after the first 0.2 s
    stack: [E_spikes, I_spikes]
    where: t > 0.2 s
    by: [table, unit]
    compute:
      spikes: count(t)
      cv: sqrt(var(diff(t))*(spikes - 2)/(spikes - 1))/mean(diff(t))
    having: spikes >= 5
checks: # see references/benchmarks_networks.py
  - claim: The mean rate is that of Brian2
    kind: reference
    value: mean(activity.r[t > 0.2 s])
    between: [4.8 Hz, 6.4 Hz]
  - claim: Intervals are as irregular as in Brian2 (mean CV)
    kind: reference
    value: mean(cells.cv)
    between: [0.55, 0.7]
figure:
  panels:
    - {title: 200 excitatory cells, from: E_spikes, where: unit < 200, kind: raster, y_label: cell}
    - {title: Rate of all cells, from: activity, where: t > 0.2 s, x: t, y: r, y_label: rate}
    - {title: Irregularity, from: cells, kind: histogram, x: cv, x_label: CV of intervals, y_label: cells}
