# The cortical microcircuit of Potjans and Diesmann 2014, with constant background input: 77,169 neurons, 299 million synapses.
# The original draws a fixed number of synapses with repeats; -log(1 - p) gives as many without. It draws a short delay again, where this clips it.
title: A square millimetre of cortex
source: Potjans and Diesmann 2014, Cereb Cortex 24:785
description: >
  Eight populations in four layers; each synapse has its own weight and delay. It needs 3.8 GB. The quick form has a tenth of the
  neurons, and synapses ten times as strong: that keeps the mean input, but not its variance, and so not the rates.
model:
  parameters:
    J: {value: 87.81 pA, origin: stated, doc: the mean excitatory weight}
    g: {value: -4, origin: stated, doc: an inhibitory weight over that}
    background: {value: 8 Hz, origin: stated, doc: the rate of each of a neuron's K outside synapses}
    tau_syn: {value: 0.5 ms, origin: stated}
    scale: {value: 1, origin: chosen, doc: the share of the neurons that is simulated}
  populations:
    L23E: &cells
      size: round(20683*scale)
      constants: {K: 1600}
      state: {V: "normal(-68.28 mV, 5.36 mV)", I: 0 pA}
      equations: |
        dV/dt = (-65 mV - V)/10 ms + (I + K*background*J*tau_syn)/250 pF
        tau_syn*dI/dt = -I
      spike: V >= -50 mV
      reset: V = -65 mV
      refractory: 2 ms
      hold: [V]
    L23I: {<<: *cells, size: round(5834*scale), constants: {K: 1500}, state: {V: "normal(-63.16 mV, 4.57 mV)", I: 0 pA}}
    L4E: {<<: *cells, size: round(21915*scale), constants: {K: 2100}, state: {V: "normal(-63.33 mV, 4.74 mV)", I: 0 pA}}
    L4I: {<<: *cells, size: round(5479*scale), constants: {K: 1900}, state: {V: "normal(-63.45 mV, 4.94 mV)", I: 0 pA}}
    L5E: {<<: *cells, size: round(4850*scale), constants: {K: 2000}, state: {V: "normal(-63.11 mV, 4.94 mV)", I: 0 pA}}
    L5I: {<<: *cells, size: round(1065*scale), constants: {K: 1900}, state: {V: "normal(-61.66 mV, 4.55 mV)", I: 0 pA}}
    L6E: {<<: *cells, size: round(14395*scale), constants: {K: 2900}, state: {V: "normal(-66.72 mV, 5.46 mV)", I: 0 pA}}
    L6I: {<<: *cells, size: round(2948*scale), constants: {K: 2100}, state: {V: "normal(-61.43 mV, 4.48 mV)", I: 0 pA}}
  projections:
    L23E_L23E: &excitatory
      from: L23E
      to: L23E
      connect: {probability: -log(1 - 0.1009)}
      weight: J/scale*normal(1, 0.1)
      delay: max(1.5 ms*normal(1, 0.5), 0.1 ms)
      on_spike: I += weight
    L23E_L23I: {<<: *excitatory, from: L23E, to: L23I, connect: {probability: -log(1 - 0.1346)}}
    L23E_L4E: {<<: *excitatory, from: L23E, to: L4E, connect: {probability: -log(1 - 0.0077)}}
    L23E_L4I: {<<: *excitatory, from: L23E, to: L4I, connect: {probability: -log(1 - 0.0691)}}
    L23E_L5E: {<<: *excitatory, from: L23E, to: L5E, connect: {probability: -log(1 - 0.1004)}}
    L23E_L5I: {<<: *excitatory, from: L23E, to: L5I, connect: {probability: -log(1 - 0.0548)}}
    L23E_L6E: {<<: *excitatory, from: L23E, to: L6E, connect: {probability: -log(1 - 0.0156)}}
    L23E_L6I: {<<: *excitatory, from: L23E, to: L6I, connect: {probability: -log(1 - 0.0364)}}
    L23I_L23E: &inhibitory
      from: L23I
      to: L23E
      connect: {probability: -log(1 - 0.1689)}
      weight: g*J/scale*normal(1, 0.1)
      delay: max(0.75 ms*normal(1, 0.5), 0.1 ms)
      on_spike: I += weight
    L23I_L23I: {<<: *inhibitory, from: L23I, to: L23I, connect: {probability: -log(1 - 0.1371)}}
    L23I_L4E: {<<: *inhibitory, from: L23I, to: L4E, connect: {probability: -log(1 - 0.0059)}}
    L23I_L4I: {<<: *inhibitory, from: L23I, to: L4I, connect: {probability: -log(1 - 0.0029)}}
    L23I_L5E: {<<: *inhibitory, from: L23I, to: L5E, connect: {probability: -log(1 - 0.0622)}}
    L23I_L5I: {<<: *inhibitory, from: L23I, to: L5I, connect: {probability: -log(1 - 0.0269)}}
    L23I_L6E: {<<: *inhibitory, from: L23I, to: L6E, connect: {probability: -log(1 - 0.0066)}}
    L23I_L6I: {<<: *inhibitory, from: L23I, to: L6I, connect: {probability: -log(1 - 0.001)}}
    L4E_L23E: {<<: *excitatory, from: L4E, to: L23E, connect: {probability: -log(1 - 0.0437)}, weight: "2*J/scale*normal(1, 0.1)"}
    L4E_L23I: {<<: *excitatory, from: L4E, to: L23I, connect: {probability: -log(1 - 0.0316)}}
    L4E_L4E: {<<: *excitatory, from: L4E, to: L4E, connect: {probability: -log(1 - 0.0497)}}
    L4E_L4I: {<<: *excitatory, from: L4E, to: L4I, connect: {probability: -log(1 - 0.0794)}}
    L4E_L5E: {<<: *excitatory, from: L4E, to: L5E, connect: {probability: -log(1 - 0.0505)}}
    L4E_L5I: {<<: *excitatory, from: L4E, to: L5I, connect: {probability: -log(1 - 0.0257)}}
    L4E_L6E: {<<: *excitatory, from: L4E, to: L6E, connect: {probability: -log(1 - 0.0211)}}
    L4E_L6I: {<<: *excitatory, from: L4E, to: L6I, connect: {probability: -log(1 - 0.0034)}}
    L4I_L23E: {<<: *inhibitory, from: L4I, to: L23E, connect: {probability: -log(1 - 0.0818)}}
    L4I_L23I: {<<: *inhibitory, from: L4I, to: L23I, connect: {probability: -log(1 - 0.0515)}}
    L4I_L4E: {<<: *inhibitory, from: L4I, to: L4E, connect: {probability: -log(1 - 0.135)}}
    L4I_L4I: {<<: *inhibitory, from: L4I, to: L4I, connect: {probability: -log(1 - 0.1597)}}
    L4I_L5E: {<<: *inhibitory, from: L4I, to: L5E, connect: {probability: -log(1 - 0.0057)}}
    L4I_L5I: {<<: *inhibitory, from: L4I, to: L5I, connect: {probability: -log(1 - 0.0022)}}
    L4I_L6E: {<<: *inhibitory, from: L4I, to: L6E, connect: {probability: -log(1 - 0.0166)}}
    L4I_L6I: {<<: *inhibitory, from: L4I, to: L6I, connect: {probability: -log(1 - 0.0005)}}
    L5E_L23E: {<<: *excitatory, from: L5E, to: L23E, connect: {probability: -log(1 - 0.0323)}}
    L5E_L23I: {<<: *excitatory, from: L5E, to: L23I, connect: {probability: -log(1 - 0.0755)}}
    L5E_L4E: {<<: *excitatory, from: L5E, to: L4E, connect: {probability: -log(1 - 0.0067)}}
    L5E_L4I: {<<: *excitatory, from: L5E, to: L4I, connect: {probability: -log(1 - 0.0033)}}
    L5E_L5E: {<<: *excitatory, from: L5E, to: L5E, connect: {probability: -log(1 - 0.0831)}}
    L5E_L5I: {<<: *excitatory, from: L5E, to: L5I, connect: {probability: -log(1 - 0.06)}}
    L5E_L6E: {<<: *excitatory, from: L5E, to: L6E, connect: {probability: -log(1 - 0.0572)}}
    L5E_L6I: {<<: *excitatory, from: L5E, to: L6I, connect: {probability: -log(1 - 0.0277)}}
    L5I_L4E: {<<: *inhibitory, from: L5I, to: L4E, connect: {probability: -log(1 - 0.0003)}}
    L5I_L5E: {<<: *inhibitory, from: L5I, to: L5E, connect: {probability: -log(1 - 0.3726)}}
    L5I_L5I: {<<: *inhibitory, from: L5I, to: L5I, connect: {probability: -log(1 - 0.3158)}}
    L5I_L6E: {<<: *inhibitory, from: L5I, to: L6E, connect: {probability: -log(1 - 0.0197)}}
    L5I_L6I: {<<: *inhibitory, from: L5I, to: L6I, connect: {probability: -log(1 - 0.008)}}
    L6E_L23E: {<<: *excitatory, from: L6E, to: L23E, connect: {probability: -log(1 - 0.0076)}}
    L6E_L23I: {<<: *excitatory, from: L6E, to: L23I, connect: {probability: -log(1 - 0.0042)}}
    L6E_L4E: {<<: *excitatory, from: L6E, to: L4E, connect: {probability: -log(1 - 0.0453)}}
    L6E_L4I: {<<: *excitatory, from: L6E, to: L4I, connect: {probability: -log(1 - 0.1057)}}
    L6E_L5E: {<<: *excitatory, from: L6E, to: L5E, connect: {probability: -log(1 - 0.0204)}}
    L6E_L5I: {<<: *excitatory, from: L6E, to: L5I, connect: {probability: -log(1 - 0.0086)}}
    L6E_L6E: {<<: *excitatory, from: L6E, to: L6E, connect: {probability: -log(1 - 0.0396)}}
    L6E_L6I: {<<: *excitatory, from: L6E, to: L6I, connect: {probability: -log(1 - 0.0658)}}
    L6I_L6E: {<<: *inhibitory, from: L6I, to: L6E, connect: {probability: -log(1 - 0.2252)}}
    L6I_L6I: {<<: *inhibitory, from: L6I, to: L6I, connect: {probability: -log(1 - 0.1443)}}
  method: rk2
  dt: 0.1 ms
duration: 1.5 s
record:
  rates: # over the last second
    at: [end]
    every: 1 s
    values: {r_L23E: rate(L23E), r_L23I: rate(L23I), r_L4E: rate(L4E), r_L4I: rate(L4I), r_L5E: rate(L5E), r_L5I: rate(L5I), r_L6E: rate(L6E), r_L6I: rate(L6I)}
  activity:
    every: 3 ms
    start: 0.2 s
    stop: 0.5 s
    values: {r_L23E: rate(L23E), r_L4E: rate(L4E), r_L5E: rate(L5E), r_L6E: rate(L6E)}
checks: # against runner/bench/peers/microcircuit.c, whose network has other random numbers
  - {claim: Layer 2/3 fires slowly, kind: reference, value: rates.r_L23E, near: 1.05 Hz, within: 15%}
  - {claim: Layer 4 excitatory, kind: reference, value: rates.r_L4E, near: 4.25 Hz, within: 5%}
  - {claim: Layer 4 inhibitory, kind: reference, value: rates.r_L4I, near: 5.62 Hz, within: 5%}
  - {claim: Layer 5 excitatory, kind: reference, value: rates.r_L5E, near: 8.11 Hz, within: 12%}
  - {claim: Layer 6 inhibitory, kind: reference, value: rates.r_L6I, near: 7.51 Hz, within: 5%}
figure:
  columns: 2
  labels: {r_L23E: layer 2/3, r_L4E: layer 4, r_L5E: layer 5, r_L6E: layer 6}
  panels:
    - {title: Excitatory populations, from: activity, x: t, y: [r_L23E, r_L4E, r_L5E, r_L6E], x_unit: ms, x_label: time, y_label: rate}
    - title: Mean rates
      kind: bar
      x_label: population
      y_label: rate
      layers:
        - {from: rates, x: '"2/3E"', y: r_L23E, label: excitatory, colors: steelblue}
        - {from: rates, x: '"2/3I"', y: r_L23I, label: inhibitory, colors: chocolate}
        - {from: rates, x: '"4E"', y: r_L4E, label: excitatory, colors: steelblue}
        - {from: rates, x: '"4I"', y: r_L4I, label: inhibitory, colors: chocolate}
        - {from: rates, x: '"5E"', y: r_L5E, label: excitatory, colors: steelblue}
        - {from: rates, x: '"5I"', y: r_L5I, label: inhibitory, colors: chocolate}
        - {from: rates, x: '"6E"', y: r_L6E, label: excitatory, colors: steelblue}
        - {from: rates, x: '"6I"', y: r_L6I, label: inhibitory, colors: chocolate}
quick:
  parameters: {scale: 0.1}
  duration: 0.5 s
  record:
    rates: {every: 0.3 s}
  checks:
    - {claim: Every layer fires, kind: theory, value: "min(rates.r_L23E, rates.r_L4E, rates.r_L5E, rates.r_L6E)", above: 0 Hz}
    - claim: Inhibition holds each below the rate that the weakest background gives alone
      kind: theory
      value: max(rates.r_L23E, rates.r_L4E, rates.r_L5E, rates.r_L6E)
      below: 1 Hz/(0.002 + 0.01*log(22.48/(22.48 - 15))) # it drives V to 22.48 mV above rest, and the threshold is 15 mV above
