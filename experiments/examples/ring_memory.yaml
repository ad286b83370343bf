# A cue at a random angle leaves a bump of activity that outlasts it by seconds.
# Does a later distractor on the other side of the ring take the bump away?
title: Spatial working memory in a spiking ring with NMDA synapses
source: Compte, Brunel, Goldman-Rakic and Wang 2000, Cereb Cortex 10:910, the control parameter set
description: >
  A cue at 0.5 s leaves a bump of activity. A distractor opposite it at 2.5 s takes the bump away only if it is strong.
model:
  parameters:
    G_EE: {value: 0.381 nS, origin: stated, doc: NMDA onto pyramidal cells}
    G_EI: {value: 0.292 nS, origin: stated, doc: NMDA onto interneurons}
    G_IE: {value: 1.336 nS, origin: stated, doc: GABA onto pyramidal cells}
    G_II: {value: 1.024 nS, origin: stated, doc: GABA onto interneurons}
    width: {value: 14.4 deg, origin: chosen, doc: reach of the strong connections; at 18 deg a bump forms with no cue}
    J_plus: {value: 1.62, origin: stated, doc: weight between neighbours}
    share: {value: width/sqrt(2*pi), origin: derived, doc: mean of the Gaussian over the ring}
    J_minus: {value: (1 - J_plus*share)/(1 - share), origin: derived, doc: makes the mean weight 1}
  populations:
    E:
      size: 2048
      constants: {theta: 2*pi*i/N - pi}
      inputs: {I_cue: pA}
      state: {V: "uniform(-70 mV, -50 mV)", g_ext: 0 nS, g_GABA: 0 nS, x: 0, s: 0}
      equations: |
        0.5 nF*dV/dt = 25 nS*(-70 mV - V) - (g_ext + g_NMDA*unblocked)*V + g_GABA*(-70 mV - V) + I_cue
        unblocked = 1/(1 + exp(-0.062*V/mV)/3.57) # by 1 mM of magnesium
        dg_ext/dt = -g_ext/2 ms
        dg_GABA/dt = -g_GABA/10 ms
        dx/dt = -x/2 ms
        ds/dt = -s/100 ms + 0.5 kHz*x*(1 - s) # saturates, so it belongs to the source
      spike: V > -50 mV
      reset: |
        V = -60 mV
        x += 1
      refractory: 2 ms
      hold: [V]
    I:
      size: 512
      state: {V: "uniform(-70 mV, -50 mV)", g_ext: 0 nS, g_GABA: 0 nS}
      equations: |
        0.2 nF*dV/dt = 20 nS*(-70 mV - V) - (g_ext + g_NMDA*unblocked)*V + g_GABA*(-70 mV - V)
        unblocked = 1/(1 + exp(-0.062*V/mV)/3.57)
        dg_ext/dt = -g_ext/2 ms
        dg_GABA/dt = -g_GABA/10 ms
      spike: V > -50 mV
      reset: V = -60 mV
      refractory: 1 ms
      hold: [V]
  projections:
    EE: # a weight of distance alone is stored as one row, and summed by FFT
      from: E
      to: E
      weight: G_EE*(J_minus + (J_plus - J_minus)*exp(-distance^2/(2*width^2)))
      sum: {g_NMDA: weight*pre.s}
    EI: {from: E, to: I, weight: G_EI, sum: {g_NMDA: weight*pre.s}}
    IE: {from: I, to: E, weight: G_IE, on_spike: g_GABA += weight}
    II: {from: I, to: I, weight: G_II, on_spike: g_GABA += weight}
    background_E: {from: {poisson: 1800 Hz}, to: E, weight: 3.1 nS, on_spike: g_ext += weight}
    background_I: {from: {poisson: 1800 Hz}, to: I, weight: 2.38 nS, on_spike: g_ext += weight}
  method: euler # keeps the mean of a decaying conductance exact
  dt: 0.1 ms
draws:
  cue: uniform(-pi, pi)
stimuli:
  - input: I_cue
    kind: pulse
    start: [0.5 s, 2.5 s]
    duration: 250 ms
    amplitude:
      - strength*exp(-wrap(theta - cue)^2/(2*(18 deg)^2))
      - distraction*exp(-wrap(theta - cue - pi)^2/(2*(18 deg)^2))
sweep:
  condition:
    cases:
      no_cue: {parameters: {strength: 0 pA, distraction: 0 pA}}
      weak_distractor: {parameters: {strength: 200 pA, distraction: 40 pA}}
      strong_distractor: {parameters: {strength: 200 pA, distraction: 400 pA}}
trials: 4
duration: 4 s
record:
  raster: {spikes: E, trials: [0], units: {step: 4}}
  bump:
    every: 250 ms
    values:
      east: sum(E.spikes*cos(E.theta))/E.N # the population vector
      north: sum(E.spikes*sin(E.theta))/E.N
      size: sqrt(east^2 + north^2)
      error: wrap(atan2(north, east) - cue)
      at_cue: rate(E[abs(wrap(theta - cue)) < 15 deg])
      opposite: rate(E[abs(wrap(theta - cue)) > 150 deg])
checks:
  - claim: Without a cue, firing stays at a few hertz
    kind: control
    value: mean(bump.at_cue[condition == "no_cue" and t > 1 s and t <= 2.5 s])
    below: 5 Hz
  - claim: Nor does a bump form anywhere (longest population vector, over the mean one after a cue)
    kind: control
    value: max(bump.size[condition == "no_cue"])/mean(bump.size[condition != "no_cue" and t == 2.5 s])
    below: 0.5
  - claim: After a cue, the cells that prefer it go on firing
    kind: paper
    value: mean(bump.at_cue[condition != "no_cue" and t == 2.5 s])
    above: 15 Hz
  - claim: The bump still points at the cue when the distractor comes
    kind: paper
    value: max(abs(bump.error[condition != "no_cue" and t == 2.5 s]))
    below: 45 deg
  - claim: It withstands a weak distractor
    kind: paper
    value: max(abs(bump.error[condition == "weak_distractor" and t == 4 s]))
    below: 60 deg
  - claim: A strong one takes it away
    kind: paper
    value: min(abs(bump.error[condition == "strong_distractor" and t == 4 s]))
    above: 120 deg
figure:
  labels: {at_cue: cells at the cue, opposite: cells opposite it}
  columns: 3
  panels:
    - {from: raster, kind: raster, y: 360 deg*unit/2048 - 180 deg, y_unit: deg, y_label: preferred angle, facet: condition, shade: stimuli}
    - {from: bump, where: t > 0 s, x: t, y: [at_cue, opposite], group: trial, facet: condition, y_label: rate, shade: stimuli}
quick: {trials: 1}
