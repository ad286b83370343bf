title: Two competing sides, each with excitatory and inhibitory rates
source: Lim and Goldman 2013, Nature Neuroscience 16:1306, Eq. 8
description: >
  The stimulus pushes side 1 up and side 2 down from a common rate. J acts within a side and X across. The defaults give
  negative-derivative feedback, with one receptor at each synapse; lim2013/fig6 also builds two positive-feedback circuits.
parameters:
  J_EE: {value: 160, origin: chosen, doc: excitation onto a side's own E}
  X_EE: {value: 10, origin: chosen, doc: excitation onto the other E}
  J_IE: {value: 200, origin: chosen, doc: excitation onto a side's own I}
  X_IE: {value: 50, origin: chosen, doc: excitation onto the other I}
  J_EI: {value: 300, origin: chosen, doc: inhibition onto E}
  J_II: {value: 300, origin: chosen, doc: inhibition onto I}
  r_0: {value: 30 Hz, origin: stated, doc: rate of both E before a stimulus}
  r_I0: {value: (J_IE + X_IE)*r_0/(1 + J_II), origin: derived, doc: rate of both I then}
  tonic: {value: (1 - J_EE - X_EE)*r_0 + J_EI*r_I0, origin: derived, doc: the constant input to E that gives these rates}
  tau_E: {value: 20 ms, origin: stated, doc: time constant of the excitatory rates}
  tau_I: {value: 10 ms, origin: stated, doc: time constant of the inhibitory rates}
  q_EE: {value: 1, origin: stated, min: 0, max: 1, doc: share of NMDA onto E}
  q_IE: {value: 0, origin: stated, min: 0, max: 1, doc: share of NMDA onto I}
  tau_N_EE: {value: 100 ms, origin: stated, doc: decay of NMDA onto E}
  tau_A_EE: {value: 50 ms, origin: stated, doc: decay of AMPA onto E}
  tau_N_IE: {value: 45 ms, origin: stated, doc: decay of NMDA onto I}
  tau_A_IE: {value: 25 ms, origin: stated, doc: decay of AMPA onto I}
  tau_G: {value: 10 ms, origin: stated, doc: decay of inhibition}
  tau_ext: {value: 100 ms, origin: stated, doc: filter of the stimulus}
  m_E: {value: 1, origin: stated, doc: scales every excitatory synapse}
  m_N: {value: 1, origin: stated, doc: scales every NMDA current}
  gain: {value: 1, origin: stated, doc: scales all input to every population}
  gain_E1: {value: 1, origin: stated, doc: scales all input to E1}
  gain_I1: {value: 1, origin: stated, doc: scales all input to I1}
  from_E1: {value: 1, origin: stated, doc: scales the synapses that E1 makes}
  from_I1: {value: 1, origin: stated, doc: scales the synapses that I1 makes}
inputs: {stimulus: Hz}
state: {
  r_E1: r_0, r_I1: r_I0, N_EE1: r_0, A_EE1: r_0, N_IE1: r_0, A_IE1: r_0, G_1: r_I0, drive_1: 0 Hz,
  r_E2: r_0, r_I2: r_I0, N_EE2: r_0, A_EE2: r_0, N_IE2: r_0, A_IE2: r_0, G_2: r_I0, drive_2: 0 Hz}
equations: |
  # A synaptic variable carries the number of the side that it comes from.
  excitation_1 = J_EE*s_EE1 + X_EE*s_EE2
  inhibition_1 = J_EI*from_I1*G_1
  x_E1 = gain*gain_E1*(excitation_1 - inhibition_1 + tonic + drive_1)
  x_I1 = gain*gain_I1*(J_IE*s_IE1 + X_IE*s_IE2 - J_II*from_I1*G_1)
  s_EE1 = m_E*from_E1*(m_N*q_EE*N_EE1 + (1 - q_EE)*A_EE1)
  s_IE1 = m_E*from_E1*(m_N*q_IE*N_IE1 + (1 - q_IE)*A_IE1)
  tau_E*dr_E1/dt = -r_E1 + x_E1
  tau_I*dr_I1/dt = -r_I1 + x_I1
  tau_N_EE*dN_EE1/dt = -N_EE1 + r_E1
  tau_A_EE*dA_EE1/dt = -A_EE1 + r_E1
  tau_N_IE*dN_IE1/dt = -N_IE1 + r_E1
  tau_A_IE*dA_IE1/dt = -A_IE1 + r_E1
  tau_G*dG_1/dt = -G_1 + r_I1
  tau_ext*ddrive_1/dt = -drive_1 + stimulus

  excitation_2 = J_EE*s_EE2 + X_EE*s_EE1
  inhibition_2 = J_EI*G_2
  x_E2 = gain*(excitation_2 - inhibition_2 + tonic + drive_2)
  x_I2 = gain*(J_IE*s_IE2 + X_IE*s_IE1 - J_II*G_2)
  s_EE2 = m_E*(m_N*q_EE*N_EE2 + (1 - q_EE)*A_EE2)
  s_IE2 = m_E*(m_N*q_IE*N_IE2 + (1 - q_IE)*A_IE2)
  tau_E*dr_E2/dt = -r_E2 + x_E2
  tau_I*dr_I2/dt = -r_I2 + x_I2
  tau_N_EE*dN_EE2/dt = -N_EE2 + r_E2
  tau_A_EE*dA_EE2/dt = -A_EE2 + r_E2
  tau_N_IE*dN_IE2/dt = -N_IE2 + r_E2
  tau_A_IE*dA_IE2/dt = -A_IE2 + r_E2
  tau_G*dG_2/dt = -G_2 + r_I2
  tau_ext*ddrive_2/dt = -drive_2 - stimulus
method: rk4
dt: 0.1 ms
