# A cue makes 800 cells fire, which facilitates the synapses between them. The firing stops, and the memory stays in the synapses:
# a weak signal to all cells brings back that one assembly. With short facilitation, it brings back nothing.
title: Working memory in facilitated synapses
source: Mongillo, Barak and Tsodyks 2008, Science 319:1543, after Fig. 2A
description: >
  10,000 neurons hold an item without firing for it. Each of 12.8 million synapses has its own U, its own calcium u and its own resources x.
model:
  parameters:
    mu_E: {value: 22.6 mV, origin: chosen, doc: "the mean input of E; at the paper's 23.1 mV this network recalls by itself, as in Fig. 2B"}
    mu_I: {value: 21 mV, origin: stated}
    J_p: {value: 0.45 mV, origin: stated, doc: a potentiated synapse}
    J_b: {value: 0.1 mV, origin: stated, doc: any other}
    tau_f: {value: 1.5 s, origin: stated, doc: decay of facilitation}
    tau_d: {value: 200 ms, origin: stated, doc: recovery from depression}
    U_sd: {value: 0.02, origin: chosen, doc: the spread of U about the paper's 0.2}
  populations:
    E:
      size: 8000
      constants: {item: floor(i/800)} # five assemblies, and then cells that have none
      inputs: {signal: mV}
      state: {V: "uniform(0 mV, 20 mV)"}
      noise: [xi]
      equations: 15 ms*dV/dt = mu_E + signal - V + 1 mV*sqrt(15 ms)*xi
      spike: V > 20 mV
      reset: V = 16 mV
      refractory: 2 ms
      hold: [V]
    I:
      size: 2000
      state: {V: "uniform(0 mV, 20 mV)"}
      noise: [xi]
      equations: 10 ms*dV/dt = mu_I - V + 1 mV*sqrt(10 ms)*xi
      spike: V > 20 mV
      reset: V = 13 mV
      refractory: 2 ms
      hold: [V]
  projections:
    EI: &link {from: E, to: I, connect: {probability: 0.2}, weight: 0.135 mV, delay: "uniform(0.1 ms, 1 ms)", on_spike: V += weight}
    IE: {<<: *link, from: I, to: E, weight: -0.25 mV}
    II: {<<: *link, from: I, weight: -0.2 mV}
    EE:
      <<: *link
      to: E
      weight: if(pre.item < 5 and item == pre.item or pre.item >= 5 and bernoulli(0.1), J_p, J_b)
      constants: {U: "normal(0.2, U_sd, 0.1, 0.3)"}
      state: {u: U, x: 1}
      equations: |
        tau_f*du/dt = U - u
        tau_d*dx/dt = 1 - x
      on_spike: |
        u += U*(1 - u)
        V += weight*u*x
        x -= u*x
  method: euler
  dt: 0.1 ms
parameters:
  cue: {value: 1 s, origin: chosen, doc: when the item is shown}
  readout: {value: cue + 1.2 s, origin: chosen}
stimuli:
  - {input: signal, kind: pulse, start: cue, duration: 350 ms, amplitude: 0.15*mu_E*(item == 0)}
  - {input: signal, kind: pulse, start: readout, duration: 250 ms, amplitude: 0.05*mu_E}
sweep:
  tau_f: [1.5 s, 150 ms]
duration: readout + 0.6 s
record:
  rates: {values: {cued: "rate(E[E.item == 0])", other: "rate(E[E.item > 0 and E.item < 5])"}, every: 10 ms}
  synapses: {synapses: EE, units: {from: 0, to: 9}, every: 50 ms, keep: false}
analyses:
  assembly: {from: synapses, where: j < 800, by: [t], compute: {u: mean(u), x: mean(x)}}
  phases:
    from: rates
    compute:
      shown: mean(cued[t > cue and t <= cue + 350 ms])
      held: max(cued[t > cue + 0.5 s and t <= readout])
      recalled: mean(cued[t > readout and t <= readout + 250 ms])
      others: mean(other[t > readout and t <= readout + 250 ms])
checks:
  - &silent {claim: The assembly does not fire while it holds the item, kind: paper, value: "phases.held[tau_f > 1 s]", below: 5 Hz}
  - &recalled {claim: A signal to all cells recalls it and no other, kind: paper, value: "phases.recalled[tau_f > 1 s]/phases.others[tau_f > 1 s]", above: 5}
  - {claim: With short facilitation nothing is recalled, kind: control, value: "phases.recalled[tau_f < 1 s]/phases.others[tau_f < 1 s]", below: 2}
  # See references/examples_synapses.py. Its network and its noise are another draw.
  - {claim: The cue gives the rate that it does in Brian2, kind: reference, value: "phases.shown[tau_f > 1 s]", near: 16.2 Hz, within: 15%}
  - {claim: So does the readout, kind: reference, value: "phases.recalled[tau_f > 1 s]", near: 11.4 Hz, within: 30%}
figure:
  labels: {tau_f: facilitation, cued: cued assembly, other: other assemblies, u: calcium u, x: resources x}
  columns: 2
  panels:
    - {from: rates, x: t, y: [cued, other], facet: tau_f, shade: stimuli, y_label: rate}
    - {from: assembly, x: t, y: [u, x], facet: tau_f, shade: stimuli, y_label: synapses of the cued assembly}
quick:
  parameters: {cue: 50 ms, readout: cue + 0.8 s}
  sweep: {tau_f: [1.5 s]}
  duration: readout + 250 ms
  record: {synapses: {every: 0.5 s}}
  checks: [*silent, *recalled]
