# Frozen disorder makes the bump drift. Facilitation slows that, and depression speeds it, whichever the disorder.
title: Drift against facilitation and depression
source: Seeholzer et al. 2019, after Fig. 4
description: >
  One frozen network for each kind of disorder, at eleven settings. There are 2 trials a cue where the paper has 20:
  --set ring_trials=400 gives the rest. The protocol is second-hand, and the panels and their letters are linger's.
  Fast bumps soon rest where the field is zero, so the measure reads low where the drift is strong.
extends: _moves.yaml
parameters:
  ring_trials: {value: 40, origin: chosen, doc: of the spiking ring}
sweep:
  net: [66, 45, 46, 47, 48, 51, 65, 69, 62, 55, 57]
  disorder:
    cases:
      sparse synapses: {parameters: {p: 0.5}}
      uneven leaks: {parameters: {sd_leak: 1 mV}}
runs:
  ring:
    trials: ring_trials
    duration: 4.9 s
    record:
      profile: {trials: {to: 7}}
analyses:
  centred: {across: [disorder]}
  visits: # to 20 bins of position, where the paper has 100 for its ten times as many trials
    from: moves
    by: {walk: walk, sector: "floor(mod(place/(2*pi), 1)*20)"}
    compute: {total: sum(speed), n: count()}
    keep: false
  sectors: # products of the speeds of different trials have nothing of the diffusion in them
    from: visits
    by: [sector]
    compute: {square: (sum(total)^2 - sum(total^2))/(sum(n)^2 - sum(n^2))}
    having: count() > 1
    keep: false
  measured:
    from: sectors
    compute: {drift: sqrt(max(mean(square), 0)), U_net: mean(U), tau_x_net: mean(tau_x)}
  predicted:
    from: field
    compute: {own: sqrt(mean(A^2)), expected: mean(A_rms)}
  compared:
    from: [measured, predicted]
    compute: {ratio: drift/own}
  trends:
    from: compared
    where: tau_x_net == 150 ms
    across: [net]
    compute: {measured: "slope(log(drift/(1 rad/s)), log(U_net))", predicted: "slope(log(expected/(1 rad/s)), log(U_net))"}
checks:
  - &facilitation
    claim: Facilitation lowers the measured drift, for both kinds of disorder (slope of the logarithms)
    kind: paper
    value: trends.measured
    above: 0.15 # the theory has 0.5
  - claim: Depression raises it (at U = 0.8, 200 ms over 120 ms)
    kind: paper
    value: mean(compared.drift[net == 62])/mean(compared.drift[net == 65])
    above: 1
  - claim: With strong facilitation, depression hardly matters (the same ratio at U = 0.1)
    kind: control
    value: mean(compared.drift[net == 57])/mean(compared.drift[net == 55])
    between: [0.7, 1.7] # the theory has 1.2, where it has 2.5 at U = 0.8
  - &size
    claim: The measured drift is the predicted one, within a factor of two (mean of their ratio)
    kind: theory
    value: mean(compared.ratio)
    between: [0.5, 2]
figure:
  columns: 2
  panels:
    - title: Facilitation, at τ_x = 150 ms
      where: tau_x_net == 150 ms
      facet: disorder
      x: U_net
      x_label: U
      x_log: true
      y_unit: deg/s
      y_label: rms drift
      y_range: [0 deg/s, 11 deg/s]
      layers:
        - {from: compared, across: [net], y: mean(expected), label: "theory, over all networks", style: dashed}
        - {from: compared, across: [net], y: mean(own), label: "theory, this network"}
        - {from: compared, kind: scatter, y: drift, label: spiking ring}
    - title: Depression (lines are the theory for this network)
      where: tau_x_net != 150 ms
      facet: disorder
      x: tau_x_net
      x_label: τ_x
      color: U_net
      color_label: U
      y_unit: deg/s
      y_label: rms drift
      layers:
        - {from: compared, across: [net], y: mean(own)}
        - {from: compared, kind: scatter, y: drift}
quick:
  sweep:
    net: [45, 48]
    disorder: {cases: {sparse synapses: null}}
  runs:
    ring: {duration: 3.5 s}
  checks: [*facilitation, *size]
