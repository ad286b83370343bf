# Two groups of cells are made to fire just before two others, in turn. Only one of the pairings is followed by a reward, a whole
# second later. Its synapses still carry their eligibility then, and grow; those of the other have lost it.
title: A late reward finds the synapses that earned it
source: Izhikevich 2007, Cereb Cortex 17:2443, the network and rule of Fig. 1
description: >
  Spike timing leaves a slow trace in each of 80,000 synapses, and dopamine turns it into weight. The paper waits an hour for
  chance pairings; here pulses make them.
model:
  parameters:
    reward: {value: 0.5, origin: stated, doc: the dopamine of one reward in uM}
    tau_c: {value: 1 s, origin: stated, doc: decay of eligibility}
    tau_d: {value: 200 ms, origin: stated, doc: uptake of dopamine}
    gain: {value: 10 Hz, origin: code, doc: "growth for each unit of c and d: a tenth every 10 ms"}
    sigma: {value: 3.75*sqrt(1 ms), origin: derived, doc: as much as the code's uniform input of -6.5 to 6.5 each ms}
  state: {d: 0.002}
  equations: dd/dt = (0.002 - d)/tau_d
  events: {rewarded: {every: 6 s, do: d += reward}}
  populations:
    E: &cells
      size: 800
      constants: {a: 0.02, jump: 8}
      inputs: {I: 1}
      state: {v: -65, u: -13}
      noise: [xi]
      equations: |
        1 ms*dv/dt = 0.04*v^2 + 5*v + 140 - u + I + sigma*xi
        1 ms*du/dt = a*(0.2*v - u)
      spike: v >= 30
      reset: |
        v = -65
        u += jump
    I: {<<: *cells, size: 200, constants: {a: 0.1, jump: 2}}
  projections:
    inhibition: {from: I, to: E, connect: {probability: 0.125}, delay: 1 ms, on_spike: v -= 1}
    learning:
      from: E
      to: [E, I]
      connect: {probability: 0.1}
      weight: 1
      delay: 1 ms
      state: {c: 0, arrived: 0, fired: 0}
      equations: |
        dweight/dt = if(c > 0 and weight >= 4 or c < 0 and weight <= 0, 0 Hz, gain*c*d)
        tau_c*dc/dt = -c
        20 ms*darrived/dt = -arrived
        20 ms*dfired/dt = -fired
      on_spike: |
        v += weight
        c -= 1.5*fired
        arrived = 0.1
      on_post: |
        c += arrived
        fired = 0.1
  method: euler
  dt: 0.5 ms
stimuli: # groups of 20: the first before the second, a second ahead of each reward; the third before the fourth, a second after it
  - {input: E.I, kind: pulse, count: 5, start: 5 s + k*6 s, duration: 2 ms, amplitude: 40*(floor(i/20) == 0)}
  - {input: E.I, kind: pulse, count: 5, start: 5.005 s + k*6 s, duration: 2 ms, amplitude: 40*(floor(i/20) == 1)}
  - {input: E.I, kind: pulse, count: 5, start: 1 s + k*6 s, duration: 2 ms, amplitude: 40*(floor(i/20) == 2)}
  - {input: E.I, kind: pulse, count: 5, start: 1.005 s + k*6 s, duration: 2 ms, amplitude: 40*(floor(i/20) == 3)}
sweep:
  reward: [0.5, 0]
duration: 31 s
record:
  dopamine: {values: [d], every: 50 ms}
  activity: {values: {r: rate(E)}, at: [end]}
  synapses: {synapses: learning, units: {from: 20, to: 79}, every: 250 ms, keep: false}
analyses:
  paired:
    from: synapses
    where: target == "E" and floor(i/20) == floor(j/20) + 1 and (j < 20 or j >= 40)
    by: {t: t, rewarded: j < 20}
    compute: {weight: mean(weight), c: mean(c)}
  learnt: {from: paired, by: [rewarded], compute: {growth: last(weight) - 1}}
checks:
  # Chance spikes move the mean of a group's 40 synapses by about 0.008 over five rewards.
  - {claim: The synapses whose pairing came before the reward grow, kind: paper, value: "learnt.growth[rewarded and reward > 0]", above: 0.05}
  - {claim: "The others, paired as often, do not", kind: control, value: "learnt.growth[not rewarded and reward > 0]", below: 0.03}
  - {claim: Nor do any without the reward, kind: control, value: "abs(learnt.growth[reward == 0])", below: 0.03}
  # See references/examples_synapses.py. Its network and its noise are another draw.
  - {claim: They grow as much as in Brian2, kind: reference, value: "learnt.growth[rewarded and reward > 0]", near: 0.116, within: 0.045}
  - &rate {claim: The cells fire as often as in Brian2, kind: reference, value: activity.r, near: 2.22 Hz, within: 10%}
figure:
  columns: 3
  labels: {rewarded: pairing, true: before a reward, false: after a reward}
  panels:
    - {from: paired, where: reward > 0, x: t, y: c, color: rewarded, y_label: eligibility c, shade: stimuli}
    - {from: dopamine, where: reward > 0, x: t, y: d, y_label: dopamine (µM)}
    - {from: paired, x: t, y: weight, color: rewarded, dash: reward}
quick: # one reward, made ten times as large
  sweep: {reward: [5]}
  duration: 6.5 s
  checks:
    - {claim: The rewarded synapses grow more than the others, kind: paper, value: "learnt.growth[rewarded] - learnt.growth[not rewarded]", above: 0.1}
    - *rate
