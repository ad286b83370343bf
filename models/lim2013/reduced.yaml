title: One population whose excitation and inhibition are equally strong, but not equally fast
source: Lim and Goldman 2013, Nature Neuroscience 16:1306, Eq. A1
parameters:
  J: {value: 150, origin: chosen, doc: strength of excitation and of inhibition}
  tau: {value: 20 ms, origin: chosen, doc: time constant of the rate}
  tau_E: {value: 100 ms, origin: chosen, doc: decay of excitation}
  tau_I: {value: 10 ms, origin: chosen, doc: decay of inhibition}
  gain: {value: 1, origin: chosen, doc: scales all input}
  m_E: {value: 1, origin: chosen, doc: scales excitation}
  m_I: {value: 1, origin: chosen, doc: scales inhibition}
inputs: {stimulus: Hz}
state: {r: 0 Hz, s_E: 0 Hz, s_I: 0 Hz}
equations: |
  feedback = J*(m_E*s_E - m_I*s_I)
  tau*dr/dt = -r + gain*(feedback + stimulus)
  tau_E*ds_E/dt = -s_E + r
  tau_I*ds_I/dt = -s_I + r
method: rk4
dt: 0.1 ms
