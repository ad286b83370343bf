title: One population with positive and negative-derivative feedback
source: Lim and Goldman 2013, Nature Neuroscience 16:1306, Eq. 1
parameters:
  tau: {value: 0.1 s, origin: chosen, doc: decay without feedback}
  W_pos: {value: 0, origin: chosen, doc: strength of positive feedback; 1 cancels the leak}
  W_der: {value: 0 s, origin: chosen, min: 0 s, doc: strength of negative-derivative feedback}
inputs: {stimulus: Hz}
state: {r: 0 Hz}
equations: |
  (tau + W_der)*dr/dt = -r + W_pos*r + stimulus
method: rk4
dt: 1 ms
