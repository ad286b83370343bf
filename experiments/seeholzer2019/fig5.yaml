# What is left of the cue after 6.5 s? Facilitation keeps more of it and disorder less, in the spiking ring and in its Langevin equation.
title: The information that the ring keeps
source: Seeholzer et al. 2019, after Fig. 5
description: >
  There are 5 trials a cue where the paper has 20, which biases the information upwards, alike for both models:
  --set ring_trials=400 gives the rest. The protocol is second-hand, and the panels and their letters are linger's.
extends: _information.yaml
parameters:
  ring_trials: {value: 100, origin: chosen, doc: of the spiking ring and of the Langevin equation}
sweep:
  net: [66, 46, 48]
runs:
  ring:
    sweep: &kinds
      disorder:
        cases:
          none: {}
          sparse synapses: {parameters: {p: 0.5}}
    trials: ring_trials
    duration: 8 s
    record:
      profile: {trials: {to: 7}}
  theory:
    sweep: {disorder: {cases: {uneven leaks: null}}}
  reduced: {trials: ring_trials}
analyses:
  centred: {across: [disorder]}
  ring_joint:
    from: paths
    where: t == 8 s
    by: {cue: "mod(trial, 20)", end: "floor(mod(centre/(2*pi) + 0.5, 1)*100)"}
    compute: {n: count()}
    keep: false
  ring_by_cue: {from: ring_joint, by: [cue], compute: {of_cue: n/sum(n)}, keep: false}
  ring_by_end: {from: ring_by_cue, by: [end], compute: {of_end: n/sum(n)}, keep: false}
  ring_kept:
    from: ring_by_end
    compute: {ring_bits: sum(n*log2(of_cue*of_end/n))/sum(n) + log2(sum(n)), U_net: mean(U)}
  both:
    from: [ring_kept, kept]
    compute: {relative: "ring_bits/ring_kept.ring_bits[net == 66 and disorder == none]", gap: ring_bits - bits}
checks:
  - claim: Facilitation keeps more information in the spiking ring (bits gained from U = 1 to 0.1)
    kind: paper
    value: mean(both.ring_bits[net == 48]) - mean(both.ring_bits[net == 66])
    above: 0.2 # four standard errors, at 0.05 bits each
  - claim: Disorder costs information (bits, over the three networks)
    kind: paper
    value: mean(both.ring_bits[disorder == "none"]) - mean(both.ring_bits[disorder != "none"])
    above: 0
  - claim: The Langevin equation keeps as much as the ring (bits)
    kind: paper
    value: both.gap
    near: 0
    within: 0.4 # what a factor of 1.7 in B is worth, which is the theory's excess at a small U
  - &cap
    claim: No model keeps more than the 20 cues hold
    kind: theory
    value: max(kept.bits)
    below: log2(20) + 1e-9
figure:
  columns: 2
  panels:
    - {title: "Spiking ring with sparse synapses, after 6.5 s", from: paths, where: t == 8 s and disorder != "none" and net != 46, facet: U, kind: scatter, x: cued, y: centre, x_unit: deg, y_unit: deg, x_label: cue, y_label: centre}
    - title: Information (lines are the Langevin equation)
      x: U_net
      x_label: U
      y_label: information (bits)
      color: disorder
      layers:
        - {from: both, across: [net], y: mean(bits)}
        - {from: both, kind: scatter, y: ring_bits}
    - {title: Relative to the ring without facilitation or disorder, from: both, kind: scatter, x: displacement, x_unit: deg, y: relative, color: disorder, x_label: expected displacement in 1 s, y_label: relative information, y_lines: [1]}
quick: # the spiking ring only gives the shape of its bump
  parameters: {ring_trials: 3}
  sweep:
    net: [66, 48]
  runs:
    reduced: {trials: 400}
  checks:
    - claim: Facilitation keeps more information in the Langevin equation (bits gained from U = 1 to 0.1)
      kind: paper
      value: mean(kept.bits[net == 48]) - mean(kept.bits[net == 66])
      above: 0.5
    - claim: Disorder costs it information (bits)
      kind: paper
      value: mean(kept.bits[disorder == "none"]) - mean(kept.bits[disorder != "none"])
      above: 0.1 # four standard errors
    - *cap
