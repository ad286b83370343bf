# The theory takes spikes for Poisson and the bump for rigid. It gets the order of the networks right over two decades,
# and is too high by up to about a half.
title: Diffusion of the spiking ring, measured and predicted
source: Seeholzer et al. 2019, S1 Text, section 4, applied to the authors' networks
description: Seven of the networks of fig3, with 40 longer trials each where the paper has 1,000; --trials gives the rest.
extends: _networks.yaml
sweep:
  net: [a, b, c, d, e, f, g]
runs:
  ring: {trials: 40, duration: 17.5 s}
  theory:
    record:
      predicted: {values: [B]}
analyses:
  each: # mean squared displacement over 2 s, less that over 0.5 s, which holds the error of decoding
    from: paths
    where: t >= 2.5 s and mod(round(t/100 ms), 5) == 0
    by: [trial]
    compute:
      short: diff(position)
      long: position - lag(lag(lag(lag(position))))
      B_trial: (mean(long^2) - mean(short^2))/1.5 s
  measured:
    from: each
    compute: {B_measured: mean(B_trial), error: sem(B_trial), kept: count()}
  compared:
    from: [measured, predicted]
    compute: {ratio: B_measured/B, excess: (B_measured - B)/error}
checks: # One trial measures B to about 45%.
  - claim: Measured diffusion exceeds the prediction in no network (standard errors)
    kind: theory
    value: compared.excess
    below: 4
  - &half
    claim: It is at least half of it, over the networks (mean of their ratio)
    kind: theory
    value: mean(compared.ratio)
    between: [0.5, 1.1] # regular spikes have down to half the noise of Poisson ones
  - claim: Facilitation lowers it at least as much as predicted, 23 times from U = 1 to 0.1, less four standard errors
    kind: paper
    value: (compared.ratio[net == "a"]/compared.ratio[net == "c"])
    above: exp(-4*0.45*sqrt(1/measured.kept[net == "a"] + 1/measured.kept[net == "c"]))
  - claim: At U = 0.8, depression raises it by the predicted 8 times, from 120 to 200 ms (logarithm of measured over predicted)
    kind: paper
    value: log(compared.ratio[net == "e"]/compared.ratio[net == "d"])
    near: 0
    within: 4*0.45*sqrt(1/measured.kept[net == "e"] + 1/measured.kept[net == "d"])
  - claim: At U = 0.1, the same depression raises it far less
    kind: control
    value: measured.B_measured[net == "g"]/measured.B_measured[net == "f"]
    below: 2.5 # the predicted 1.5, and four standard errors
figure:
  columns: 3
  panels:
    - {title: Five trials each, from: paths, where: trial < 5 and (net == "c" or net == "d"), by: [trial], compute: {moved: position - first(position)}, x: t, x_label: time, y_unit: deg, width: 0.7, y: moved, color: "networks.setting[name == net]", y_label: displacement}
    - {title: Centred bumps, from: centred, where: abs(offset) < 1.5 rad, x: offset, x_unit: deg, x_label: angle from the centre, y: r, color: "networks.setting[name == net]", y_label: rate}
    - title: Measured against predicted
      x: B
      x_log: true
      y_log: true
      x_label: predicted B
      y_label: measured B
      layers:
        - {from: compared, kind: scatter, y: B_measured, band: [B_measured - error, B_measured + error], color: "networks.setting[name == net]"}
        - {from: compared, across: [net], y: mean(B), label: equal, style: dashed}
    - title: Facilitation, at τ_x = 150 ms
      where: net == "a" or net == "b" or net == "c"
      x: measured.U
      x_label: U
      y_log: true
      y_label: diffusion B
      layers:
        - {from: [measured, predicted], kind: scatter, y: B_measured, band: [B_measured - error, B_measured + error], label: measured}
        - {from: [measured, predicted], kind: scatter, y: B, style: open, label: predicted}
    - title: Depression (open points are predicted)
      where: net != "a" and net != "b"
      x: measured.tau_x
      x_label: τ_x
      color: measured.U
      color_label: U
      y_log: true
      y_label: diffusion B
      layers:
        - {from: [measured, predicted], kind: scatter, y: B_measured, band: [B_measured - error, B_measured + error]}
        - {from: [measured, predicted], kind: scatter, y: B, style: open}
quick:
  sweep:
    net: [c, d]
  runs:
    ring: {trials: 8, duration: 9.5 s} # a trial then measures B to about 65%, and each network to 23%
  checks:
    - claim: Facilitation lowers diffusion, from U = 0.8 to 0.1
      kind: paper
      value: measured.B_measured[net == "d"]/measured.B_measured[net == "c"]
      above: 3 # the predicted 8, less three standard errors
    - {<<: *half, between: [0.35, 1.5]} # two standard errors wider
