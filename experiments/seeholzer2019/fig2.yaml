# With half of its synapses missing, a ring has a drift field of its own. The theory reads the same frozen synapses, and a
# Langevin equation with its field and its diffusion gives paths like the ring's.
title: Paths of the centre in one frozen network, and their Langevin equation
source: Seeholzer et al. 2019, after Fig. 2
description: >
  Two rings with p = 0.5, without facilitation (U = 1) and with it (U = 0.1). There are 6 trials a cue where the paper has 20:
  --set ring_trials=400 gives the rest. The protocol is second-hand, and the letters are linger's.
extends: _moves.yaml
parameters:
  p: {value: 0.5, origin: chosen}
  ring_trials: {value: 120, origin: chosen, doc: of the spiking ring and of the Langevin equation}
sweep:
  net: [66, 48]
runs:
  ring: {trials: ring_trials, duration: 8 s}
  reduced:
    model: seeholzer2019/langevin
    parameters: {own: net, B: "mean(field.B[net == own])"}
    draws:
      cued: 2*pi*rad*(mod(trial, 20) + 0.5)/20 - pi
    initial: {centre: cued}
    stimuli:
      - {input: A, kind: expression, value: "interp(field.A[net == own], field.phi[net == own], wrap(centre))"}
    trials: ring_trials
    dt: 0.1 s
    duration: 6.5 s
    record:
      walks: {values: [centre], every: 100 ms}
analyses:
  measured:
    from: moves
    by: {place: "bin(place + pi, 2*pi*rad/100) + pi/100 - pi"}
    compute: {speed: mean(speed)}
  pairs:
    from: [measured, field]
    by: [place]
    compute: {speed: mean(speed), predicted: "interp(A, phi, mean(place))"}
  agreement:
    from: pairs
    compute: {gain: "slope(speed, predicted)", correlation: "corr(speed, predicted)", size: std(speed)}
  ring_ends: {from: paths, having: t == max(t), compute: {moved: wrap(centre - cued)}, keep: false}
  ring_shifts: {from: ring_ends, by: {cue: "mod(trial, 20)"}, compute: {ring_shift: mean(moved)}}
  walk_shifts: {from: walks, where: t == 6.5 s, by: {cue: "mod(trial, 20)"}, compute: {walk_shift: mean(centre - cued)}}
  ends:
    from: [ring_shifts, walk_shifts]
    compute: {correlation: "corr(ring_shift, walk_shift)"}
checks:
  - &follows
    claim: The measured drift field follows the predicted one (correlation)
    kind: paper
    value: agreement.correlation
    above: 0.45 # with about twenty independent places, chance gives less 19 times in 20
  - &paths
    claim: From each cue, the Langevin equation goes where the ring goes (correlation of the shifts)
    kind: paper
    value: ends.correlation
    above: 0.45
  - claim: With so much disorder the theory overestimates the drift (measured over predicted)
    kind: paper
    value: agreement.gain
    between: [0, 1]
  - claim: Facilitation flattens the measured field
    kind: control
    value: agreement.size[net == 48]/agreement.size[net == 66]
    below: 0.5 # the theory expects a quarter
figure:
  columns: 2
  panels:
    - {title: Spiking ring, from: paths, where: trial < 60, facet: &setting 'if(U == 1, "No facilitation, U = 1", "Strong facilitation, U = 0.1")', x: t - 1.5 s, y: cued + wrap(position - cued), y_unit: deg, x_label: time after the cue, y_label: centre, width: 0.5}
    - title: Drift field
      facet: *setting
      x_unit: deg
      y_unit: deg/s
      x_label: centre
      y_label: drift
      y_lines: [0 rad/s]
      layers:
        - {from: measured, kind: scatter, x: place, y: speed, label: spiking ring}
        - {from: field, x: phi, y: mean(A), label: theory}
    - {title: Langevin equation, from: walks, where: trial < 60, facet: *setting, x: t, y: centre, y_unit: deg, x_label: time after the cue, y_label: centre, width: 0.5}
quick:
  parameters: {ring_trials: 20}
  sweep:
    net: [48]
  runs:
    ring: {duration: 4.9 s}
  checks: [*follows, *paths]
