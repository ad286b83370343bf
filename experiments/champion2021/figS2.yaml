extends: champion2021/_network
title: Graded levels survive random phases and a noisy oscillation
source: Champion et al. 2021, Fig. S2
description: >
  The network and pulses of Fig. 4B, with a random phase for each neuron, or with an amplitude and a frequency that wander
  independently in each. The control has no oscillation; as its neurons are all alike, ten stand for the thousand.
sweep:
  oscillation:
    cases:
      random_phases:
        model: {populations: {E: {constants: {phase: "uniform(0, 2*pi)"}}}}
      noisy:
        model:
          parameters:
            tau_noise: {value: 500 ms, origin: stated}
            sigma_psi: {value: 0.01, origin: stated, doc: noise in the amplitude}
            sigma_omega: {value: 0.5 ms, origin: stated, doc: noise in the frequency; it is divided by t}
          populations:
            E:
              state: {a: 1, b: 1}
              noise: [xi_a, xi_b]
              equations: |
                drive = psi*a*cos(omega*b*t)
                da/dt = (1 - a)/tau_noise + sigma_psi*xi_a/sqrt(tau_noise)
                db/dt = (1 - b)/tau_noise + sigma_omega/max(t, 1 ms)*xi_b/sqrt(tau_noise)
      none:
        parameters: {N: 10, I_0: 4.01 uA/cm^2, psi: 0 uA/cm^2, w: 1 uA/cm^2}
record:
  input: {values: {drive: E.drive}, every: 10 ms, units: {to: 9}, keep: false}
  swing: {values: {sd: std(E.drive)}, start: 28*period, every: period/4, keep: false}
analyses:
  noises: # at its peaks the drive varies by its amplitude, and between them by its phase
    from: swing
    where: oscillation == "noisy"
    compute:
      peak: mod(round(4*t/period), 2) == 0
      amplitude: mean(sd[peak])/abs(psi)
      angle: mean(sd[not peak])/abs(psi)
  power:
    from: input
    where: oscillation == "noisy"
    by: [unit]
    spectrum: drive
tables:
  spread_levels: # from references/champion2021_cells.py
    columns: {hold: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], known: [2, 4, 6, 8, 10, 13, 16, 13, 10, 7]}
checks:
  - claim: With random phases, the levels are within one of 2 4 6 8 10 13 16 13 10 7
    kind: reference
    value: max(abs(holds.level - spread_levels.known)[oscillation == "random_phases"])
    below: 1.5 # another draw of phases may move a level by one
  - claim: With a noisy oscillation, the levels are those of Fig. 4B
    kind: paper
    value: max(abs(holds.level - pulses.known)[oscillation == "noisy"])
    below: 0.5
  - claim: In both, each level holds between pulses
    kind: paper
    value: abs(holds.drift)[oscillation != "none"]
    below: 0.5
  - claim: The noisy oscillation's spectrum peaks at its frequency
    kind: paper
    value: argmax(power.power, power.frequency)
    near: 7.96 Hz
    within: 1/max(input.t) # the resolution
  - claim: Without the oscillation, every rising pulse leaves the same high rate
    kind: control
    value: (holds.level/period)[oscillation == "none" and hold < 7]
    near: 123 Hz
    within: 3 Hz
  - claim: With random phases, each rising pulse raises the level
    kind: paper
    value: steps.step[oscillation == "random_phases" and hold >= 1 and hold < 7]
    above: 0.5
  - claim: The amplitudes vary by the stated 0.01/sqrt(2)
    kind: theory
    value: noises.amplitude
    near: 0.01/sqrt(2)
    within: 25%
  - claim: The phases vary by omega times the stated 0.5 ms/sqrt(2)
    kind: theory
    value: noises.angle
    near: 0.05*0.5/sqrt(2)
    within: 25%
  - claim: This noise is where the memory begins to suffer (greatest spread or drift, in levels)
    kind: paper
    value: max((holds.spread + abs(holds.drift))[oscillation == "noisy"])
    above: 0
    differs: at the stated noise no neuron gains or loses a spike; champion2021/noise shows how much it takes
figure:
  columns: 3
  panels:
    - &rate {title: Random phases, letter: S2A, from: cycles, where: oscillation == "random_phases", x: t, y: level/period, y_label: mean rate,
             x_lines: [2.75 s, 3.25 s], shade: stimuli}
    - {<<: *rate, title: A noisy oscillation, letter: S2B, where: oscillation == "noisy"}
    - {<<: *rate, title: "Control: no oscillation", letter: "", where: oscillation == "none", x_lines: null}
    - &raster {title: Between the dashed lines, letter: S2A, from: raster, where: t > 2.75 s and t < 3.25 s and oscillation == "random_phases", kind: raster, y_label: neuron}
    - {<<: *raster, letter: S2B, where: t > 2.75 s and t < 3.25 s and oscillation == "noisy"}
    - {title: Spectrum of the noisy oscillation, letter: S2B, from: power, where: frequency > 0 Hz and frequency < 20 Hz, x: frequency, y: mean(power), y_log: true, y_label: power}
quick:
  parameters: {N: 100}
  duration: 3.9 s
