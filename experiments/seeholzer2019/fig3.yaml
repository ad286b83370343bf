# Without disorder the bump only diffuses. Facilitation (a small U, or a long tau_u) slows that, and depression speeds it.
title: Diffusion against facilitation and depression, in 32 networks
source: Seeholzer et al. 2019, after Fig. 3
description: >
  There are 20 trials of 9.5 s for each network, and 600 for the lost bumps, where the paper has 1,000: --trials 1000 gives the rest.
  The protocol is second-hand, and the panels and their letters are linger's.
extends: _published.yaml
sweep:
  net: [66, 53, 45, 46, 47, 48, 49, 50, 51, 71, 72, 73, 74, 75, 76, 77, 78, 65, 64, 69, 63, 62, 59, 58, 68, 60, 61, 55, 54, 67, 56, 57]
runs:
  ring:
    trials: 20
    duration: 9.5 s
    record:
      profile: {trials: {to: 5}}
  theory:
    record:
      predicted: {values: [B]}
  onset: # a bump that is lost goes within 0.3 s of the cue's end
    model: seeholzer2019/spiking
    sweep:
      net: [66, 62]
    stimuli:
      - {input: cue, kind: pulse, start: [0.5 s, 1 s], duration: 0.5 s, amplitude: 3 kHz/(k + 1)*(abs(theta - pi) < pi/5)}
    trials: 600
    duration: 2.2 s
    record:
      survivors: {values: [strength], at: [end]}
analyses:
  each: # mean squared displacement over 2 s, less that over 0.5 s, which holds the error of decoding
    from: paths
    where: mod(t, 500 ms) == 0 s
    by: [trial]
    compute:
      short: diff(position)
      long: position - lag(lag(lag(lag(position))))
      B_trial: (mean(long^2) - mean(short^2))/1.5 s
  measured:
    from: each
    compute: {B_measured: mean(B_trial), error: sem(B_trial), kept: count(), U_net: mean(U), tau_u_net: mean(tau_u), tau_x_net: mean(tau_x)}
  compared:
    from: [measured, predicted]
    compute: {ratio: B_measured/B, logged: log(B_measured/(1 rad^2/s)), logged_theory: log(B/(1 rad^2/s))}
  lost:
    from: survivors
    compute: {share: mean(strength < 2 Hz), error: sqrt(0.24*0.76*(1/trials + 1/1000))}
checks:
  - &facilitation
    claim: Facilitation lowers diffusion (slope of log B against log U, at tau_x = 150 ms)
    kind: paper
    value: slope(compared.logged[tau_x_net == 150 ms], log(compared.U_net)[tau_x_net == 150 ms])
    above: 0.5
  - claim: Depression raises it (at U = 0.8, B at 200 ms over B at 120 ms)
    kind: paper
    value: compared.B_measured[net == 62]/compared.B_measured[net == 65]
    above: 2 # four standard errors above 1
  - claim: With strong facilitation, depression matters far less (the same ratio at U = 0.1)
    kind: control
    value: compared.B_measured[net == 57]/compared.B_measured[net == 55]
    below: 3 # the theory has 1.5, where it has 8 at U = 0.8
  - claim: The theory orders the networks over two decades (correlation of the logarithms)
    kind: paper
    value: corr(compared.logged, compared.logged_theory)
    above: 0.95
  - claim: For U up to 0.2 the theory is too high (mean of measured over predicted)
    kind: paper
    value: mean(compared.ratio[U_net <= 0.2])
    below: 0.85 # four standard errors below 1
  - &near
    claim: From U = 0.4 up it is right to within a third
    kind: theory
    value: mean(compared.ratio[U_net >= 0.4])
    near: 1
    within: 0.33
  - claim: Without facilitation, 222 bumps of 1,000 are lost
    kind: paper
    value: lost.share[net == 66]
    near: 0.222
    within: 3*max(lost.error)
    differs: Half as many are lost here. The paper's rule is a threshold of 10 Hz on a rate that the second-hand account does not name.
  - claim: At U = 0.8 and tau_x = 200 ms, 250 are
    kind: paper
    value: lost.share[net == 62]
    near: 0.25
    within: 3*max(lost.error)
    differs: More are lost here, about a third. A loss is all or none, and the cause of the difference is not known.
  - claim: No other network loses more than 15 of 1,000 (share lost in the worst)
    kind: paper
    value: max(1 - measured.kept[net != 66 and net != 62]/max(measured.kept))
    below: 0.06 # one trial of 20
    differs: The network with U = 0.8 and tau_x = 180 ms loses about a tenth of its bumps here, by linger's rule for a loss.
figure:
  columns: 3
  panels:
    - title: Facilitation, at τ_x = 150 ms
      where: tau_x_net == 150 ms
      facet: if(tau_u_net == 650 ms, "τ_u = 0.65 s", "τ_u = 1 s")
      x: U_net
      x_label: U
      x_log: true
      y_log: true
      y_unit: deg^2/s
      y_label: diffusion B
      layers:
        - {from: compared, across: [net], y: mean(B), label: theory}
        - {from: compared, kind: scatter, y: B_measured, band: [B_measured - error, B_measured + error], label: spiking ring}
    - title: Depression (lines are the theory)
      where: tau_x_net != 150 ms
      x: tau_x_net
      x_label: τ_x
      y_log: true
      y_unit: deg^2/s
      y_label: diffusion B
      color: U_net
      color_label: U
      layers:
        - {from: compared, across: [net], y: mean(B)}
        - {from: compared, kind: scatter, y: B_measured, band: [B_measured - error, B_measured + error]}
    - title: All networks
      x: B
      x_log: true
      y_log: true
      x_unit: deg^2/s
      y_unit: deg^2/s
      x_label: predicted B
      y_label: measured B
      layers:
        - {from: compared, kind: scatter, y: B_measured, label: a network}
        - {from: compared, across: [net], y: mean(B), label: equal, style: dashed}
    - title: Lost bumps (dashed, the paper's 22.2% and 25%)
      from: lost
      kind: bar
      x: if(net == 66, "U = 1, τ_x = 150 ms", "U = 0.8, τ_x = 200 ms")
      y: share
      band: [share - sqrt(share*(1 - share)/trials), share + sqrt(share*(1 - share)/trials)]
      x_label: network
      y_label: share of trials
      y_lines: [0.222, 0.25]
quick:
  sweep:
    net: [45, 46, 48]
  runs:
    ring: {trials: 6, duration: 6.5 s}
    onset: {trials: 2}
  checks:
    - *facilitation
    - {<<: *near, claim: From U = 0.4 up the theory is right to within a third and the sampling error, within: 0.6}
