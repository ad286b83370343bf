# Eight channels excite one cell, the fifth most strongly, and inhibit it through plastic synapses.
# The run `train` learns once. The run `probe` continues it with learning off, and steps up each channel in turn.
title: Inhibition learns to balance excitation
source: After Vogels, Sprekeler, Zenke, Clopath and Gerstner 2011, Science 334:1569
description: >
  Inhibitory synapses grow while the cell fires above a target rate, until each channel's inhibition matches its excitation.
  Steps in a channel's rate then drive the trained cell far less than a naive one. The rule is the paper's; the signals are simpler, and learning is faster.
model:
  parameters:
    eta: {value: 0.002, origin: chosen, doc: learning rate}
    target: {value: 5 Hz, origin: chosen, doc: rate at which growth and decay cancel}
    tau: {value: 20 ms, origin: chosen, doc: width of the learning window}
    learning: {value: 1, origin: chosen, doc: 0 freezes the weights}
    swing: {value: 25 Hz, origin: chosen, doc: size of the random signals}
  populations:
    channels:
      size: 8
      inputs: {extra: Hz}
      state: {s: "normal(0, 1)"}
      noise: [xi]
      equations: |
        50 ms*ds/dt = -s + sqrt(100 ms)*xi
        r = 5 Hz + swing*max(s, 0) + extra
    E: {size: 800, constants: {channel_of: floor(i/100)}, poisson: drive}
    I:
      size: 200
      constants: {channel_of: floor(i/25)}
      poisson: drive
      state: {x: 0}
      equations: tau*dx/dt = -x
      reset: x += 1
    cell:
      size: 1
      state: {V: -60 mV, g_e: 0 nS, g_i: 0 nS, x: 0}
      equations: |
        200 pF*dV/dt = 10 nS*(-60 mV - V) - g_e*V + g_i*(-80 mV - V)
        dg_e/dt = -g_e/5 ms
        dg_i/dt = -g_i/10 ms
        tau*dx/dt = -x
      spike: V > -50 mV
      reset: |
        V = -60 mV
        x += 1
      refractory: 5 ms
      hold: [V]
  projections:
    signal: {from: channels, to: [E, I], connect: {probability: j == channel_of}, sum: {drive: pre.r}}
    excitation: {from: E, to: cell, weight: 0.35 + 1.1/(1 + (pre.channel_of - 4)^4), on_spike: g_e += weight*140 pS}
    inhibition:
      from: I
      to: cell
      weight: 0.1
      on_spike: |
        g_i += weight*350 pS
        weight = max(weight + learning*eta*(x - 2*target*tau), 0)
      on_post: weight += learning*eta*pre.x
  method: euler
  dt: 0.1 ms
parameters: {training: 60 s}
sweep:
  cell_is: {cases: {naive: {parameters: {eta: 0}}, trained: {}}}
runs:
  train:
    duration: training
    record:
      output: {values: {r: rate(cell)}, every: 2 s, start: 2 s}
      learnt: {synapses: inhibition}
      given: {synapses: excitation, keep: false}
  probe:
    continue: train
    parameters: {learning: 0, swing: 0 Hz}
    sweep: {channel: {from: 0, to: 7, step: 1}}
    trials: 20 # all from the one trained state, each with its own noise
    stimuli:
      - {input: extra, kind: step, start: training + 50 ms, amplitude: 50 Hz*(i == channel)}
    duration: 350 ms
    record:
      response: {values: {r: rate(cell)}, at: [end], every: 300 ms}
analyses:
  inhibitory: {from: learnt, by: {channel: floor(j/25)}, compute: {w_i: mean(weight)}}
  excitatory: {from: given, by: {channel: floor(j/100)}, compute: {w_e: mean(weight)}}
  weights: {from: [inhibitory, excitatory], compute: {likeness: "corr(w_i, w_e)"}}
  tuning: {from: response, compute: {rate: mean(r), error: sem(r)}}
  settled: {from: output, where: t > training/2, compute: {rate: mean(r)}}
checks: # references are the mean of eight circuits, within 4.5 of their standard deviations: see references/examples_inhibitory_plasticity.py
  - &follows
    claim: Each channel's inhibition comes to follow its excitation
    kind: paper
    value: weights.likeness[cell_is == trained]
    above: 0.9
  - &settles
    claim: The trained cell fires near the target rate, as in Brian2
    kind: reference
    value: settled.rate[cell_is == trained]
    near: 5.3 Hz
    within: 1.5 Hz
  - &grows
    claim: The preferred channel's inhibition grows as in Brian2
    kind: reference
    value: inhibitory.w_i[cell_is == trained and channel == 4]
    near: 1.22
    within: 0.18
  - &answers
    claim: The probe finds the trained cell, which answers its preferred channel as in Brian2
    kind: reference
    value: tuning.rate[cell_is == trained and channel == 4]
    near: 26.5 Hz
    within: 10.6 Hz
  - claim: Without learning the cell fires a dozen times faster
    kind: control
    value: settled.rate[cell_is == naive]
    near: 65.1 Hz
    within: 5.9 Hz
  - claim: And its answer is three times as strong
    kind: control
    value: tuning.rate[cell_is == naive and channel == 4]
    near: 86.2 Hz
    within: 2.3 Hz # 0.8 Hz of it for Brian2's refractory period, which is one step shorter
figure:
  labels: {cell_is: cell, w_e: excitatory, w_i: inhibitory}
  columns: 3
  panels:
    - {title: Training, from: output, x: t, y: r, color: cell_is, y_lines: [target], y_label: rate}
    - {title: Weights after it, from: [inhibitory, excitatory], where: cell_is == trained, x: channel, y: [w_e, w_i], y_label: mean weight}
    - {title: A step in one channel, from: tuning, x: channel, y: rate, color: cell_is, band: [rate - error, rate + error]}
quick:
  sweep: {cell_is: {cases: {naive: null}}}
  runs: {probe: {sweep: {channel: [3, 4]}}}
  checks: [*follows, *settles, *grows, *answers]
