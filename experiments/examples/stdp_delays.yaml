# Two hundred inputs fire together, but their spikes take from 0.1 to 20 ms to arrive. Those that arrive before the cell
# fires grow and the others shrink, so the cell fires ever earlier. Timing counts at the synapse: that is why the traces live there.
title: Spike timing selects the shortest delays
source: After Song, Miller and Abbott 2000, Nat Neurosci 3:919, Fig. 4, with delays in place of latencies
description: Each synapse keeps its own traces of arrivals and of the cell's spikes. Early ones win, and the response comes sooner.
model:
  parameters:
    A_plus: {value: 0.02, origin: chosen, doc: growth by one pairing as a share of g_max}
    A_minus: {value: 1.05*A_plus, origin: stated}
    tau: {value: 20 ms, origin: stated, doc: width of both windows}
    g_max: {value: 0.04, origin: chosen, doc: greatest weight in units of the leak}
  populations:
    inputs: {size: 200, spikes: {count: 100, at: 10 ms + k*200 ms}}
    cell:
      size: 1
      state: {V: -70 mV, g: 0}
      equations: |
        20 ms*dV/dt = -70 mV - V - g*V
        dg/dt = -g/5 ms
      spike: V > -54 mV
      reset: V = -70 mV
  projections:
    learning:
      from: inputs
      to: cell
      weight: 0.4*g_max
      delay: (1 + j)*0.1 ms
      state: {arrived: 0, fired: 0}
      equations: |
        tau*darrived/dt = -arrived
        tau*dfired/dt = -fired
      on_spike: |
        g += weight
        arrived += A_plus*g_max
        weight = max(weight - fired, 0)
      on_post: |
        fired += A_minus*g_max
        weight = min(weight + arrived, g_max)
  method: euler
  dt: 0.1 ms
sweep:
  A_plus: [0.02, 0]
duration: 20 s
record:
  weights: {synapses: learning}
  spikes: {spikes: cell}
analyses:
  responses: {from: spikes, by: {volley: floor(t/200 ms)}, compute: {latency: "min(mod(t, 200 ms)) - 10 ms"}}
checks:
  - {claim: The earliest synapses reach the upper bound, kind: paper, value: "weights.weight[A_plus > 0 and delay < 5 ms]/g_max", above: 0.9}
  - {claim: The latest ones fade, kind: paper, value: "weights.weight[A_plus > 0 and delay > 15 ms]/g_max", below: 0.1}
  - {claim: Without learning the response comes no sooner, kind: control, value: "std(responses.latency[A_plus == 0])", below: 0.1 ms}
  # See references/examples_synapses.py. Nothing is drawn, so the two agree to rounding.
  - {claim: The mean weight is that of Brian2, kind: reference, value: "mean(weights.weight[A_plus > 0])", near: 0.0206167196, within: 1e-10}
  - {claim: So is the last latency, kind: reference, value: "responses.latency[A_plus > 0 and volley == 99]", near: 6.7 ms, within: 0.01 ms}
figure:
  labels: {A_plus: learning rate}
  panels:
    - {from: weights, kind: scatter, x: delay, y: weight/g_max, color: A_plus, x_unit: ms, y_label: weight over g_max}
    - {from: responses, x: volley, y: latency, color: A_plus, y_unit: ms}
