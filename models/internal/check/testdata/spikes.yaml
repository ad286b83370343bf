model:
  parameters: {tau: 20 ms, rate: 1 kHz}
  populations:
    E:
      size: 100
      state: {V: 0 mV, trace: 0}
      noise: [xi]
      equations: |
        tau*dV/dt = -V + 1 mV*sqrt(tau)*xi
        tau*dtrace/dt = -trace
      spike: V > 20 mV
      reset: |
        V = 0 mV
        trace += 1
      refractory: 2 ms
      hold: [V]
  projections:
    outside: {from: {poisson: rate}, to: E, weight: 1 mV, on_spike: V += weight}
    fixed: {from: E, to: E, connect: {in_degree: 10}, weight: -1 mV, delay: 1 ms, on_spike: V += weight}
    learning:
      from: E
      to: E
      connect: {probability: 0.1, self: false}
      weight: 0.5 mV
      on_spike: |
        V += weight
        weight -= 0.01 mV*trace
      on_post: weight += 0.01 mV*pre.trace
  method: euler
  dt: 0.1 ms
duration: 100 ms
record:
  raster: {spikes: E}
  weights: {synapses: learning}
