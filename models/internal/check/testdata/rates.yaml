model:
  parameters: {tau: 10 ms, gain: 2}
  inputs: {cue: 1}
  populations:
    E:
      size: 8
      state: {r: 0}
      equations: tau*dr/dt = -r + tanh(J - mean(E.r) + cue)
  projections:
    ring: {from: E, to: E, weight: gain*cos(distance), sum: {J: weight*pre.r}}
  method: rk2
  dt: 1 ms
stimuli:
  - {input: cue, kind: pulse, start: 5 ms, duration: 10 ms, amplitude: 1}
duration: 50 ms
record:
  rates: {values: [r], every: 10 ms}
  slow: {modes: {count: 1}}
