# Four numbers give the firing types of cortex. Each case of the sweep overrides them.
# The paper's variables have no units, and its time is in ms.
title: Firing types of the Izhikevich neuron
source: Izhikevich 2003, IEEE Trans Neural Netw 14:1569, Fig. 2
description: >
  Five firing types of cortical neurons under a step of current, from one pair of equations. The paper's v has no unit, and stands for mV.
model:
  parameters:
    a: {value: 0.02, origin: stated, doc: speed of recovery}
    b: {value: 0.2, origin: stated, doc: how strongly recovery follows v}
    c: {value: -65, origin: stated, doc: v after a spike}
    d: {value: 8, origin: stated, doc: step of recovery after a spike}
  populations:
    cell:
      size: 1
      inputs: {I: 1}
      state: {v: -70, u: b*v}
      equations: |
        dv/dt = (0.04*v^2 + 5*v + 140 - u + I)/ms
        du/dt = a*(b*v - u)/ms
      spike: v >= 30
      reset: |
        v = c
        u += d
  method: euler
  dt: 0.01 ms
stimuli:
  - {input: I, kind: step, start: 100 ms, amplitude: 10}
sweep:
  type:
    cases:
      regular: {}
      bursting: {parameters: {c: -55, d: 4}}
      chattering: {parameters: {c: -50, d: 2}}
      fast: {parameters: {a: 0.1, d: 2}}
      low_threshold: {parameters: {b: 0.25, d: 2}}
duration: 500 ms
record:
  trace: {values: [v], every: 0.05 ms, start: 80 ms, stop: 300 ms}
  spikes: {spikes: cell, start: 100 ms}
analyses:
  intervals:
    from: spikes
    compute: {gap: diff(t)}
  firing:
    from: intervals
    compute:
      rate: 1/mean(gap)
      slowing: last(gap)/first(gap)
      unevenness: max(gap[t > 300 ms])/min(gap[t > 300 ms]) # 1 for steady firing
checks:
  - claim: Regular-spiking and low-threshold cells adapt
    kind: paper
    value: min(firing.slowing[type == "regular" or type == "low_threshold"])
    above: 2
  - claim: A fast-spiking cell fires several times as fast as a regular one
    kind: paper
    value: max(firing.rate[type == "fast"])/max(firing.rate[type == "regular"])
    above: 3
  - claim: A bursting cell opens with a burst, with intervals under a fifth of its later ones
    kind: paper
    value: min(firing.slowing[type == "bursting"])
    above: 5
  - claim: A chattering cell goes on bursting
    kind: paper
    value: min(firing.unevenness[type == "chattering"])
    above: 5
  - claim: The other types settle into steady firing
    kind: control
    value: max(firing.unevenness[type != "chattering"])
    below: 1.1
figure:
  columns: 3
  labels: {regular: regular spiking (RS), bursting: intrinsically bursting (IB), chattering: chattering (CH), fast: fast spiking (FS), low_threshold: low-threshold spiking (LTS)}
  panels:
    - {from: trace, x: t, y: v*mV, y_unit: mV, y_label: v, x_unit: ms, facet: type, shade: stimuli}
