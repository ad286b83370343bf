# The network of benchmarks/coba with the Hodgkin-Huxley neurons of Traub and Miles.
extends: benchmarks/cuba
title: COBAHH, a sparse network of Hodgkin-Huxley neurons
source: Brette et al. 2007, J Comput Neurosci 23:349, benchmark 3
description: >
  Random conductances start the activity, which then sustains itself. The bounds enclose four runs of the same
  network in Brian2 2.8.
model:
  parameters:
    tau_m: null
    V_reset: null
    C: {value: 200 pF, origin: stated, doc: capacitance}
    g_L: {value: 10 nS, origin: stated, doc: leak}
    g_Na: {value: 20 uS, origin: stated, doc: sodium conductance}
    g_K: {value: 6 uS, origin: stated, doc: potassium conductance}
    E_L: {value: -60 mV, origin: stated, doc: reversal of the leak}
    E_Na: {value: 50 mV, origin: stated, doc: reversal of sodium}
    E_K: {value: -90 mV, origin: stated, doc: reversal of potassium}
    E_i: {value: -80 mV, origin: stated, doc: reversal of inhibition; that of excitation is 0}
    V_T: {value: -63 mV, origin: stated, doc: offset of the gates}
    V_th: {value: -20 mV, origin: stated, doc: where a spike is counted}
    w_e: {value: 6 nS, origin: stated, doc: excitatory synapse}
    w_i: {value: 67 nS, origin: stated, doc: inhibitory synapse}
  populations:
    E: &cells
      state:
        V: normal(-65 mV, 5 mV)
        g_e: normal(40 nS, 15 nS)
        g_i: normal(200 nS, 120 nS)
        m: 0
        h: 0
        n: 0
      equations: |
        C*dV/dt = g_L*(E_L - V) - g_e*V + g_i*(E_i - V) + g_Na*m^3*h*(E_Na - V) + g_K*n^4*(E_K - V)
        u = (V - V_T)/mV
        dm/dt = (1.28/exprel((13 - u)/4)*(1 - m) - 1.4/exprel((u - 40)/5)*m)/ms
        dh/dt = (0.128*exp((17 - u)/18)*(1 - h) - 4/(1 + exp((40 - u)/5))*h)/ms
        dn/dt = (0.16/exprel((15 - u)/5)*(1 - n) - 0.5*exp((10 - u)/40)*n)/ms
      reset: null
      hold: null
      refractory: 3 ms
    I: *cells
checks: # see references/benchmarks_networks.py
  - claim: The mean rate is that of Brian2
    kind: reference
    value: mean(activity.r[t > 0.2 s])
    between: [27 Hz, 47 Hz]
  - claim: Intervals are as irregular as in Brian2 (mean CV)
    kind: reference
    value: mean(cells.cv)
    between: [1.9, 2.6]
