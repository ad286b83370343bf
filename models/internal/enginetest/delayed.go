package enginetest

// Delayed is a small model with each kind of delay. Its parameter v may differ between trials.
const Delayed = `
model:
  parameters: {v: 1}
  state: {x: 1 + sin(t/ms)/4, count: 0}
  equations: 2 ms*dx/dt = mean(E.V(t - 1 ms)) - x(t - v*0.2 ms) - x(t - v*3.1 ms)/4
  events: {cross: {when: x(t - 2 ms) > x, do: count += x(t - v*ms)}}
  populations:
    E:
      size: 21
      constants: {lag: "uniform(0 ms, 2 ms)"}
      inputs: {cue: 1}
      state: {V: "uniform(0, 1) + t/100 ms", g: 0}
      noise: [xi]
      equations: |
        r = tanh(V + cue + near)
        3 ms*dV/dt = 1.2 - V + g + far + x(t - lag)/5 - V(t - lag)/5 + 0.05*sqrt(ms)*xi
        dg/dt = -g/ms
      spike: V > 1 + V(t - 0.6 ms)/10
      reset: V = V(t - 3 ms)/4
      refractory: 1 ms
      hold: [V]
  projections:
    shared: {from: E, to: E, weight: "normal(0, 0.05)", delay: v*1.3 ms, sum: {near: weight*pre.V}}
    apart:
      from: E
      to: E
      connect: {probability: 0.4}
      weight: v*normal(0, 0.1)
      delay: max(0 ms, uniform(-0.3 ms, 2 ms))
      sum: {far: weight*(pre.r - x)*(2 - V)}
      on_spike: g += weight
method: rk4
dt: 0.25 ms
duration: 30 ms
stimuli: [{input: cue, kind: pulse, start: v*4 ms, duration: 5 ms, amplitude: i/20}]
perturbations: [{silence: {E: v/8}, start: 25 ms}, {clamp: {x: sin(t/ms)}, start: 10 ms, stop: v*12 ms}]
record:
  spikes: {spikes: E, values: {before: V(t - 1 ms)}}
  units: {values: [V, far, near, count, {earlier: r(t - 0.9 ms)}], every: 1 ms}
  synapses: {synapses: shared}`
