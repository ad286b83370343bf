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
analyses:
  power:
    from: input
    where: oscillation == "noisy"
    by: [unit]
    spectrum: drive
tables:
  spread_levels: # from an independent simulation
    columns: {hold: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9], known: [2, 4, 6, 8, 10, 13, 16, 13, 10, 7]}
checks:
  - claim: With random phases, the levels are within one of 2 4 6 8 10 13 16 13 10 7
    value: max(abs(holds.level - spread_levels.known)[oscillation == "random_phases"])
    below: 1.5 # another draw of phases may move a level by one
  - claim: With a noisy oscillation, the levels are those of Fig. 4B
    value: max(abs(holds.level - pulses.known)[oscillation == "noisy"])
    below: 0.5
  - claim: In both, each level holds between pulses
    value: abs(holds.drift)[oscillation != "none"]
    below: 0.5
  - claim: The noisy oscillation's spectrum peaks at its frequency
    value: argmax(power.power, power.frequency)
    near: 7.96 Hz
    within: 1/max(input.t) # the resolution
  - claim: Without the oscillation, every rising pulse leaves the same high rate
    value: (holds.level/period)[oscillation == "none" and hold < 7]
    near: 122 Hz
    within: 3 Hz
figure:
  columns: 3
  panels:
    - {from: cycles, x: t, y: level/period, facet: oscillation, y_label: mean rate}
    - {from: raster, where: t > 1.5 s and t < 2.7 s and oscillation != "none", kind: raster, facet: oscillation}
    - {title: The noisy oscillation, from: power, where: frequency > 0 Hz and frequency < 20 Hz, x: frequency, y: mean(power), y_log: true, y_label: power}
quick:
  parameters: {N: 100}
  duration: 3.9 s
