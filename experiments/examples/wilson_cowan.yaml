# One pair of equations holds a memory or oscillates, depending on its couplings.
# The phase plane needs no code: record its nullclines and fixed points. Nor do the diagrams: record branches.
title: Bistability and a limit cycle in the Wilson-Cowan model
source: Wilson and Cowan 1972, Biophys J 12:1, Figs. 4 and 11
description: >
  The phase plane and the time course of an excitatory and an inhibitory population. E and I are the shares of cells that are active.
model:
  parameters: # those of Fig. 4
    tau: {value: 8 ms, origin: stated}
    c1: {value: 12, origin: stated, doc: E to E}
    c2: {value: 4, origin: stated, doc: I to E}
    c3: {value: 13, origin: stated, doc: E to I}
    c4: {value: 11, origin: stated, doc: I to I}
    a_e: {value: 1.2, origin: stated, doc: slope of the excitatory response}
    a_i: {value: 1, origin: stated}
    theta_e: {value: 2.8, origin: stated, doc: threshold of the excitatory response}
    theta_i: {value: 4, origin: stated}
    P: {value: 0, origin: stated, doc: input to E}
  state: {E: 0.25, I: 0.05}
  equations: |
    # Each response is lowered so that it is 0 without input; k is then its maximum.
    k_e = sigmoid(a_e*theta_e)
    k_i = sigmoid(a_i*theta_i)
    tau*dE/dt = -E + (k_e - E)*(sigmoid(a_e*(c1*E - c2*I + P - theta_e)) - 1 + k_e)
    tau*dI/dt = -I + (k_i - I)*(sigmoid(a_i*(c3*E - c4*I - theta_i)) - 1 + k_i)
  method: rk4
  dt: 0.1 ms
sweep:
  regime:
    cases:
      bistable: {}
      oscillating:
        parameters: &oscillating {c1: 16, c2: 12, c3: 15, c4: 3, a_e: 1.3, theta_e: 4, a_i: 2, theta_i: 3.7, P: 1.25}
duration: 600 ms
record:
  path: {values: [E, I], every: 0.2 ms}
  curves: {nullclines: {E: [-0.05, 0.5], I: [-0.05, 0.5]}}
  points: {fixed_points: {E: [-0.05, 0.5], I: [-0.05, 0.5]}}
runs:
  simulated: {unnamed: true}
  hysteresis: # the two regimes again, as the input varies
    own_record: true
    sweep: null
    perturbations: null
    duration: 0 s
    record:
      bistable_branches: {branches: {vary: {P: [-1, 1]}, E: [-0.05, 0.5]}}
  cycles:
    own_record: true
    sweep: null
    perturbations: null
    parameters: *oscillating
    duration: 0 s
    record:
      oscillating_branches: {branches: {vary: {P: [0.5, 2.5]}, E: [-0.05, 0.5], cycles: true}}
analyses:
  late:
    from: path
    where: t > 400 ms
    compute: {swing: max(E) - min(E)}
  periods:
    from: oscillating_branches
    where: kind == "cycle"
    compute: {as_simulated: "root(P - 1.25, period)"}
checks:
  - claim: The couplings of Fig. 4 give two stable states
    kind: paper
    value: count(points.E[regime == "bistable" and stability == "stable"])
    near: 2
    within: 0
  - claim: A saddle lies between them
    kind: paper
    value: count(points.E[regime == "bistable" and stability == "saddle"])
    near: 1
    within: 0
  - claim: There the activity comes to rest
    kind: control
    value: late.swing[regime == "bistable"]
    below: 1e-6
  - claim: The couplings of Fig. 11 leave no stable state (least growth rate)
    kind: paper
    value: min(points.re[regime == "oscillating"])
    above: 0/s
  - claim: There the activity goes on oscillating
    kind: paper
    value: late.swing[regime == "oscillating"]
    above: 0.1
  - claim: The active state of Fig. 4 is lost in a fold at P = -0.39961
    kind: reference
    value: min(bistable_branches.P[bifurcation == "fold"])
    near: -0.39961
    within: 1e-5
  - claim: The quiet one is at P = 0.30475
    kind: reference
    value: max(bistable_branches.P[bifurcation == "fold"])
    near: 0.30475
    within: 1e-5
  - claim: The oscillation of Fig. 11 ends in a Hopf point at P = 1.87931
    kind: reference
    value: oscillating_branches.P[bifurcation == "hopf"]
    near: 1.87931
    within: 1e-5
  - claim: At P = 1.25 the cycle from that point takes 39.97 ms
    kind: reference
    value: periods.as_simulated
    near: 39.97 ms
    within: 1% # it is interpolated between rows
figure:
  labels: {variable: nullcline of, bistable: bistable (Fig. 4), oscillating: oscillating (Fig. 11)}
  columns: 2
  panels:
    - layers:
        - {from: curves, x: E, y: I, color: variable, group: branch, facet: regime, style: dashed}
        - {from: path, x: E, y: I, facet: regime, label: trajectory, colors: gray}
        - {from: points, kind: scatter, x: E, y: I, color: stability, facet: regime}
    - {from: path, where: t < 300 ms, x: t, y: [E, I], facet: regime, y_label: share of cells active}
    - title: bistable, as the input varies
      from: bistable_branches
      x: P
      y_label: E
      layers:
        - {y: 'E[stability == "stable" or stability == "marginal"]', colors: black, label: stable}
        - {y: 'E[stability != "stable"]', colors: black, label: unstable, style: dashed}
        - {where: bifurcation != "none", kind: scatter, y: E, color: bifurcation, width: 5}
    - title: oscillating, as the input varies
      from: oscillating_branches
      x: P
      y_label: E
      layers:
        - {where: kind == "fixed_point", y: 'E[stability == "stable" or stability == "marginal"]', colors: black, label: stable}
        - {where: kind == "fixed_point", y: 'E[stability != "stable"]', colors: black, label: unstable, style: dashed}
        - {y: E_max, colors: gray, label: stable cycle}
        - {y: E_min, colors: gray, label: stable cycle}
        - {where: bifurcation != "none", kind: scatter, y: E, color: bifurcation, width: 5}
