# The network of benchmarks/cuba with conductances, in units of the leak.
extends: benchmarks/cuba
title: COBA, a sparse network with conductance-based synapses
source: Brette et al. 2007, J Comput Neurosci 23:349, benchmark 1
description: >
  A constant drive stands in for the paper's opening burst of input. The bounds enclose five runs of the same
  network in Brian2 2.8.
model:
  parameters:
    E_L: {value: -60 mV, origin: stated, doc: resting potential}
    E_i: {value: -80 mV, origin: stated, doc: reversal of inhibition; that of excitation is 0}
    drive: {value: 20 mV, origin: chosen, doc: constant input}
    w_e: {value: 0.6, origin: derived, doc: 6 nS over the leak of 10 nS}
    w_i: {value: 6.7, origin: derived, doc: 67 nS over the leak}
  populations:
    E: &cells
      state: {g_e: 0, g_i: 0}
      equations: tau_m*dV/dt = E_L - V + drive - g_e*V + g_i*(E_i - V)
    I: *cells
  method: euler
checks: # see references/benchmarks_networks.py
  - claim: The mean rate is that of Brian2
    kind: reference
    value: mean(activity.r[t > 0.2 s])
    between: [17 Hz, 26 Hz]
  - claim: Intervals are as irregular as in Brian2 (mean CV)
    kind: reference
    value: mean(cells.cv)
    between: [1.55, 2]
