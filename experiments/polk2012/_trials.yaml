# The runs behind spiking_diffusion and spiking_decision. Whichever runs second finds its trials in the cache.
extends: _task.yaml
parameters:
  s2: {value: 5, origin: chosen, doc: the second stimulus; A should win if s1 > s2}
  decide: {value: 0.5 s, origin: code}
stimuli:
  - {input: g_A, kind: pulse, start: [0 s, load + hold], duration: [load, decide], amplitude: [2.16 nS + step*s1 - g_E, 1.64 nS - step*s2 - g_E]}
  - {input: g_B, kind: pulse, start: [0 s, load + hold], duration: [load, decide], amplitude: [2.44 nS - step*s1 - g_E, 1.36 nS + step*s2 - g_E]}
trials: 2000 # the supplement has 10,000
duration: load + hold + decide
record:
  rates: {values: {r_A: rate(A), r_B: rate(B)}, every: 10 ms, keep: false}
  memory: {values: {D: rate(A) - rate(B)}, every: 100 ms, start: 100 ms}
runs:
  middle: {}
  larger: # s1 = 4 leaves equal rates, as forgetting does. This one shows that there is a memory.
    parameters: {s1: 6}
    trials: 64
    own_record: true
    record:
      larger_memory: {values: {D: rate(A) - rate(B)}, every: 100 ms, start: 100 ms}
quick: # A short delay leaves few errors, so the two stimuli are closer.
  trials: 48
  parameters: {hold: 1 s, s2: 4.5}
  runs: {larger: {trials: 6}}
