package enginetest

// Eventful is a small model with functions, events, drawn resets and trains. Its parameter v may differ between trials.
const Eventful = `
model:
  parameters: {v: 1}
  state: {drive: 1, bursts: 0}
  equations: gate(x, half) = sigmoid((x - half)/0.2)
  events:
    switch: {every: v*3.1 ms, do: "drive = normal(1.5, 1, 0.5, 3)"}
    burst: {when: mean(E.V) > 0.5, do: "bursts += 1 + bernoulli(gate(drive, 1.5))"}
  populations:
    E:
      size: 21
      state: {V: "uniform(0, 1)", gain: 1, next: 1 ms, kicks: 0}
      equations: 4 ms*dV/dt = gain*drive - V + J
      spike: V > 1
      reset: V = uniform(0, 0.3*v)
      refractory: 1 ms
      hold: [V]
      events:
        kick: {when: t >= next, do: "V += normal(0, 0.1)\nnext = t + dt + exponential(3 ms)\nkicks += 1"}
        scale: {every: (5 + i/3)*ms, do: "gain *= 1 + uniform(-0.1, 0.1) + (V - mean(V))/10 - J"}
        high: {when: V > 0.6, do: kicks += 0.5}
    T: {size: 5, state: {u: 1}, spikes: {count: poisson(6*v), at: "uniform(0 ms, 40 ms)"}, reset: "u = gamma(2, u/2)"}
  projections:
    sparse: {from: T, to: E, connect: {probability: 0.5}, on_spike: V += 0.1*pre.u}
    dense: {from: E, to: E, weight: "normal(0, 0.02)", sum: {J: weight*pre.V}}
method: rk2
dt: 0.25 ms
duration: 40 ms
until: bursts > 9
record:
  spikes: {spikes: E, values: [V, gain, kicks, drive]}
  trains: {spikes: T, values: [u]}
  end: {values: [bursts], at: [end]}`
