title: The rate network with NMDA and AMPA receptors at every excitatory synapse
source: Lim and Goldman 2013, Nature Neuroscience 16:1306, Eq. 7
extends: lim2013/rate
parameters:
  tau_EE: null
  tau_IE: null
  q_EE: {value: 0.5, origin: stated, min: 0, max: 1, doc: share of NMDA onto E}
  q_IE: {value: 0.2, origin: stated, min: 0, max: 1, doc: share of NMDA onto I}
  tau_N_EE: {value: 150 ms, origin: stated, doc: decay of NMDA onto E}
  tau_A_EE: {value: 50 ms, origin: stated, doc: decay of AMPA onto E}
  tau_N_IE: {value: 45 ms, origin: stated, doc: decay of NMDA onto I}
  tau_A_IE: {value: 20 ms, origin: stated, doc: decay of AMPA onto I}
  m_E: {value: 1, origin: stated, doc: scales every excitatory synapse}
  m_N: {value: 1, origin: stated, doc: scales every NMDA current}
  gain: {value: 1, origin: stated, doc: scales all input to both populations}
state: {s_EE: null, s_IE: null, N_EE: 0 Hz, A_EE: 0 Hz, N_IE: 0 Hz, A_IE: 0 Hz}
equations: |
  x_E = gain*(J_EE*s_EE - J_EI*s_EI + drive)
  x_I = gain*(J_IE*s_IE - J_II*s_II + input_ratio*drive)
  s_EE = m_E*(m_N*q_EE*N_EE + (1 - q_EE)*A_EE)
  s_IE = m_E*(m_N*q_IE*N_IE + (1 - q_IE)*A_IE)
  tau_N_EE*dN_EE/dt = -N_EE + r_E
  tau_A_EE*dA_EE/dt = -A_EE + r_E
  tau_N_IE*dN_IE/dt = -N_IE + r_E
  tau_A_IE*dA_IE/dt = -A_IE + r_E
