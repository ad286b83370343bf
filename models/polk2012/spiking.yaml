title: Two populations of integrate-and-fire neurons that inhibit each other, with correlated noise
source: Polk, Litwin-Kumar and Doiron 2012, PNAS 109:6295, Eqs. S1-S3; "code" is that of Machens, Romo and Brody 2005
description: The tuning is fine. 1% of w, or one step of t_ref, moves a stored rate by 10 Hz or more.
parameters:
  N: {value: 500, origin: stated, doc: neurons in each population}
  C: {value: 0.2 nF, origin: stated, doc: capacitance}
  g_L: {value: 10 nS, origin: code, doc: leak}
  V_L: {value: -60 mV, origin: code, doc: reversal of the leak}
  V_E: {value: -5 mV, origin: stated, doc: reversal of excitation}
  V_I: {value: -75 mV, origin: stated, doc: reversal of inhibition}
  V_th: {value: -55 mV, origin: stated, doc: threshold}
  V_re: {value: -61 mV, origin: stated, doc: reset}
  t_ref: {value: 2 ms, origin: code, doc: refractory period}
  g_E: {value: 2 nS, origin: stated, doc: excitation while a memory is held; the inputs add to it}
  w: {value: 1.16 nS, origin: code, doc: "inhibition by a whole population; the text has 0.00116, with no unit and no 1/N"}
  tau_syn: {value: 80 ms, origin: stated, doc: decay of a synapse}
  s_max: {value: 7, origin: stated, doc: where a synapse saturates}
  sigma: {value: 0.12/sqrt(10)*nA*ms^0.5, origin: code, doc: "strength of the noise; the text has these digits, in mV"}
  c: {value: 0.05, origin: stated, min: 0, max: 1, doc: share of a neuron's noise that is common to its population}
  global: {value: 0, origin: stated, min: 0, max: 1, doc: 1 gives both populations the same common noise}
inputs: {g_A: nS, g_B: nS}
noise: [xi_A, xi_B]
populations:
  A:
    size: N
    state: {V: V_L, S: 0}
    noise: [xi]
    equations: |
      C*dV/dt = (g_E + g_A)*(V_E - V) + g_L*(V_L - V) + w*mean(B.S)*(V_I - V) + sigma*(sqrt(c)*xi_A + sqrt(1 - c)*xi)
      tau_syn*dS/dt = -S
    spike: V >= V_th
    reset: |
      V = V_re
      S += 1 - S/s_max
    refractory: t_ref
    hold: [V]
  B:
    size: N
    state: {V: V_L, S: 0}
    noise: [xi]
    equations: |
      C*dV/dt = (g_E + g_B)*(V_E - V) + g_L*(V_L - V) + w*mean(A.S)*(V_I - V) + sigma*(sqrt(c)*common + sqrt(1 - c)*xi)
      common = global*xi_A + sqrt(1 - global^2)*xi_B
      tau_syn*dS/dt = -S
    spike: V >= V_th
    reset: |
      V = V_re
      S += 1 - S/s_max
    refractory: t_ref
    hold: [V]
method: euler
dt: 0.1 ms
