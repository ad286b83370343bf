title: 20,000 integrate-and-fire neurons with negative-derivative feedback
source: Lim and Goldman 2013, Nature Neuroscience 16:1306, Methods
description: A strength J is the area under the input that one spike causes. NMDA and AMPA receptors share each synapse.
parameters:
  N_E: {value: 16000, origin: stated, doc: excitatory neurons}
  N_I: {value: 4000, origin: stated, doc: inhibitory neurons}
  N_O: {value: 20000, origin: stated, doc: Poisson sources of the stimulus}
  p: {value: 0.1, origin: stated, min: 0, max: 1, doc: probability of a connection}
  tau_E: {value: 20 ms, origin: stated, doc: membrane time constant of E}
  tau_I: {value: 10 ms, origin: stated, doc: membrane time constant of I}
  V_L: {value: -60 mV, origin: stated, doc: resting potential}
  V_th: {value: -40 mV, origin: stated, doc: threshold}
  V_reset: {value: -52 mV, origin: stated, doc: potential after a spike}
  t_ref: {value: 2 ms, origin: stated, doc: refractory period}
  J_EE: {value: 7.5 mV*ms, origin: derived, doc: excitation onto E; the text gives no unit}
  J_IE: {value: 7.5 mV*ms, origin: derived, doc: excitation onto I}
  J_EI: {value: 20 mV*ms, origin: derived, doc: inhibition onto E}
  J_II: {value: 20 mV*ms, origin: derived, doc: inhibition onto I}
  J_EO: {value: 0.448 mV*ms, origin: derived, doc: the sources onto E}
  q_EE: {value: 0.5, origin: stated, min: 0, max: 1, doc: share of NMDA onto E}
  q_IE: {value: 0.2, origin: stated, min: 0, max: 1, doc: share of NMDA onto I}
  tau_N_EE: {value: 150 ms, origin: stated, doc: decay of NMDA onto E}
  tau_A_EE: {value: 50 ms, origin: stated, doc: decay of AMPA onto E; the supplement has 100 ms}
  tau_N_IE: {value: 45 ms, origin: stated, doc: decay of NMDA onto I}
  tau_A_IE: {value: 20 ms, origin: stated, doc: decay of AMPA onto I}
  tau_G: {value: 5 ms, origin: code, doc: decay of GABA; the text has 10 ms}
  tau_O: {value: 100 ms, origin: stated, doc: decay of the input from the sources}
inputs: {r_O: Hz}
populations:
  O: {size: N_O, poisson: r_O}
  E:
    size: N_E
    state: {V: V_L, I_N: 0 mV, I_A: 0 mV, I_G: 0 mV, I_O: 0 mV}
    equations: |
      tau_E*dV/dt = V_L - V + I_N + I_A - I_G + I_O
      tau_N_EE*dI_N/dt = -I_N
      tau_A_EE*dI_A/dt = -I_A
      tau_G*dI_G/dt = -I_G
      tau_O*dI_O/dt = -I_O
    spike: V >= V_th
    reset: V = V_reset
    refractory: t_ref
    hold: [V]
  I:
    size: N_I
    state: {V: V_L, I_N: 0 mV, I_A: 0 mV, I_G: 0 mV}
    equations: |
      tau_I*dV/dt = V_L - V + I_N + I_A - I_G
      tau_N_IE*dI_N/dt = -I_N
      tau_A_IE*dI_A/dt = -I_A
      tau_G*dI_G/dt = -I_G
    spike: V >= V_th
    reset: V = V_reset
    refractory: t_ref
    hold: [V]
projections:
  EE:
    from: E
    to: E
    connect: {probability: p, self: false}
    weight: J_EE
    on_spike: |
      I_N += weight*q_EE/tau_N_EE
      I_A += weight*(1 - q_EE)/tau_A_EE
  IE:
    from: E
    to: I
    connect: {probability: p}
    weight: J_IE
    on_spike: |
      I_N += weight*q_IE/tau_N_IE
      I_A += weight*(1 - q_IE)/tau_A_IE
  EI: {from: I, to: E, connect: {probability: p}, weight: J_EI, on_spike: I_G += weight/tau_G}
  II: {from: I, to: I, connect: {probability: p, self: false}, weight: J_II, on_spike: I_G += weight/tau_G}
  EO: {from: O, to: E, connect: {probability: p}, weight: J_EO, on_spike: I_O += weight/tau_O}
method: rk2
dt: 0.1 ms
