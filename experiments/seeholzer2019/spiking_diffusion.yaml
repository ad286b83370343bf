# The theory takes spikes for Poisson and the bump for rigid. It gets the order of the networks right over two decades,
# and is too high by up to about a half.
title: Diffusion of the spiking ring, measured and predicted
source: Seeholzer et al. 2019, S1 Text, section 4, applied to the authors' networks
extends: _networks.yaml
sweep:
  net: [a, b, c, d, e, f, g]
runs:
  ring: {trials: 60, duration: 17.5 s}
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
    compute: {ratio: B_measured/B}
checks: # An independent simulation gave ratios of 0.55 to 0.79, and then 33, 7.4 and 1.4. Each of its trials measured B to 45%.
  - claim: Measured diffusion is 40% to 110% of the prediction in every network
    value: compared.ratio
    between: [0.4, 1.1]
  - claim: Facilitation lowers it about 33 times, from U = 1 to 0.1 (logarithm)
    value: log(measured.B_measured[net == "a"]/measured.B_measured[net == "c"])
    near: log(33)
    within: 4*0.45*sqrt(1/measured.kept[net == "a"] + 1/measured.kept[net == "c"] + 1/18 + 1/16)
  - claim: At U = 0.8, depression raises it about 7 times, from 120 to 200 ms (logarithm)
    value: log(measured.B_measured[net == "e"]/measured.B_measured[net == "d"])
    near: log(7.4)
    within: 4*0.45*sqrt(1/measured.kept[net == "e"] + 1/measured.kept[net == "d"] + 1/10 + 1/16)
  - claim: At U = 0.1, the same depression raises it far less
    value: measured.B_measured[net == "g"]/measured.B_measured[net == "f"]
    below: 2.5
figure:
  columns: 3
  panels:
    - {title: Ten trials each, from: paths, where: trial < 10 and (net == "c" or net == "d"), by: [trial], compute: {moved: position - first(position)}, x: t, y: moved, color: net, y_label: displacement}
    - {title: Centred bumps, from: centred, where: abs(offset) < 1.5 rad, x: offset, y: r, color: net, y_label: rate}
    - title: Measured against predicted
      x: B
      x_log: true
      y_log: true
      x_label: predicted B
      y_label: measured B
      layers:
        - {from: compared, kind: scatter, y: B_measured, band: [B_measured - error, B_measured + error], color: net}
        - {from: compared, across: [net], y: mean(B), label: equal, style: dashed}
    - title: Facilitation, at tau_x = 150 ms
      where: net == "a" or net == "b" or net == "c"
      x: measured.U
      x_label: U
      y_log: true
      y_label: B
      layers:
        - {from: [measured, predicted], kind: scatter, y: B_measured, band: [B_measured - error, B_measured + error], label: measured}
        - {from: [measured, predicted], kind: scatter, y: B, style: open, label: predicted}
    - title: Depression (open points are predicted)
      where: net != "a" and net != "b"
      x: measured.tau_x
      x_label: tau_x
      color: measured.U
      color_label: U
      y_log: true
      y_label: B
      layers:
        - {from: [measured, predicted], kind: scatter, y: B_measured, band: [B_measured - error, B_measured + error]}
        - {from: [measured, predicted], kind: scatter, y: B, style: open}
quick: # too few trials for more than the order of two networks
  sweep:
    net: [c, d]
  runs:
    ring: {trials: 6, duration: 9.5 s}
  checks:
    - claim: Facilitation lowers diffusion, from U = 0.8 to 0.1
      value: measured.B_measured[net == "d"]/measured.B_measured[net == "c"]
      above: 2
    - claim: Measured diffusion is within a factor of five of the prediction
      value: compared.ratio
      between: [0.2, 5]
