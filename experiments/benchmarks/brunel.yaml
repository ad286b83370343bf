# 12,500 neurons with 15.6 million synapses, in the asynchronous irregular state.
title: Brunel's sparse network, dominated by inhibition
source: Brunel 2000, J Comput Neurosci 8:183, model A with g = 5 and twice the threshold input
description: >
  Strong inhibition and a strong external drive make 12,500 neurons fire irregularly.
  The bounds enclose two runs of the same network in Brian2 2.8.
model:
  parameters:
    tau: {value: 20 ms, origin: stated, doc: membrane time constant}
    V_th: {value: 20 mV, origin: stated, doc: threshold above rest}
    V_reset: {value: 10 mV, origin: stated, doc: potential after a spike}
    J: {value: 0.1 mV, origin: stated, doc: jump of an excitatory spike}
    g: {value: 5, origin: stated, doc: inhibition relative to excitation}
    eta: {value: 2, origin: stated, doc: external input relative to that which reaches threshold}
    D: {value: 1.5 ms, origin: stated, doc: delay}
  populations:
    E: &cells
      size: 10000
      state: {V: 0 mV}
      equations: tau*dV/dt = -V
      spike: V > V_th
      reset: V = V_reset
      refractory: 2 ms
      hold: [V]
    I: {<<: *cells, size: 2500}
  projections:
    excitation: {from: E, to: [E, I], connect: {in_degree: 1000}, weight: J, delay: D, on_spike: V += weight}
    inhibition: {from: I, to: [E, I], connect: {in_degree: 250}, weight: -g*J, delay: D, on_spike: V += weight}
    external: {from: {poisson: eta*V_th/(J*tau)}, to: [E, I], weight: J, on_spike: V += weight}
  method: exponential_euler
  dt: 0.1 ms
duration: 2 s
record:
  E_spikes: {spikes: E}
  I_spikes: {spikes: I}
  activity:
    every: 1 ms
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
    between: [35 Hz, 39.5 Hz]
  - claim: Intervals are as irregular as in Brian2 (mean CV)
    kind: reference
    value: mean(cells.cv)
    between: [0.36, 0.45]
figure:
  panels:
    - {title: 50 excitatory cells, from: E_spikes, where: unit < 50 and t > 0.5 s and t < 1 s, kind: raster, y_label: cell}
    - {title: Rate of all cells, from: activity, where: t > 0.5 s and t < 1 s, x: t, y: r, y_label: rate}
    - {title: Irregularity, from: cells, kind: histogram, x: cv, x_label: CV of intervals, y_label: cells}
