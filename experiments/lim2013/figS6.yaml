title: A differential Hebbian rule restores the balance
source: Lim and Goldman 2013, Supplementary Fig. S6
description: >
  E-to-E synapses start 5% too weak. Every 3 s comes a pulse of random strength, and the synapses onto E change against
  the change of its rate. The paper's learning time of 10 s lacks units; in seconds and hertz it is eta = 0.1. That is too
  fast for the circuit with two sides to settle, and with one side learning is over in a few pulses, so both also run
  with eta = 0.001, which shows the gradual lengthening. The controls have eta = 0.
stimuli:
  - {input: stimulus, kind: pulse, count: pulses, start: k*3 s, duration: 100 ms, amplitude: "uniform(-3000 Hz, 3000 Hz)"}
duration: pulses*3 s
trials: 5
common_noise: true
runs:
  one_side:
    model:
      extends: lim2013/rate
      parameters: &rule
        eta: {value: 0.1, origin: derived, doc: rate of learning}
        K: {value: 10 Hz/s, origin: stated, doc: the fastest change of rate that the rule senses}
      state: {w_EE: 0.95*J_EE, w_EI: J_EI}
      equations: |
        x_E = w_EE*s_EE - w_EI*s_EI + drive
        change = (M*z_E^2/(x_0^2 + z_E^2) - r_E)/tau_E
        dr_E/dt = change
        dw_EE/dt = -eta*s^2*clip(change, -K, K)*r_E
        dw_EI/dt = eta*s^2*clip(change, -K, K)*r_I
    parameters: {nonlinear: 1, pulses: {value: 50, origin: chosen}}
    sweep: {eta: [0, 0.001, 0.1]}
    record:
      one: {values: {r: r_E, balance: w_EE*J_II/(w_EI*J_IE)}, every: 50 ms}
  two_sides:
    model:
      extends: lim2013/two_sides
      parameters:
        <<: *rule
        M: {value: 100 Hz, origin: stated, doc: greatest rate}
        x_0: {value: 30 Hz, origin: stated, doc: input above threshold that gives half of M}
        x_theta: {value: 10 Hz, origin: stated, doc: threshold of the input}
      state: {w_EE1: 0.95*J_EE, w_X1: 0.95*X_EE, w_EI1: J_EI, w_EE2: 0.95*J_EE, w_X2: 0.95*X_EE, w_EI2: J_EI}
      equations: |
        excitation_1 = w_EE1*s_EE1 + w_X1*s_EE2
        inhibition_1 = w_EI1*G_1
        z_E1 = max(x_E1 - x_theta, 0 Hz)
        z_I1 = max(x_I1 - x_theta, 0 Hz)
        change_1 = (M*z_E1^2/(x_0^2 + z_E1^2) - r_E1)/tau_E
        sensed_1 = eta*s^2*clip(change_1, -K, K)
        dr_E1/dt = change_1
        tau_I*dr_I1/dt = M*z_I1^2/(x_0^2 + z_I1^2) - r_I1
        dw_EE1/dt = -sensed_1*r_E1
        dw_X1/dt = -sensed_1*r_E2
        dw_EI1/dt = sensed_1*r_I1

        excitation_2 = w_EE2*s_EE2 + w_X2*s_EE1
        inhibition_2 = w_EI2*G_2
        z_E2 = max(x_E2 - x_theta, 0 Hz)
        z_I2 = max(x_I2 - x_theta, 0 Hz)
        change_2 = (M*z_E2^2/(x_0^2 + z_E2^2) - r_E2)/tau_E
        sensed_2 = eta*s^2*clip(change_2, -K, K)
        dr_E2/dt = change_2
        tau_I*dr_I2/dt = M*z_I2^2/(x_0^2 + z_I2^2) - r_I2
        dw_EE2/dt = -sensed_2*r_E2
        dw_X2/dt = -sensed_2*r_E1
        dw_EI2/dt = sensed_2*r_I2

        # The sides learn different strengths, so positive and negative feedback are 2-by-2 matrices. The balance ratio
        # is the larger eigenvalue of their quotient; for equal sides, (J_EE - X_EE)*J_II/(J_EI*(J_IE - X_IE)).
        scale = J_II/(J_IE^2 - X_IE^2)
        trace = scale*((J_IE*w_EE1 - X_IE*w_X1)/w_EI1 + (J_IE*w_EE2 - X_IE*w_X2)/w_EI2)
        determinant = scale*J_II*(w_EE1*w_EE2 - w_X1*w_X2)/(w_EI1*w_EI2)
        balance = trace/2 + sqrt(max(trace^2/4 - determinant, 0))
    parameters: {pulses: {value: 300, origin: chosen}}
    sweep: {eta: [0, 0.001, 0.1]}
    record:
      two: {values: {r: r_E1, balance: balance}, every: 50 ms}
analyses:
  one_holds: &holds # the rate 1 s and 3 s after each pulse
    from: one
    where: t > 0 s
    by: {trial: trial, pulse: ceil(round(t/50 ms)/60)}
    compute:
      early: mean(r[mod(round(t/50 ms), 60) == 20])
      late: last(r)
      balance: last(balance)
  two_holds: {<<: *holds, from: two}
  one_learnt:
    from: one_holds
    where: pulse > 20
    by: [trial]
    compute: {kept: "median((late/early)[early > 3 Hz])", worst: "min((late/early)[early > 3 Hz])", balance: mean(balance)}
  one_course:
    from: one_holds
    where: eta == 0.001 and early > 1 Hz
    by: [trial]
    compute: {together: "corr(late/early, balance)"}
  two_learnt:
    from: two_holds
    where: pulse > pulses*2/3
    by: [trial]
    compute: {kept: "slope(late, early)", balance: mean(balance)}
checks:
  - claim: With one side, the rule brings the balance ratio from 0.95 to 1
    kind: paper
    value: one_learnt.balance[eta == 0.1]
    near: 1
    within: 0.011
  - claim: The rate then persists (share kept from 1 to 3 s after a pulse; median)
    kind: paper
    value: one_learnt.kept[eta == 0.1]
    near: 1
    within: 0.05
  - claim: It does so after every pulse (least share kept)
    kind: paper
    value: one_learnt.worst[eta == 0.1]
    above: 0.9
  - claim: Without learning it decays
    kind: control
    value: one_learnt.kept[eta == 0]
    below: 0.3
  - claim: Under slow learning, the share kept grows with the balance ratio (correlation over pulses)
    kind: paper
    value: one_course.together
    above: 0.5
  - claim: With two sides, the same rule restores the balance
    kind: paper
    value: two_learnt.balance[eta == 0.1]
    near: 1
    within: 0.02
    differs: at this rate of learning the ratio wanders by several percent; the paper gives neither its units nor the circuit's strengths
  - claim: A hundred times slower, it does
    kind: control
    value: two_learnt.balance[eta == 0.001]
    near: 1
    within: 0.02
  - claim: At either rate of learning, the rate reached 1 s after a pulse is kept (slope of that at 3 s against it)
    kind: paper
    value: two_learnt.kept[eta > 0]
    near: 1
    within: 0.1
  - claim: Without learning it decays
    kind: control
    value: two_learnt.kept[eta == 0]
    below: 0.3
figure:
  columns: 4
  labels: {eta = 0: none, eta = 0.001: a hundredth, eta = 0.1: as stated, eta: learning, balance: balance ratio}
  panels:
    - &one {title: "One side, learning as stated", letter: S6a, from: one, where: trial == 0 and eta == 0.1, x: t, y: r, y_label: rate of E, shade: stimuli}
    - {title: Five trials, letter: S6b, from: one_holds, x: pulse, y: balance, color: eta, y_lines: [1]}
    - {<<: *one, title: Without learning, letter: S6c, where: trial == 0 and eta == 0 and t > (pulses - 6)*3 s}
    - {<<: *one, title: After learning as stated, letter: S6d, where: trial == 0 and eta == 0.1 and t > (pulses - 6)*3 s}
    - &two {<<: *one, title: "Two sides, at a hundredth", letter: S6e, from: two, where: trial == 0 and eta == 0.001 and t <= 450 s, y_label: rate of E1}
    - {title: Five trials, letter: S6f, from: two_holds, x: pulse, y: balance, color: eta, y_lines: [1]}
    - {<<: *two, title: Without learning, letter: S6g, where: trial == 0 and eta == 0 and t > (pulses - 6)*3 s}
    - {<<: *two, title: After learning at a hundredth, letter: S6h, where: trial == 0 and eta == 0.001 and t > (pulses - 6)*3 s}
    - {<<: *one, title: "One side, at a hundredth", where: trial == 0 and eta == 0.001}
    - {<<: *two, title: "Two sides, learning as stated", where: trial == 0 and eta == 0.1 and t <= 450 s}
    - {<<: *two, title: "Two sides, after learning as stated", letter: S6h, where: trial == 0 and eta == 0.1 and t > (pulses - 6)*3 s}
quick:
  runs:
    two_sides: {parameters: {pulses: {value: 150, origin: chosen}}} # a longer step would hide the wandering, and make rates above 35 Hz fall
