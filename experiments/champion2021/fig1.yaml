title: Two failures of positive feedback
source: Champion et al. 2021, Fig. 1B-E
description: >
  Nonlinear feedback holds no low rates, and linear feedback needs exact tuning. The schematic is left out.
model: champion2021/rate
runs:
  curves:
    sweep:
      rate: {from: 0 Hz, to: 100 Hz, step: 0.25 Hz}
    initial: {r: rate}
    duration: 0 s
    record:
      feedback: {values: [feedback]}
  nonlinear:
    stimuli:
      - {input: drive, kind: pulse, start: 10 ms, duration: 50 ms, amplitude: pulse}
    sweep:
      pulse: [10 Hz, 30 Hz, 40 Hz, 45 Hz, 60 Hz]
    duration: 2 s
    record:
      switching: {values: [r], every: 5 ms}
      points: {fixed_points: {r: [0 Hz, 100 Hz]}}
  linear:
    model:
      parameters: {w: {value: 1, origin: stated, doc: strength of linear feedback}, gain: null, threshold: null}
      equations: feedback = w*r
    stimuli:
      - {input: drive, kind: pulse, start: "max(0.1 s, k*2 s)", duration: 50 ms, amplitude: [up, up, up, down, down]}
    sweep:
      tuning:
        cases:
          tuned: {parameters: {up: {value: 50 Hz, origin: stated}, down: {value: -40 Hz, origin: stated}}}
          weaker: {parameters: {w: 0.95, up: {value: 70 Hz, origin: stated}, down: {value: -20 Hz, origin: stated}}}
          stronger: {parameters: {w: 1.05, up: {value: 30 Hz, origin: stated}, down: {value: -130 Hz, origin: stated}}}
    duration: 10 s
    record:
      integrating: {values: [r], every: 10 ms}
analyses:
  holds:
    from: integrating
    where: mod(t, 2 s) > 0.5 s
    by: {hold: floor(t/2 s)}
    compute: {change: last(r)/first(r) - 1, tau_hold: "decay_time(r, t)"}
checks:
  - claim: The only stable state with activity is at 63.12 Hz, the upper root of r^2 = 75 Hz (r - 10 Hz)
    kind: theory
    value: points.r[stability == "stable" and r > 1 Hz]
    near: (75 + sqrt(2625))/2*Hz
    within: 0.001 Hz
  - claim: The lower root, 11.88 Hz, is unstable
    kind: theory
    value: points.r[stability == "unstable"]
    near: (75 - sqrt(2625))/2*Hz
    within: 0.001 Hz
  - claim: Weak pulses are forgotten
    kind: paper
    value: switching.r[t == 2 s and pulse <= 40 Hz]
    below: 0.1 Hz
  - claim: Strong pulses run off to the high rate
    kind: paper
    value: switching.r[t == 2 s and pulse >= 45 Hz]
    between: [62 Hz, 63.12 Hz]
  - claim: Tuned linear feedback holds each level
    kind: paper
    value: holds.change[tuning == "tuned"]
    near: 0
    within: 1e-9
  - claim: With 5% less feedback, the rate decays with tau/0.05
    kind: paper
    value: holds.tau_hold[tuning == "weaker"]
    near: 3 s
    within: 0.1%
  - claim: With 5% more, it grows as fast
    kind: paper
    value: holds.tau_hold[tuning == "stronger"]
    near: -3 s
    within: 0.003 s
figure:
  columns: 2
  labels: {weaker: 5% weaker, stronger: 5% stronger, tuning: feedback}
  panels:
    - title: Nonlinear feedback
      letter: 1B
      x_label: rate
      y_label: feedback and decay
      layers:
        - {from: feedback, x: rate, y: feedback, label: feedback, colors: black}
        - {from: feedback, x: rate, y: rate, label: decay, colors: darkgray}
        - &stable {from: points, where: pulse == 10 Hz and stability == "stable", kind: scatter, x: r, y: r, label: stable, colors: black, width: 6}
        - &unstable {<<: *stable, where: pulse == 10 Hz and stability == "unstable", label: unstable, style: open}
    - title: No low rates
      letter: 1C
      y_label: rate
      shade: [[10 ms, 60 ms]]
      layers:
        - {from: switching, x: t, y: r, color: pulse, colors: {10 Hz: seagreen, 30 Hz: purple, 40 Hz: darkorange, 45 Hz: firebrick, 60 Hz: royalblue}}
        - {<<: *stable, x: 2.05 s + 0*r*s^2}
        - {<<: *unstable, x: 2.05 s + 0*r*s^2}
    - title: Linear feedback
      letter: 1D
      from: feedback
      x: rate
      y_label: feedback and decay
      layers:
        - {y: rate, label: decay, colors: darkgray, width: 4}
        - {y: rate, label: tuned, colors: royalblue, width: 1}
        - {y: 0.95*rate, label: 5% weaker, colors: darkorange}
        - {y: 1.05*rate, label: 5% stronger, colors: firebrick}
    - {title: Fine tuning, letter: 1E, from: integrating, x: t, y: r, color: tuning, colors: {tuned: royalblue, weaker: darkorange, stronger: firebrick},
       y_label: rate, shade: stimuli}
