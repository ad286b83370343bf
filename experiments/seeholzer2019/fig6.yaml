# One number, the displacement that drift and diffusion are expected to give in 1 s, says how much information a network keeps.
title: Information against the expected displacement, in 32 networks
source: Seeholzer et al. 2019, after Figs. 5 and 6
description: >
  The Langevin equation alone, for one frozen network of each kind; the spiking ring gives the shapes of the bumps.
  The protocol is second-hand, and the panels and their letters are linger's.
extends: _information.yaml
sweep:
  net: [66, 53, 45, 46, 47, 48, 49, 50, 51, 71, 72, 73, 74, 75, 76, 77, 78, 65, 64, 69, 63, 62, 59, 58, 68, 60, 61, 55, 54, 67, 56, 57]
runs:
  ring: {trials: 5, duration: 4 s}
analyses:
  curve:
    from: kept
    compute:
      relative: bits/kept.bits[net == 66 and disorder == none]
      logged: log(displacement/rad)
      U_net: U
      tau_x_net: tau_x
checks:
  - claim: The information falls with the expected displacement, on nearly one curve (correlation with its logarithm)
    kind: paper
    value: corr(curve.bits, curve.logged)
    below: -0.95
  - claim: Diffusion alone does not tell it so well
    kind: control
    value: corr(curve.bits, curve.logged) - corr(curve.bits, log(curve.diffusion/(1 rad^2/s)))
    below: 0
  - claim: Facilitation keeps more, whatever the disorder (bits gained from U = 1 to 0.1)
    kind: paper
    value: min(curve.bits[net == 48]) - max(curve.bits[net == 66])
    above: 0
figure:
  columns: 3
  panels:
    - {title: "Facilitation, at τ_x = 150 ms", from: curve, where: tau_x_net == 150 ms and tau_u == 650 ms, across: [net, diffusion, displacement], x: U_net, y: mean(displacement), color: disorder, x_log: true, y_unit: deg, x_label: U, y_label: expected displacement in 1 s}
    - {title: "Depression, at U = 0.8", from: curve, where: U_net == 0.8 and tau_u == 650 ms, across: [net, diffusion, displacement], x: tau_x_net, y: mean(displacement), color: disorder, y_unit: deg, x_label: τ_x, y_label: expected displacement in 1 s}
    - {title: "All, relative to U = 1 without disorder", from: curve, kind: scatter, x: displacement, x_unit: deg, x_log: true, y: relative, color: disorder, x_label: expected displacement in 1 s, y_label: "relative information"}
quick:
  sweep:
    net: [66, 65, 46, 48]
  runs:
    ring: {trials: 3, duration: 3.5 s}
