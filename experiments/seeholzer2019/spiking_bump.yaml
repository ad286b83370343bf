# Extra input to a fifth of the ring leaves a bump, which stays when the input has gone.
title: The spiking ring holds a bump
source: Seeholzer et al. 2019, the network with U = 0.1 and tau_x = 150 ms
description: The authors' network, with and without its cue.
model: seeholzer2019/spiking
stimuli:
  - {input: cue, kind: pulse, start: [0.5 s, 1 s], duration: 0.5 s, amplitude: cue_rate/(k + 1)*(abs(theta - pi) < pi/5)}
sweep:
  cue_rate: [0 kHz, 3 kHz]
duration: 6.5 s
record:
  raster: {spikes: E, units: {step: 4}}
  rates: {values: {r_E: rate(E), r_I: rate(I)}, every: 100 ms, start: 100 ms}
  profile: {values: {angle: wrap(E.theta - centre), r: E.r}, every: 100 ms, start: 2.5 s, keep: false}
analyses:
  means: {from: rates, where: t > 2.5 s, compute: {r_E: mean(r_E), r_I: mean(r_I)}}
  centred:
    from: profile
    where: cue_rate > 0 Hz
    by: {offset: "bin(angle, 0.04 rad) + 0.02 rad"}
    compute: {r: mean(r)}
  bump:
    from: centred
    fit:
      y: r
      formula: g0 + g1*exp(-(abs(offset)/g_sigma)^g_r)
      parameters: {g0: 0.1 Hz, g1: 40 Hz, g_sigma: 0.5 rad, g_r: 2.5}
checks: # The targets are from a simulation in Brian2.
  - claim: The bump peaks at 40 Hz
    kind: reference
    value: bump.g0 + bump.g1
    near: 40 Hz
    within: 3 Hz
  - claim: Excitatory neurons then average 5.9 Hz
    kind: reference
    value: means.r_E[cue_rate > 0 Hz]
    near: 5.9 Hz
    within: 0.4 Hz
  - claim: Inhibitory neurons average 5.1 Hz
    kind: reference
    value: means.r_I[cue_rate > 0 Hz]
    near: 5.1 Hz
    within: 0.3 Hz
  - claim: Without a cue there is no bump, and excitatory neurons stay near 0.5 Hz
    kind: control
    value: means.r_E[cue_rate == 0 Hz]
    below: 1 Hz
figure:
  columns: 2
  panels:
    - {from: raster, kind: raster, facet: 'if(cue_rate > 0 Hz, "With the cue", "Without a cue")', x_label: time, y_label: neuron, shade: stimuli}
    - title: Population rates with the cue
      where: cue_rate > 0 Hz
      x: t
      x_label: time
      y_label: rate
      shade: stimuli
      layers:
        - {from: rates, y: r_E, label: excitatory}
        - {from: rates, y: r_I, label: inhibitory}
    - title: The centred bump
      x: offset
      x_unit: deg
      x_label: angle from the centre
      y_label: rate
      layers:
        - {from: centred, kind: scatter, y: r, label: simulated}
        - {from: centred, y: bump.g0 + bump.g1*exp(-(abs(offset)/bump.g_sigma)^bump.g_r), label: fit}
