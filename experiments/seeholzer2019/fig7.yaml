# A distractor raises the rates around its own angle, and so pulls the bump towards it. The theory gives the pull, and the
# Langevin equation the shift after 250 ms. Facilitation resists it, and a wider bump feels it from further away.
title: How far a distractor moves the bump
source: Seeholzer et al. 2019, after Fig. 7
description: The distractor's size and shape are chosen. The protocol is second-hand, and has nothing on the paper's panel C.
extends: _published.yaml
parameters:
  extra: {value: 5 Hz, origin: chosen, doc: the most that the distractor adds to a rate}
  reach: {value: 0.5 rad, origin: chosen, doc: its width}
sweep:
  net: [66, 46, 48]
  g_sigma: [0.5 rad, 0.8 rad]
runs:
  ring: null
  theory:
    sweep: {net: [66, 46, 48], bump: null}
    parameters: {g0: 0 Hz, g1: 40 Hz, g_r: 2.5}
    draws:
      offset: pi*rad*(trial/90 - 1)
    trials: 181
    record:
      pulls: {values: {pull: "sum(E.C*E.dJ*extra*exp(-(abs(wrap(E.theta - offset))/reach)^2.5))/S", B: B}}
  distracted:
    model: seeholzer2019/langevin
    parameters: {own: net, own_width: g_sigma, B: "mean(pulls.B[net == own and g_sigma == own_width])"}
    sweep:
      distractor: {from: 0 deg, to: 180 deg, step: 5 deg}
    stimuli:
      - input: A
        kind: expression
        value: interp(pulls.pull[net == own and g_sigma == own_width], pulls.offset[net == own and g_sigma == own_width], wrap(distractor - centre))
    trials: 1000
    duration: 250 ms
    record:
      ends: {values: [centre], at: [end], keep: false}
analyses:
  centred: null
  bumps: null
  paths: null
  shifts: {from: ends, compute: {shift: mean(centre), error: sem(centre)}}
  strongest: {from: pulls, compute: {pull: max(pull)}}
  ranges:
    from: shifts
    across: [distractor]
    compute: {largest: max(shift), range: "max(distractor[shift > 0.1*max(shift)])"}
checks:
  - claim: A distractor within 90° pulls the bump towards itself (shift, in standard errors)
    kind: paper
    value: (shifts.shift/shifts.error)[distractor >= 30 deg and distractor <= 90 deg]
    above: 4
  - claim: One at the bump's own place, or opposite it, moves it nowhere (standard errors)
    kind: control
    value: (shifts.shift/shifts.error)[distractor == 0 deg or distractor > 179 deg]
    near: 0
    within: 4
  - claim: Facilitation lessens the largest shift (U = 0.1 over U = 1)
    kind: paper
    value: max(ranges.largest[net == 48])/min(ranges.largest[net == 66])
    below: 0.5
  - claim: A wider bump is reached from further away
    kind: paper
    value: mean(ranges.range[g_sigma == 0.8 rad]) - mean(ranges.range[g_sigma == 0.5 rad])
    above: 10 deg # two steps of the sweep
  - claim: The greatest pull without facilitation is that of a NumPy computation
    kind: reference
    value: strongest.pull[net == 66 and g_sigma == 0.5 rad]
    near: 5.07 rad/s
    within: 0.01 rad/s
  - claim: So is that with U = 0.1 and the wider bump
    kind: reference
    value: strongest.pull[net == 48 and g_sigma == 0.8 rad]
    near: 0.482 rad/s
    within: 0.001 rad/s
figure:
  columns: 3
  panels:
    - {title: The pull on a bump of width 0.5 rad, from: pulls, where: g_sigma == 0.5 rad, x: offset, y: mean(pull), color: U, x_unit: deg, y_unit: deg/s, x_label: distractor, y_label: drift A, y_lines: [0 rad/s]}
    - {title: Its mean shift after 250 ms, from: shifts, where: g_sigma == 0.5 rad, x: distractor, y: shift, color: U, y_unit: deg, y_label: shift}
    - {letter: D, title: "A wider bump, at U = 0.4", from: shifts, where: net == 46, x: distractor, y: shift, color: g_sigma, color_label: width, y_unit: deg, y_label: shift}
quick:
  runs:
    distracted: {trials: 200}
