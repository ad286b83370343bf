title: Of three circuits with competing sides, only the balanced one allows strong feedback
source: Lim and Goldman 2013, Supplementary Modeling 2.1 and 2.2
description: >
  The circuits of Fig. 6a and b are tuned by Eqs. A24 and A26 at each strength of excitation, and that of Fig. 6c is moved
  through both solutions of Eq. A29. The supplement has no figure of these; the letters are linger's.
model: lim2013/two_sides
runs:
  mutual: # K is the inhibition that one side sends to the other
    parameters: {K: {value: abs(J_EE - 1), origin: stated, doc: Eq. A24}, X_EE: 0, J_IE: 0, X_IE: 1, J_EI: K, J_II: 0}
    sweep: {J_EE: [0.1, 0.25, 0.5, 0.75, 0.9, 1.1, 1.5, 2, 5, 20, 150]}
    record:
      mutual_modes: {modes: true}
  pool:
    parameters: {K: {value: "if(J_EE == 1, 0.5, (J_EE - 1)/2)", origin: stated, doc: Eq. A26; at J_EE = 1 any K will do}, X_EE: 0, J_IE: 0.5, X_IE: 0.5, J_EI: 2*K, J_II: 0}
    sweep: {J_EE: [1, 1.1, 1.5, 2, 5, 20, 150]}
    record:
      pool_modes: {modes: true}
  crossed:
    sweep: {X_EE: {from: 0, to: 100, step: 1}}
    record:
      by_crossing: {modes: {count: 1}}
  timed:
    sweep: {tau_N_EE: [20 ms, 50 ms, 100 ms, 150 ms, 200 ms]}
    record:
      by_timing: {modes: {count: 1}}
  nudged: # only side 1 gets the pulse
    model: {extends: lim2013/two_sides, equations: tau_ext*ddrive_2/dt = -drive_2}
    stimuli: [{input: stimulus, kind: pulse, start: 500 ms, duration: 100 ms, amplitude: 3000 Hz}]
    sweep: {X_EE: [10, 90]}
    duration: 3 s
    record:
      rates: {values: [r_E1, r_E2], every: 10 ms}
analyses:
  A25:
    from: mutual_modes
    compute: {nearest: min(sqrt(re^2 + im^2)), growth: max(re), passes: J_EE - 1 <= -K^2}
  A27:
    from: pool_modes
    compute: {nearest: min(sqrt(re^2 + im^2)), growth: max(re), passes: J_EE*(1 + K) <= 1 + 2*K}
  A29:
    from: by_crossing
    compute:
      imbalance: ((J_EE*J_II - J_IE*J_EI)^2 - (X_EE*J_II - X_IE*J_EI)^2)/(J_EE*J_II)^2
  A30: # Eq. A14, for the difference of the two sides
    from: by_timing
    compute:
      predicted: (J_EE - X_EE)*(tau_N_EE - tau_A_IE)/(1 - J_EE + X_EE + J_EI*(J_IE - X_IE)/(1 + J_II))
  moved: {from: rates, where: t == 3 s, compute: {ratio: (r_E2 - r_0)/(r_E1 - r_0), stored: r_E1 - r_0}}
checks:
  - {claim: "Under mutual inhibition, A24 gives a mode that does not decay", kind: paper, value: A25.nearest, below: 1e-6/s}
  - {claim: The other modes are stable just where A25 holds (share right), kind: paper, value: mean((A25.growth < 1e-6/s) == A25.passes), near: 1, within: 0}
  - {claim: So no such circuit is stable with J_EE above 1, kind: paper, value: "A25.growth[J_EE > 1]", above: 0.01/s}
  - {claim: "With a common pool, A26 gives a mode that does not decay", kind: paper, value: A27.nearest, below: 1e-6/s}
  - {claim: The other modes are stable just where A27 holds (share right), kind: paper, value: mean((A27.growth < 1e-6/s) == A27.passes), near: 1, within: 0}
  - {claim: So none is stable with J_EE of 2 or more, kind: paper, value: "A27.growth[J_EE >= 2]", above: 0.01/s}
  - {claim: "Where A29 holds, sides with J_EE = 160 are stable and remember for over 10 s", kind: paper, value: "A29.tau[abs(imbalance) < 1e-9]", above: 10 s}
  - {claim: "Where it is off by 3% of (J_EE J_II)², they forget or grow as fast as Eq. A14 gives for a net feedback of 8 in 260", kind: control, value: "abs(A29.tau)[abs(imbalance) > 0.03]", below: 260*75 ms/8}
  - {claim: The memory grows with the lag that A30 asks for (ratio to Eq. A14), kind: paper, value: "(A30.tau/A30.predicted)[tau_N_EE >= 50 ms]", near: 1, within: 5%}
  - {claim: With the lag reversed the circuit is unstable, kind: control, value: "A30.re[tau_N_EE == 20 ms]", above: 0/s}
  - {claim: "If the sides mostly inhibit each other, E2 falls as E1 rises", kind: paper, value: "moved.ratio[X_EE == 10]", near: -1, within: 0.01}
  - {claim: "A29 alone does not make them compete: if they mostly excite each other, both rise", kind: paper, value: "moved.ratio[X_EE == 90]", near: 1, within: 0.01}
  - claim: Either way E1 holds half the pulse's area over the derivative feedback of that mode, as in Eq. A5 (ratio)
    kind: theory
    value: moved.stored*if(X_EE == 10, J_EE - X_EE, J_EE + X_EE)*(tau_N_EE - tau_A_IE)/(150 Hz*s)
    between: [0.85, 1] # a memory of 22 s loses a tenth by then
figure:
  columns: 3
  labels: {passes: condition, "true": holds, "false": fails, J_EE: excitation J_EE, X_EE: excitation across}
  panels:
    - &growth {title: "Mutual inhibition, and Eq. A25", from: A25, kind: scatter, x: J_EE, y: growth, color: passes, x_log: true, y_label: fastest growth, x_lines: [1]}
    - {<<: *growth, title: "A common pool, and Eq. A27", from: A27, x_lines: [2]}
    - {title: The two solutions of Eq. A29, from: A29, x: X_EE, y_log: true, y_label: time constant, x_lines: [10, 90],
       layers: [{y: "tau[re < 0/s]", label: decay}, {y: "-tau[re > 0/s]", label: growth, style: dashed}]}
    - {title: The lag of Eq. A30, from: A30, where: re < 0/s, x: tau_N_EE - tau_A_IE, x_label: τ₊ − τ₋, y_unit: s, y_label: time constant,
       layers: [{y: predicted, label: Eq. A14}, {kind: scatter, y: tau, label: eigenvalue}]}
    - {title: A pulse to side 1, from: rates, x: t, facet: X_EE, y_label: rate, shade: stimuli, layers: [{y: r_E1, label: E1}, {y: r_E2, label: E2, style: dashed}]}
