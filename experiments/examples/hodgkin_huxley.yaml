# How fast does the squid axon fire under a constant current?
# The equations are the paper's, with rest moved to -65 mV and depolarisation positive.
title: The f-I curve of the Hodgkin-Huxley neuron
source: Hodgkin and Huxley 1952, J Physiol 117:500; the onset of firing is from Rinzel and Miller 1980, Math Biosci 49:27
description: >
  The squid axon under a constant current, which is on from the start. Firing sets in abruptly, at about 50 Hz.
model:
  parameters:
    C: {value: 1 uF/cm^2, origin: stated}
    g_Na: {value: 120 mS/cm^2, origin: stated}
    g_K: {value: 36 mS/cm^2, origin: stated}
    g_L: {value: 0.3 mS/cm^2, origin: stated}
    I: {value: 10 uA/cm^2, origin: chosen}
  populations:
    axon:
      size: 1
      state: {V: -65 mV, m: 0.053, h: 0.596, n: 0.318} # at rest
      equations: |
        C*dV/dt = I + g_Na*m^3*h*(50 mV - V) + g_K*n^4*(-77 mV - V) + g_L*(-54.387 mV - V)
        u = V/mV + 65
        dm/dt = ((1 - m)/exprel((25 - u)/10) - 4*exp(-u/18)*m)/ms
        dh/dt = (0.07*exp(-u/20)*(1 - h) - h/(1 + exp((30 - u)/10)))/ms
        dn/dt = (0.1*(1 - n)/exprel((10 - u)/10) - 0.125*exp(-u/80)*n)/ms
      spike: V > 0 mV
  method: rk4
  dt: 0.01 ms
sweep:
  I: {from: 0 uA/cm^2, to: 20 uA/cm^2, step: 0.1 uA/cm^2}
duration: 1.5 s
record:
  firing: {values: {f: rate(axon)}, at: [end], every: 1 s} # the rate over the last second
  trace: {values: [V], every: "max(0.1 ms, dt)", stop: 50 ms}
runs:
  simulated: {unnamed: true}
  followed: # rest and the cycles, also the unstable ones that no simulation shows
    own_record: true
    sweep: null
    perturbations: null
    duration: 0 s
    record:
      axon_branches: {branches: {vary: {I: [0 uA/cm^2, 180 uA/cm^2]}, cycles: true}, values: {V: mean(axon.V)}}
checks:
  - claim: Repetitive firing begins at 6.27 uA/cm^2
    kind: paper
    value: min(firing.I[f > 0 Hz])
    near: 6.27 uA/cm^2
    within: 0.1 uA/cm^2
  - claim: It begins at about 50 Hz, not at a low rate
    kind: paper
    value: min(firing.f[f > 0 Hz])
    between: [45 Hz, 56 Hz]
  - claim: A weaker current gives no lasting firing
    kind: control
    value: max(firing.f[I < 6 uA/cm^2])
    below: 0.5 Hz
  - claim: The cycles turn back at that current
    kind: paper
    value: min(axon_branches.I[bifurcation == "fold"])
    near: 6.27 uA/cm^2
    within: 0.02 uA/cm^2
  - claim: Rest stays stable beside them, up to a Hopf point at 9.78 uA/cm^2
    kind: paper
    value: min(axon_branches.I[bifurcation == "hopf"])
    near: 9.78 uA/cm^2
    within: 0.01 uA/cm^2
  - claim: The cycles end in a second one at 154.5 uA/cm^2
    kind: paper
    value: max(axon_branches.I[kind == "cycle"])
    near: 154.5 uA/cm^2
    within: 0.1 uA/cm^2
figure:
  labels: {I: current, V: membrane potential}
  panels:
    - {from: trace, where: I == 2 uA/cm^2 or I == 5 uA/cm^2 or I == 10 uA/cm^2, x: t, y: V, color: I, x_unit: ms}
    - {from: firing, kind: scatter, x: I, y: f, y_label: firing rate}
    - title: Rest, and the extremes of the cycles
      from: axon_branches
      x: I
      y_label: membrane potential
      layers:
        - {where: kind == "fixed_point", y: 'V[stability != "saddle"]', colors: black, label: stable}
        - {where: kind == "fixed_point", y: 'V[stability != "stable"]', colors: black, label: unstable, style: dashed}
        - {y: 'V_max[stability != "saddle"]', colors: gray, label: stable cycle}
        - {y: 'V_min[stability != "saddle"]', colors: gray, label: stable cycle}
        - {y: 'V_max[stability != "stable"]', colors: gray, label: unstable cycle, style: dashed}
        - {y: 'V_min[stability != "stable"]', colors: gray, label: unstable cycle, style: dashed}
        - {where: bifurcation == "hopf" or stability == "marginal", kind: scatter, y: V, color: bifurcation, width: 5}
    - title: The rates of the cycles
      from: axon_branches
      where: kind == "cycle" and I < 20 uA/cm^2
      x: I
      y_label: firing rate
      y_unit: Hz
      layers:
        - {y: '1/period[stability != "saddle"]', colors: gray, label: stable}
        - {y: '1/period[stability != "stable"]', colors: gray, label: unstable, style: dashed}
