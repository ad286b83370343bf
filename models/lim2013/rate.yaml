title: Excitatory and inhibitory rates with negative-derivative feedback
source: Lim and Goldman 2013, Nature Neuroscience 16:1306
# A suffix ij means from population j onto population i.
parameters:
  J_EE: {value: 150, origin: code, doc: strength of excitation onto E}
  J_IE: {value: 150, origin: code, doc: strength of excitation onto I}
  J_EI: {value: 300, origin: code, doc: strength of inhibition onto E}
  J_II: {value: 300, origin: code, doc: strength of inhibition onto I}
  tau_E: {value: 20 ms, origin: stated, doc: time constant of the excitatory rate}
  tau_I: {value: 10 ms, origin: stated, doc: time constant of the inhibitory rate}
  tau_EE: {value: 100 ms, origin: stated, doc: decay of excitation onto E}
  tau_IE: {value: 25 ms, origin: stated, doc: decay of excitation onto I}
  tau_EI: {value: 10 ms, origin: stated, doc: decay of inhibition onto E}
  tau_II: {value: 10 ms, origin: stated, doc: decay of inhibition onto I}
  tau_ext: {value: 100 ms, origin: stated, doc: filter of the stimulus}
  input_ratio: {value: 0, origin: code, doc: the stimulus onto I as a share of that onto E}
  nonlinear: {value: 0, origin: code, min: 0, max: 1, doc: 1 makes the rates saturate}
  M: {value: 100 Hz, origin: stated, doc: greatest rate when they do}
  x_0: {value: 30 Hz, origin: stated, doc: input above threshold that gives half of M}
  x_theta: {value: 10 Hz, origin: stated, doc: threshold of the input}
inputs: {stimulus: Hz}
state: {r_E: 0 Hz, r_I: 0 Hz, s_EE: 0 Hz, s_IE: 0 Hz, s_EI: 0 Hz, s_II: 0 Hz, drive: 0 Hz}
equations: |
  x_E = J_EE*s_EE - J_EI*s_EI + drive
  x_I = J_IE*s_IE - J_II*s_II + input_ratio*drive
  z_E = max(x_E - x_theta, 0 Hz)
  z_I = max(x_I - x_theta, 0 Hz)
  tau_E*dr_E/dt = -r_E + if(nonlinear, M*z_E^2/(x_0^2 + z_E^2), x_E)
  tau_I*dr_I/dt = -r_I + if(nonlinear, M*z_I^2/(x_0^2 + z_I^2), x_I)
  tau_EE*ds_EE/dt = -s_EE + r_E
  tau_IE*ds_IE/dt = -s_IE + r_E
  tau_EI*ds_EI/dt = -s_EI + r_I
  tau_II*ds_II/dt = -s_II + r_I
  tau_ext*ddrive/dt = -drive + stimulus
method: rk4
dt: 0.1 ms # Euler's method would need less than 0.08 ms
