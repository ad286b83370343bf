# Missing synapses, or uneven leaks, give each network its own drift field. The theory reads the same frozen network,
# and its field is held to the bump's movements over 1 s. The fields of other networks are the control.
title: Drift of the spiking ring, measured and predicted
source: Seeholzer et al. 2019, S1 Text, section 5, applied to the authors' networks
description: Six of the networks, each with its own frozen disorder, against its own predicted field and against those of 16 other networks.
extends: _networks.yaml
sweep:
  net: [b, c, d, e, f, g]
  disorder:
    cases:
      synapses: {parameters: {p: 0.5}}
      leaks: {parameters: {sd_leak: 1 mV}}
runs:
  ring:
    draws:
      cued: 2*pi*rad*(trial + 0.5)/trials
    trials: 40
    duration: 6.5 s
  theory:
    draws:
      phi: 2*pi*rad*trial/(trials - 1) - pi
    sweep:
      network_seed: {from: 1, to: 17, step: 1} # the ring is the first
    trials: 101
    record:
      field: {values: [A, A_rms]}
analyses:
  centred: {across: [disorder]}
  moves:
    from: paths
    where: t >= 2.5 s and mod(round(t/100 ms), 10) == 5
    by: [trial]
    compute: {speed: diff(position)/diff(t), place: lag(centre)}
    having: t > 2.5 s
  starts: # under another key than trial, so that a join gives each move the whole field
    from: moves
    by: {walk: trial, t: t}
    compute: {speed: mean(speed), place: mean(place)}
    keep: false
  pairs:
    from: [starts, field]
    by: [walk, t]
    compute: {speed: mean(speed), predicted: "interp(A, phi, mean(place))"}
  agreement:
    from: pairs
    compute: {gain: "slope(speed, predicted)", correlation: "corr(speed, predicted)"}
  others:
    from: agreement
    where: network_seed > 1
    across: [network_seed]
    compute: {error: sem(correlation), correlation: mean(correlation)}
  size:
    from: field
    across: [network_seed]
    compute: {rms: sqrt(mean(A^2)), expected: mean(A_rms)}
  own: # the part of the movements that follows the field
    from: pairs
    where: network_seed == 1
    across: [disorder]
    compute: {measured: "slope(speed, predicted)*std(predicted)", predicted: std(predicted)}
checks:
  - &gain
    claim: The bump moves at 50% to 120% of the predicted speed
    kind: theory
    value: agreement.gain[network_seed == 1]
    between: [0.5, 1.2] # over 1 s it leaves the place at which the field was read, which can only slow it
  - claim: Its movements correlate with the predicted field
    kind: paper
    value: agreement.correlation[network_seed == 1]
    above: 0.4
  - &control
    claim: They do not with the fields of other networks
    kind: control
    value: others.correlation
    near: 0
    within: 0.3 # four standard errors of 16 fields, each with some ten independent places
  - &size
    claim: Over 17 networks, the formula for the field has its expected size
    kind: theory
    value: size.rms/size.expected
    near: 1
    within: 0.25
  - claim: Facilitation lowers the measured drift, from U = 0.4 to 0.1, as predicted (logarithm)
    kind: paper
    value: log(own.measured[net == "b"]/own.measured[net == "c"])
    near: log(own.predicted[net == "b"]/own.predicted[net == "c"])
    within: &error 0.37 # four standard errors, for 320 moves each that correlate by 0.65
  - claim: At U = 0.8, depression raises it, from 120 to 200 ms
    kind: paper
    value: own.measured[net == "e"]/own.measured[net == "d"]
    above: 1
  - claim: The formula's expected size then grows too
    kind: theory
    value: size.expected[net == "e" and disorder == "synapses"]/size.expected[net == "d" and disorder == "synapses"]
    above: 2
  - claim: At U = 0.1, the same depression raises the measured drift by as little as predicted (logarithm)
    kind: control
    value: log(own.measured[net == "g"]/own.measured[net == "f"])
    near: log(own.predicted[net == "g"]/own.predicted[net == "f"])
    within: *error
figure:
  columns: 3
  panels:
    - title: Uneven leaks
      facet: networks.setting[name == net]
      x_label: centre
      y_label: drift
      x_unit: deg
      y_unit: deg/s
      layers:
        - {from: moves, where: disorder == "leaks", kind: scatter, x: place, y: speed, label: measured}
        - {from: field, where: disorder == "leaks" and network_seed == 1, x: phi, y: mean(A), label: predicted}
    - title: "Half the synapses, U = 0.1, τ_x = 150 ms"
      x_label: centre
      y_label: drift
      x_unit: deg
      y_unit: deg/s
      layers:
        - {from: moves, where: disorder == "synapses" and net == "c", kind: scatter, x: place, y: speed, label: measured}
        - {from: field, where: disorder == "synapses" and net == "c" and network_seed == 1, x: phi, y: mean(A), label: predicted}
    - title: Slope of measured against predicted speed
      from: agreement
      where: network_seed == 1
      kind: scatter
      x: correlation
      y: gain
      color: if(disorder == "leaks", "uneven leaks", "sparse synapses")
      x_label: correlation
      y_label: slope
      y_lines: [1]
    - title: "Its own field (seed 1), and those of other networks"
      from: agreement
      kind: scatter
      x: network_seed
      y: correlation
      color: if(disorder == "leaks", "uneven leaks", "sparse synapses")
      x_label: seed of the field
      y_lines: [0]
quick:
  sweep:
    net: [c]
  runs:
    ring: {trials: 16, duration: 4.5 s}
  checks:
    - claim: The bump's movements correlate with the predicted field
      kind: paper
      value: agreement.correlation[network_seed == 1]
      above: 0.3 # 0.65, less three standard errors of 32 moves
    - {<<: *gain, claim: "It moves at the predicted speed, within three standard errors", between: [0.35, 1.6]}
    - *control
    - *size
