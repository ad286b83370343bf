title: Slow inhibition does no harm if both populations get it
source: Lim and Goldman 2013, Supplementary Fig. S7
description: >
  The network of Fig. 3 with a share of slow GABA-B receptors at the synapses onto E and onto I. The control, which the paper
  does not show, has only slow inhibition onto E and only fast inhibition onto I.
extends: lim2013/_pulse
model:
  extends: lim2013/mixture
  parameters:
    q_EI: {value: 0, origin: stated, min: 0, max: 1, doc: share of GABA-B onto E}
    q_II: {value: 0, origin: stated, min: 0, max: 1, doc: share of GABA-B onto I}
    tau_B: {value: 100 ms, origin: stated, doc: decay of GABA-B}
  state: {s_B: 0 Hz}
  equations: |
    x_E = gain*(J_EE*s_EE - J_EI*(q_EI*s_B + (1 - q_EI)*s_EI) + drive)
    x_I = gain*(J_IE*s_IE - J_II*(q_II*s_B + (1 - q_II)*s_II) + input_ratio*drive)
    tau_B*ds_B/dt = -s_B + r_I
runs:
  pulses:
    sweep:
      GABA_B:
        cases:
          none: {}
          equal: {parameters: {q_EI: 0.2, q_II: 0.2}}
          more onto E: {parameters: {q_EI: 0.3, q_II: 0.2}}
      strength: [1500 Hz, 3000 Hz, 4500 Hz]
    record:
      rates: {values: [r_E], every: 10 ms}
  control:
    parameters: {q_EI: 1, strength: null}
    stimuli: null
    duration: null
    record:
      slowest: {modes: {count: 1}}
analyses:
  memory:
    from: rates
    where: t >= 2 s
    compute: {tau: "decay_time(r_E, t)"}
checks:
  - claim: Without GABA-B the memory is that of Fig. 3
    kind: reference
    value: memory.tau[GABA_B == none]
    near: 22.63 s
    within: 1%
  - claim: Equal shares of GABA-B leave it unchanged
    kind: paper
    value: memory.tau[GABA_B == equal]
    near: mean(memory.tau[GABA_B == none])
    within: 1%
  - claim: Half as much again onto E shortens it only a little, as an independent calculation finds
    kind: reference
    value: memory.tau[GABA_B == "more onto E"]
    near: 19.93 s
    within: 1%
  - claim: Slow inhibition onto E alone is unstable
    kind: control
    value: slowest.re
    above: 0/s
  - claim: With more GABA-B onto E, the memory still outlasts the slowest receptor tenfold
    kind: paper
    value: memory.tau[GABA_B == "more onto E"]
    above: 1.5 s
figure:
  columns: 3
  panels:
    - {title: "GABA-B: none, 20% of both pathways, or 30% onto E", from: rates, x: t, y: r_E, color: strength, facet: GABA_B,
       letter: [S7a, S7b, S7c], y_label: rate of E, color_label: pulse, shade: stimuli}
