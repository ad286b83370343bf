title: Derivative feedback lengthens a memory without fine tuning
source: Lim and Goldman 2013, Fig. 1e-g
description: >
  The time constant of one population, measured from its simulated decay (points) and from Eq. 2 (lines).
  The schematics (a-d) are left out.
model: lim2013/population
initial: {r: 20 Hz}
duration: 1 s
sweep:
  W_der: [0 s, 1 s, 2 s, 5 s, 10 s]
  W_pos: [0, 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.95, 0.97, 0.98, 0.99]
record:
  rates: {values: [r], every: 20 ms}
analyses:
  memory:
    from: rates
    compute:
      measured: decay_time(r, t)
      predicted: (tau + W_der)/(1 - W_pos)
  tolerance: # the range of W_pos, below 1, in which the memory lasts over 9 s
    from: memory
    where: measured > 9 s
    across: [W_pos]
    compute: {width: 1 - min(W_pos)}
checks:
  - claim: The simulated decay follows Eq. 2 everywhere (ratio)
    value: memory.measured/memory.predicted
    near: 1
    within: 0.1%
  - claim: Control. Without feedback the memory lasts as long as the neurons' own time constant
    value: memory.measured[W_pos == 0 and W_der == 0 s]
    near: 0.1 s
    within: 1%
  - claim: Positive feedback of 0.95 makes that 20 times as long
    value: memory.measured[W_pos == 0.95 and W_der == 0 s]
    near: 2 s
    within: 1%
  - claim: Derivative feedback adds its strength to it
    value: memory.measured[W_pos == 0 and W_der == 10 s]
    near: 10.1 s
    within: 1%
  - claim: Together their effects multiply
    value: memory.measured[W_pos == 0.95 and W_der == 10 s]
    near: 202 s
    within: 1%
  - claim: With derivative feedback of 5 s, a memory of 9 s survives the loss of half the positive feedback
    value: tolerance.width[W_der == 5 s]
    above: 0.45
  - claim: Control. Without it, the loss must stay under 2%
    value: tolerance.width[W_der == 0 s]
    below: 0.02
figure:
  columns: 3
  panels:
    - title: Positive feedback
      from: memory
      where: W_der == 0 s
      x: W_pos
      y_label: time constant
      layers: &both [{y: predicted, label: Eq. 2}, {kind: scatter, y: measured, label: simulated}]
    - {title: Derivative feedback, from: memory, where: W_pos == 0, x: W_der, y_label: time constant, layers: *both}
    - title: Both
      from: memory
      x: W_pos
      color: W_der
      y_label: time constant
      y_log: true
      layers: [{y: predicted}, {kind: scatter, y: measured}]
