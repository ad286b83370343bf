extends: champion2021/_network
title: A network of 1,000 neurons holds graded levels despite noise
source: Champion et al. 2021, Fig. 4B-D
description: >
  All-to-all excitation, without noise, with slow noise in each neuron's input, and with weights whose standard deviation
  is ten times their mean. The control has no oscillation; as its neurons are all alike, ten stand for the thousand.
  The schematic is left out.
sweep:
  network:
    cases:
      uniform: {}
      input_noise:
        model:
          parameters:
            sigma: {value: 0.05 uA/cm^2, origin: stated, doc: the noise has a standard deviation of sigma/sqrt(2)}
            tau_noise: {value: 500 ms, origin: code}
          populations:
            E:
              state: {I_noise: 0 uA/cm^2}
              noise: [xi]
              equations: dI_noise/dt = -I_noise/tau_noise + sigma*xi/sqrt(tau_noise)
        stimuli:
          - &train {input: I_ext, kind: pulse, count: 10, duration: 100 ms, amplitude: "pulses.C[hold == k]",
                    start: "period*(round(max(0.1 s, k*2 s)/period) - 0.5)"}
      weight_noise:
        model:
          parameters:
            sigma_w: {value: 0.055 uA/cm^2*sqrt(1000/N), origin: stated, doc: standard deviation of a weight}
          projections:
            recurrent: {weight: "normal(w/N, sigma_w)"}
        stimuli:
          - {<<: *train, amplitude: "pulses.D[hold == k]"}
      no_oscillation:
        parameters: {N: 10, I_0: 4.01 uA/cm^2, psi: 0 uA/cm^2, w: 1 uA/cm^2}
checks:
  - &uniform
    claim: Without noise the levels are 1 2 3 4 5 6 7 5 3 2, as an independent simulation finds
    value: max(abs(holds.level - pulses.known)[network == "uniform"])
    near: 0
    within: 0
  - &control
    claim: Without the oscillation, every rising pulse leaves the same high rate
    value: (holds.level/period)[network == "no_oscillation" and hold < 7]
    near: 122 Hz
    within: 3 Hz # one spike in the three cycles
  - &rises
    claim: With noise in inputs or weights, the level rises with each pulse, up to the sixth
    value: steps.step[(network == "input_noise" or network == "weight_noise") and hold >= 1 and hold <= 5]
    above: 0
  - claim: It falls with each of the last three
    value: steps.step[(network == "input_noise" or network == "weight_noise") and hold >= 7]
    below: 0
  - &holds
    claim: Between pulses it moves by less than 1.5 levels
    value: abs(holds.drift)[network == "input_noise" or network == "weight_noise"]
    below: 1.5
  - claim: With noisy weights, neurons differ by more than a level at the height of activity
    value: holds.spread[network == "weight_noise" and hold == 6]
    above: 1
  - claim: Without noise they all agree
    value: holds.spread[network == "uniform"]
    near: 0
    within: 0
figure:
  columns: 4
  panels:
    - {from: cycles, x: t, y: level/period, facet: network, y_label: mean rate}
    - {from: raster, where: t > 1.5 s and t < 2.7 s, kind: raster, facet: network}
quick: # the first two pulses. A smaller network will not do: its mean weight varies by several percent, and it can run away
  duration: 3.9 s
  sweep: {network: {cases: {uniform: {parameters: {N: 10}}}}}
  checks: [*uniform, *control, *rises, *holds]
