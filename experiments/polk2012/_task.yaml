# What the spiking experiments share: load the stimulus s1, hold it, and compare it with s2.
# The conductances are those of Machens, Romo and Brody; Eqs. S4, S5, S8 and S9 fail as printed.
model: polk2012/spiking
parameters:
  s1: {value: 4, origin: code, doc: "the stimulus to remember, from 1 to 7"}
  load: {value: 0.5 s, origin: code}
  hold: {value: 3 s, origin: code}
  step: {value: 0.035 nS, origin: stated, doc: conductance for each unit of a stimulus}
stimuli:
  - {input: g_A, kind: pulse, duration: load, amplitude: 2.16 nS + step*s1 - g_E}
  - {input: g_B, kind: pulse, duration: load, amplitude: 2.44 nS - step*s1 - g_E}
sweep:
  correlations:
    cases:
      none: {parameters: {c: 0}}
      local: {}
      global: {parameters: {global: 1}}
duration: load + hold
