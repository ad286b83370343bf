# Blood cells are made at a rate that follows their number some days ago. As that delay grows, a steady
# count gives way to a cycle, and the cycle to a course that never repeats. A second here stands for a day.
# references/examples_mackey_glass.py gives the quoted numbers.
title: Cycles and chaos in the Mackey-Glass equation
source: Mackey and Glass 1977, Science 197:287
description: >
  One equation with a delay. x is the density of circulating cells; at 1, each makes new ones at half the highest rate.
model:
  parameters:
    beta: {value: 0.2/s, origin: chosen, doc: the highest rate of production; all three values are the usual ones}
    gamma: {value: 0.1/s, origin: chosen, doc: the rate of loss}
    n: {value: 10, origin: chosen}
    tau: {value: 6 s, origin: chosen, doc: the time that a cell takes to mature, min: 0 s}
  state: {x: 0.1, twin: 0.1 + 1e-9} # these are also their values at all times before 0
  equations: |
    production(y) = beta*y/(1 + y^n)
    dx/dt = production(x(t - tau)) - gamma*x
    dtwin/dt = production(twin(t - tau)) - gamma*twin
  method: rk4
  dt: 50 ms
sweep:
  # Around x = 1, dx/dt = -0.1 x - 0.4 x(t - tau), which is stable up to acos(-1/4)/sqrt(0.15) = 4.71.
  tau: [4.6 s, 4.8 s, 6 s, 20 s]
duration: 4000 s
record:
  trace: {values: {x: x, earlier: x(t - tau), apart: abs(twin - x)}, every: 100 ms}
analyses:
  late:
    from: trace
    where: t > 3500 s
    compute: {swing: max(x) - min(x), apart: max(apart)}
  marked:
    from: trace
    where: t >= 500 s
    compute: {rises: x >= 1 and lag(x) < 1}
  cycle:
    from: marked
    where: rises and tau == 6 s
    compute: {period: (max(t) - min(t))/(count(t) - 1)}
checks:
  - claim: Just below the delay of 4.71 that the linear equation gives, the count comes to rest
    kind: theory
    value: late.swing[tau == 4.6 s]
    below: 1e-4
  - claim: Just above it, the count goes on oscillating
    kind: theory
    value: late.swing[tau == 4.8 s]
    above: 0.01
  - claim: With a delay of 6, the period is SciPy's
    kind: reference
    value: cycle.period
    near: 20.0765 s
    within: 2 ms # the first and the last of 174 rises are each known to 100 ms
  - claim: So is the swing
    kind: reference
    value: late.swing[tau == 6 s]
    near: 0.31322
    within: 1e-4
  - claim: With a delay of 20, x after 15 delays is SciPy's
    kind: reference
    value: trace.x[tau == 20 s and t == 300 s]
    near: 0.5688120
    within: 1e-6 # between the errors of order 2 and of order 4
  - claim: There a difference of 1e-9 in the history has grown 470-fold after 50 delays, as in SciPy
    kind: reference
    value: max(trace.apart[tau == 20 s and 500 s <= t <= 1000 s])
    near: 4.69e-7
    within: 1%
  - claim: On the cycle it stays small
    kind: control
    value: late.apart[tau == 6 s]
    below: 1e-7
figure:
  labels: {earlier: x one delay earlier, apart: difference between the twins, tau: delay}
  columns: 2
  panels:
    - {from: trace, where: tau >= 6 s and t < 600 s, x: t, y: x, facet: tau}
    - {from: trace, where: tau == 20 s and 500 s < t < 2000 s, x: earlier, y: x, title: The attractor at a delay of 20}
    - {from: trace, where: tau >= 6 s and t > 0 s, x: t, y: apart, color: tau, y_log: true}
