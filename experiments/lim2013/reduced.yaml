title: Equal excitation and inhibition with unequal timing act as a derivative
source: Lim and Goldman 2013, Supplementary Modeling 1.1
description: >
  The reduced model of Eq. A1, after a pulse whose area J_O grows with J. The supplement gives no values and no figure;
  the letters are linger's. Traces leave out the fast ringing around the pulse where it passes 0 or 40 Hz.
model: lim2013/reduced
parameters:
  J_O: {value: J*1 Hz*s, origin: chosen, doc: area of the pulse}
stimuli:
  - {input: stimulus, kind: pulse, start: 450 ms, duration: 100 ms, amplitude: J_O/100 ms}
duration: 4 s
runs:
  strengths:
    sweep:
      tau_E: [10 ms, 50 ms, 100 ms]
      J: [25, 50, 100, 200, 400]
    record:
      rates: {values: [r, feedback], every: 10 ms}
  changed:
    sweep:
      change:
        cases:
          none: {}
          gain: {parameters: {gain: 0.95}}
          excitation: {parameters: {m_E: 0.95}}
          inhibition: {parameters: {m_I: 0.95}}
    record:
      perturbed: {values: [r], every: 10 ms}
      slowest: {modes: {count: 1}}
analyses:
  memory:
    from: rates
    where: t >= 1.5 s and tau_E > 10 ms
    compute:
      W_der: J*(tau_E - tau_I)
      measured: decay_time(r, t)
      jump: exp(intercept(log(r/Hz), t - 0.5 s))*Hz
      drag: -mean(feedback)/slope(r, t)
checks:
  - {claim: "For large J the feedback is -J (tau_E - tau_I) dr/dt (A3; ratio)", kind: paper, value: "(memory.drag/memory.W_der)[J >= 100]", near: 1, within: 5%}
  - {claim: "The time constant is then J (tau_E - tau_I) (A4; ratio)", kind: paper, value: "(memory.measured/memory.W_der)[J >= 100]", near: 1, within: 5%}
  - {claim: "The jump is J_O over that, and so does not shrink with J (A5; ratio)", kind: paper, value: "(memory.jump*memory.W_der/J_O)[J >= 100]", near: 1, within: 5%}
  - {claim: With equal timing nothing is left after a second, kind: control, value: "abs(rates.r)[tau_E == 10 ms and t == 1.5 s]", below: 0.001 Hz}
  - claim: 5% less gain shortens the memory by only as much (ratio)
    kind: paper
    value: slowest.tau[change == "gain"]/slowest.tau[change == none]
    near: 0.95
    within: 0.01
  - claim: Unlike the full network, it loses most of its memory to 5% less excitation or inhibition (ratio)
    kind: paper
    value: abs(slowest.tau)[change == excitation or change == inhibition]/mean(slowest.tau[change == none])
    below: 0.2
figure:
  columns: 3
  labels: {J: strength J, tau_E: decay of excitation}
  panels:
    - {title: Time constant, from: memory, x: J, color: tau_E, y_unit: s, y_label: time constant, layers: [{y: W_der, label: Eq. A4}, {kind: scatter, y: measured, label: simulated}]}
    - {title: Jump, from: memory, x: J, color: tau_E, y_label: jump of the rate, layers: [{y: J_O/W_der, label: Eq. A5}, {kind: scatter, y: jump, label: simulated}]}
    - {title: After 5% less, from: perturbed, x: t, y: "r[r >= 0 Hz and r < 40 Hz]", color: change, dash: change, y_label: rate, shade: stimuli}
