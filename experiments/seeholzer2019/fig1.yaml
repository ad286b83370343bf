# A cue leaves a bump, and the ring is the same wherever the bump stands. The theory needs only the bump's shape, the
# input J that it makes, and how J changes as the bump moves.
title: A bump on the spiking ring, and the input that holds it
source: Seeholzer et al. 2019, after Fig. 1
description: The spiking ring with U = 0.1 and tau_x = 150 ms. No caption was at hand, so the panels and their letters are linger's.
extends: _published.yaml
sweep:
  net: [48]
runs:
  ring:
    parameters:
      cue_rate: {value: 3 kHz, origin: code, doc: input to each cued neuron; it is halved after 0.5 s}
    stimuli:
      - {input: cue, kind: pulse, start: [0.5 s, 1 s], duration: 0.5 s, amplitude: cue_rate/(k + 1)*(abs(wrap(theta - cued)) < pi/5)}
    draws:
      cued: 2*pi*rad*trial/trials - pi/4
    trials: 4
    duration: 6.5 s
    record:
      raster: {spikes: E, trials: [0], units: {step: 2}}
  theory:
    sweep:
      phi: [0 rad, 0.001 rad, 0.5 rad]
    record:
      profiles: {values: {angle: wrap(E.theta), f: E.f, J: E.J, dJ: E.dJ}}
analyses:
  held:
    from: centres
    by: [trial]
    compute: {weakest: min(strength), miss: abs(wrap(last(centre) - mean(cued)))}
  slopes:
    from: profiles
    where: phi < 0.1 rad
    by: [unit]
    across: [phi]
    compute: {difference: "slope(J, phi)", dJ: mean(dJ)}
checks:
  - claim: The bump outlasts its cue by 5 s (its population vector, in the worst moment of any trial)
    kind: paper
    value: held.weakest
    above: 2 Hz
  - claim: It stays at the cue, wherever that was
    kind: paper
    value: held.miss
    below: 0.3 rad # four standard deviations of the predicted diffusion, B = 0.001 rad^2/s
  - claim: It peaks near 40 Hz, as in the authors' code
    kind: paper
    value: max(centred.r)
    near: 40 Hz
    within: 10%
  - claim: Away from it the ring is nearly silent
    kind: control
    value: mean(centred.r[abs(offset) > 1 rad])
    below: 1 Hz
  - claim: dJ/dphi is the change of the input between two places of the bump (relative error)
    kind: theory
    value: sqrt(sum((slopes.difference - slopes.dJ)^2)/sum(slopes.dJ^2))
    below: 1e-3
figure:
  columns: 2
  panels:
    - {title: A cue at -45°, from: raster, kind: raster, y: wrap(2*pi*rad*unit/800), y_unit: deg, y_label: preferred angle, x_label: time, shade: stimuli}
    - title: The bump, and the same bump moved
      x_unit: deg
      x_label: preferred angle
      y_label: rate
      layers:
        - {from: centred, kind: scatter, style: open, x: offset, y: r, label: "spiking ring, centred"}
        - {from: profiles, where: phi == 0 rad, x: angle, y: mean(f), label: fit}
        - {from: profiles, where: phi == 0.5 rad, x: angle, y: mean(f), label: fit moved by 0.5 rad, style: dashed}
    - title: Its recurrent input
      x: angle
      x_unit: deg
      x_label: preferred angle
      y_label: J (summed activation of synapses)
      layers:
        - {from: profiles, where: phi == 0 rad, y: mean(J), label: centred}
        - {from: profiles, where: phi == 0.5 rad, y: mean(J), label: moved by 0.5 rad, style: dashed}
    - {title: How that input changes with the centre, from: profiles, where: phi == 0 rad, x: angle, x_unit: deg, x_label: preferred angle, y: mean(dJ), y_label: dJ/dφ, y_lines: [0]}
quick:
  runs:
    ring: {trials: 2}
