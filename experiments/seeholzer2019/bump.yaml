# A cue at 1 rad leaves a bump that outlasts it. With weaker tuning of the weights, the ring goes flat.
title: A ring with short-term plasticity holds a bump
source: Seeholzer et al. 2019, the steady state that S1 Text starts from
description: The rate ring is linger's own. It has the dynamics whose linearisation S1 Text states, with weights tuned to one bump.
model: seeholzer2019/rate
parameters: {sigma: 0, phi: 1 rad}
initial: {s: 0, u: U, x: 1}
stimuli:
  - {input: h, kind: pulse, duration: 0.5 s, amplitude: 2*cos(theta - phi)}
sweep:
  tuning: [0.3, 1]
duration: 10 s
record:
  units: {values: {angle: E.theta, f: E.f, u: E.u, x: E.x, s: E.s, f0: E.f0}, every: 50 ms}
  held: {values: {centre: centre, peak: max(E.f), trough: min(E.f), error: max(abs(E.f - E.f0)), used: max(E.u), left: min(E.x)}, at: [end]}
checks:
  - claim: The rates settle on the steady bump of the theory
    kind: theory
    value: held.error[tuning == 1]
    below: 0.01 Hz
  - claim: Its peak is f_max*sigmoid(a + b)
    kind: theory
    value: held.peak[tuning == 1]
    near: 40.87 Hz
    within: 0.02 Hz
  - claim: It stays where the cue was
    kind: theory
    value: held.centre[tuning == 1]
    near: phi
    within: 0.001 rad
  - claim: At its peak, facilitation has raised u from 0.4 to U*(1 + tau_u*f)/(1 + U*tau_u*f)
    kind: theory
    value: held.used[tuning == 1]
    near: 0.4*(1 + 0.65*40.87)/(1 + 0.4*0.65*40.87)
    within: 0.001
  - claim: There, depression has left 1/(1 + tau_x*u*f) of the resources
    kind: theory
    value: held.left[tuning == 1]
    near: 1/(1 + 0.15*0.9484*40.87)
    within: 0.001
  - claim: With 30% of the tuning the ring goes flat
    kind: control
    value: (held.peak - held.trough)[tuning < 1]
    below: 0.01 Hz
  - claim: Its rate is then the uniform solution
    kind: reference
    value: held.peak[tuning < 1]
    near: 4.81 Hz
    within: 0.01 Hz
figure:
  columns: 2
  panels:
    - from: units
      where: t <= 4 s
      kind: heatmap
      x: t
      y: angle
      value: f
      facet: if(tuning == 1, "Tuned weights", "30% of the tuning")
      shade: stimuli
      x_label: time
      y_label: preferred angle
      y_unit: deg
      color_label: rate
      color_range: [0 Hz, 50 Hz]
    - title: The bump after 10 s
      where: t == 10 s and tuning == 1
      x: angle
      x_unit: deg
      x_label: preferred angle
      y_label: rate
      layers:
        - {from: units, kind: scatter, y: f, label: simulated}
        - {from: units, y: f0, label: theory}
    - title: Its synapses
      where: t == 10 s and tuning == 1
      x: angle
      x_unit: deg
      x_label: preferred angle
      y_label: value
      layers:
        - {from: units, y: u, label: "release, u"}
        - {from: units, y: x, label: "resources, x"}
        - {from: units, y: s, label: "activation, s"}
