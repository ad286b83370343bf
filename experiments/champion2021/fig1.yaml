title: Two failures of positive feedback
source: Champion et al. 2021, Fig. 1B-E
description: >
  Nonlinear feedback holds no low rates, and linear feedback needs exact tuning. The schematic is left out.
model: champion2021/rate
runs:
  curves:
    sweep:
      rate: {from: 0 Hz, to: 80 Hz, step: 0.25 Hz}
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
          tuned: {parameters: {up: 50 Hz, down: -40 Hz}}
          weaker: {parameters: {w: 0.95, up: 70 Hz, down: -20 Hz}}
          stronger: {parameters: {w: 1.05, up: 30 Hz, down: -130 Hz}}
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
    value: points.r[stability == "stable" and r > 1 Hz]
    near: (75 + sqrt(2625))/2*Hz
    within: 0.001 Hz
  - claim: The lower root, 11.88 Hz, is unstable
    value: points.r[stability == "unstable"]
    near: (75 - sqrt(2625))/2*Hz
    within: 0.001 Hz
  - claim: Weak pulses are forgotten
    value: switching.r[t == 2 s and pulse <= 40 Hz]
    below: 0.1 Hz
  - claim: Strong pulses run off to the high rate
    value: switching.r[t == 2 s and pulse >= 45 Hz]
    between: [62 Hz, 63.12 Hz]
  - claim: Tuned linear feedback holds each level
    value: holds.change[tuning == "tuned"]
    near: 0
    within: 1e-9
  - claim: With 5% less feedback, the rate decays with tau/0.05
    value: holds.tau_hold[tuning == "weaker"]
    near: 3 s
    within: 0.1%
  - claim: With 5% more, it grows as fast
    value: holds.tau_hold[tuning == "stronger"]
    near: -3 s
    within: 0.003 s
figure:
  columns: 2
  panels:
    - title: Nonlinear feedback
      x_label: rate
      y_label: feedback and decay
      layers:
        - {from: feedback, x: rate, y: feedback, label: feedback}
        - {from: feedback, x: rate, y: rate, label: decay, style: dashed}
        - {from: points, where: pulse == 10 Hz and stability == "stable", kind: scatter, x: r, y: r, label: stable}
        - {from: points, where: pulse == 10 Hz and stability == "unstable", kind: scatter, x: r, y: r, label: unstable, style: open}
    - {title: No low rates, from: switching, x: t, y: r, color: pulse, y_label: rate}
    - {title: Linear feedback, from: integrating, x: r, y: w*r - r, color: tuning, x_label: rate, y_label: feedback less decay, where: r < 60 Hz}
    - {title: Fine tuning, from: integrating, x: t, y: r, color: tuning, y_label: rate, y_range: [0 Hz, 140 Hz]}
