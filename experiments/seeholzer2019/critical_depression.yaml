# S falls through zero as depression grows. Beyond that the theory fails, because the bump no longer stands still.
title: The depression at which the normaliser changes sign
source: Seeholzer et al. 2019, S1 Text, section 6 (Eqs. S28 and S29)
description: The normaliser S for the spiking ring's bump without facilitation, and for the rate ring, in which the bump is seen to start travelling.
runs:
  spikes: # the network with U = 1 and tau_x = 150 ms
    model: seeholzer2019/spiking
    stimuli:
      - {input: cue, kind: pulse, start: [0.5 s, 1 s], duration: 0.5 s, amplitude: 3 kHz/(k + 1)*(abs(theta - pi) < pi/5)}
    parameters: {U: 1, g_EE: 0.0348885 nS, g_EI: 2.63859 nS, g_IE: 0.00497507 nS, g_II: 1.63723 nS, width: 0.38 rad}
    record:
      profile: {values: {angle: wrap(E.theta - centre), r: E.r, strength: strength}, every: 200 ms, start: 2.5 s, keep: false}
    trials: 16
    duration: 6.5 s
  own_bump: # the theory of its bump, whose input stays as it is at 150 ms
    model: seeholzer2019/theory
    parameters: {U: 1, width: 0.38 rad, tau_x_input: 150 ms, g0: fitted.g0, g1: fitted.g1, g_sigma: fitted.g_sigma, g_r: fitted.g_r}
    sweep:
      tau_x: {from: 150 ms, to: 300 ms, step: 2 ms}
    record:
      own_normaliser: {values: [S]}
  summands: # of neurons that all fire at one rate
    model: seeholzer2019/theory
    parameters: {U: 1, g0: firing, g1: 0 Hz}
    sweep:
      firing: [2 Hz, 5.5 Hz]
      tau_x: {from: 150 ms, to: 300 ms, step: 2 ms}
    record:
      summands: {values: {G: mean(E.G)}}
  spiking_bump:
    model: seeholzer2019/theory
    parameters: {U: 1, width: 0.38 rad, tau_x_input: 150 ms, g0: -0.015 Hz, g1: 39.37 Hz, g_sigma: 0.546 rad, g_r: 2.602} # Brian2's bump, as in figS1
    sweep:
      tau_x: {from: 150 ms, to: 300 ms, step: 2 ms}
    record:
      normaliser: {values: [S]}
  rate_bump:
    model: seeholzer2019/rate
    sweep:
      U: [0.1, 0.4, 1]
      tau_x: {from: 150 ms, to: 600 ms, step: 5 ms}
    duration: 0 s
    record:
      ring: {values: [S]}
  nudged:
    model: seeholzer2019/rate
    parameters: {U: 1, sigma: 0}
    stimuli:
      - {input: h, kind: pulse, duration: 0.1 s, amplitude: 0.01*sin(theta)}
    sweep:
      tau_x: [210 ms, 230 ms]
    duration: 20 s
    record:
      centres: {values: [centre], every: 100 ms}
      growth: {modes: {count: 1}, at: [0 s]}
  followed: # the bump as a fixed point of the ring's equations, whose stability owes nothing to the theory
    model: seeholzer2019/rate
    parameters: {U: 1}
    duration: 0 s
    record:
      bump_branch: {branches: {vary: {tau_x: [150 ms, 300 ms]}}, values: [S]}
analyses:
  centred:
    from: profile
    where: strength > 2 Hz
    by: {offset: "bin(angle, 0.04 rad) + 0.02 rad"}
    compute: {r: mean(r)}
  fitted:
    from: centred
    fit:
      y: r
      formula: g0 + g1*exp(-(abs(offset)/g_sigma)^g_r)
      parameters: {g0: 0.1 Hz, g1: 40 Hz, g_sigma: 0.5 rad, g_r: 2.5}
  own_critical: {from: own_normaliser, across: [tau_x], compute: {tau_c: "root(S, tau_x)"}}
  turning: {from: summands, across: [tau_x], compute: {tau_c: "root(G, tau_x)"}}
  critical: {from: normaliser, across: [tau_x], compute: {tau_c: "root(S, tau_x)"}}
  ring_critical: {from: ring, across: [tau_x], compute: {tau_c: "root(S, tau_x)"}}
  paths: {from: centres, compute: {position: unwrap(centre)}}
  speeds: {from: paths, where: t >= 19 s, compute: {speed: "abs(slope(position, t))"}}
checks:
  - claim: For the spiking ring's bump, S is zero at 223.9 ms
    kind: paper
    value: own_critical.tau_c
    near: 223.9 ms
    within: 5 ms # what other fits of the bump would change
  - claim: For the bump that Brian2 gives, it is zero there too
    kind: reference
    value: critical.tau_c
    near: 223.8 ms
    within: 0.1 ms
  - claim: A neuron at 2 Hz stops adding to S at 279.1 ms (Eq. S29)
    kind: paper
    value: turning.tau_c[firing == 2 Hz]
    near: 279.1 ms
    within: 0.05 ms
  - claim: One at 5.5 Hz does at 193.8 ms
    kind: paper
    value: turning.tau_c[firing == 5.5 Hz]
    near: 193.8 ms
    within: 0.05 ms
  - claim: For the rate ring it is zero at 218.7 ms
    kind: reference
    value: ring_critical.tau_c[U == 1]
    near: 218.7 ms
    within: 0.5 ms
  - claim: Facilitation moves the zero to 528.6 ms
    kind: reference
    value: ring_critical.tau_c[U == 0.1]
    near: 528.6 ms
    within: 0.5 ms
  - claim: The ring's bump has a bifurcation at that zero
    kind: reference
    value: bump_branch.tau_x[bifurcation == "branch_point"]
    near: 218.7 ms
    within: 0.05 ms
  - claim: No mode of the bump grows while S is positive (the greatest S at which one does)
    kind: theory
    value: max(bump_branch.S[stability == "saddle"])
    below: 0
  - claim: Beyond the zero, a mode grows
    kind: reference
    value: growth.re[tau_x == 230 ms]
    near: 0.645/s
    within: 0.01/s
  - claim: A nudged bump then travels for ever
    kind: reference
    value: speeds.speed[tau_x == 230 ms]
    near: 2.11 rad/s
    within: 2%
  - claim: Before the zero it stops
    kind: control
    value: speeds.speed[tau_x == 210 ms]
    below: 1e-4 rad/s
figure:
  columns: 2
  panels:
    - title: "Spiking ring, U = 1 (dashed, the paper's zero)"
      x: tau_x
      y: S*rad^2
      x_label: τ_x
      y_label: normaliser S
      y_lines: [0]
      x_lines: [223.9 ms]
      layers:
        - {from: own_normaliser, label: linger's bump}
        - {from: normaliser, label: Brian2's bump, style: dotted}
    - {title: "One neuron's part (dashed, Eq. S29)", from: summands, x: tau_x, y: G, color: firing, x_label: τ_x, y_label: summand G, color_label: its rate, y_lines: [0 ms], x_lines: [193.8 ms, 279.1 ms]}
    - title: Rate ring
      x: tau_x
      y: S
      x_label: τ_x
      y_label: normaliser S
      y_lines: [0]
      layers:
        - {from: ring, color: U}
        - {from: bump_branch, where: bifurcation != "none", kind: scatter, colors: black, width: 5, label: bifurcation}
    - {title: "A nudge to the rate ring at U = 1", from: paths, x: t, y: position, color: tau_x, color_label: τ_x, x_label: time, y_label: centre, shade: stimuli}
quick:
  runs:
    spikes: {trials: 8, duration: 4.5 s}
    followed: {parameters: {N: 48}}
