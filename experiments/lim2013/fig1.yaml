title: Derivative feedback lengthens a memory without fine tuning
source: Lim and Goldman 2013, Fig. 1e-g
description: >
  The time constant of one population, measured from its simulated decay (points) and from Eq. 2 (lines).
  A second run does not solve Eq. 1 for dr/dt, but feeds back a measured derivative. The schematics (a-d) are left out.
model: lim2013/population
initial: {r: 20 Hz}
duration: 1 s
sweep:
  W_der: [0 s, 1 s, 2 s, 5 s, 10 s]
  W_pos: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99]
record:
  rates: {values: [r], every: 20 ms}
runs:
  solved: {}
  fed_back:
    own_record: true
    model:
      extends: lim2013/population
      parameters:
        lag: {value: 0.5 ms, origin: chosen, doc: the time over which the derivative is measured}
      state: {earlier: 20 Hz}
      equations: |
        change = (r - earlier)/lag
        dearlier/dt = change
        tau*dr/dt = -r + W_pos*r - W_der*change + stimulus
    sweep: {W_der: [0 s, 1 s, 5 s], W_pos: [0, 0.5, 0.95]}
    dt: 0.01 ms
    record:
      dragged: {values: [r], every: 20 ms, start: 20 ms}
analyses:
  memory:
    from: rates
    compute:
      measured: decay_time(r, t)
      predicted: (tau + W_der)/(1 - W_pos)
  drag:
    from: dragged
    compute: {ratio: "decay_time(r, t)*(1 - W_pos)/(tau + W_der)"}
  tolerance: # the range of W_pos, below 1, in which the memory lasts over 9 s
    from: memory
    where: measured > 9 s
    across: [W_pos]
    compute: {width: 1 - min(W_pos)}
checks:
  - claim: The simulated decay follows Eq. 2 everywhere (ratio)
    kind: theory
    value: memory.measured/memory.predicted
    near: 1
    within: 0.1%
  - claim: Without feedback the memory lasts as long as the neurons' own time constant
    kind: control
    value: memory.measured[W_pos == 0 and W_der == 0 s]
    near: 0.1 s
    within: 1%
  - claim: Positive feedback of 0.95 makes that 20 times as long
    kind: paper
    value: memory.measured[W_pos == 0.95 and W_der == 0 s]
    near: 2 s
    within: 1%
  - claim: Derivative feedback adds its strength to it
    kind: paper
    value: memory.measured[W_pos == 0 and W_der == 10 s]
    near: 10.1 s
    within: 1%
  - claim: Together their effects multiply
    kind: paper
    value: memory.measured[W_pos == 0.95 and W_der == 10 s]
    near: 202 s
    within: 1%
  - claim: With derivative feedback of 5 s, a memory of 9 s survives the loss of half the positive feedback
    kind: paper
    value: tolerance.width[W_der == 5 s]
    above: 0.45
  - claim: Without it, the loss must stay under 2%
    kind: control
    value: tolerance.width[W_der == 0 s]
    below: 0.02
  - claim: Feeding back a measured derivative gives the time constant of Eq. 2 too (ratio)
    kind: paper
    value: drag.ratio
    near: 1
    within: 1%
figure:
  columns: 3
  labels: {W_pos: positive feedback W_pos, W_der: derivative feedback W_der}
  panels:
    - title: Positive feedback
      letter: 1e
      from: memory
      where: W_der == 0 s
      x: W_pos
      y_label: time constant
      layers: &both [{y: predicted, label: Eq. 2}, {kind: scatter, y: measured, label: simulated}]
    - {title: Derivative feedback, letter: 1f, from: memory, where: W_pos == 0, x: W_der, y_label: time constant, layers: *both}
    - title: Both
      letter: 1g
      from: memory
      x: W_pos
      color: W_der
      y_label: time constant
      y_log: true
      layers: [{y: predicted}, {kind: scatter, y: measured}]
