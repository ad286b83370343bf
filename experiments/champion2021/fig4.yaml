extends: champion2021/_network
title: A network of 1,000 neurons holds graded levels despite noise
source: Champion et al. 2021, Fig. 4B-D
description: >
  All-to-all excitation, without noise, with slow noise in each neuron's input, and with weights whose standard deviation
  is ten times their mean. The control has no oscillation; as its neurons are all alike, ten stand for the thousand.
  The authors' code has twice the stated input noise, which is run too. Dots are their output. The schematic is left out.
sweep:
  network:
    cases:
      uniform: {}
      input_noise: &noisy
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
      code_noise:
        <<: *noisy
        parameters: {sigma: {value: 0.1 uA/cm^2, origin: code}}
      no_oscillation:
        parameters: {N: 10, I_0: 4.01 uA/cm^2, psi: 0 uA/cm^2, w: 1 uA/cm^2}
tables:
  authors: # mean levels in their notebooks, for one random draw each; C has sigma = 0.1
    columns:
      hold: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9]
      their_C: [2.3, 2.9, 4.0, 4.3, 5.2, 6.5, 7.7, 5.4, 3.8, 3.1]
      their_D: [0.9, 2.1, 3.5, 4.7, 5.8, 6.7, 7.9, 6.1, 4.7, 3.5]
analyses:
  seconds: # the change over one second of a hold, in the authors' windows
    from: cycles
    where: mod(t, 2 s) > 0.41 s and mod(t, 2 s) <= 1.85 s
    by: {hold: floor(t/2 s)}
    compute: {moved: "mean(level[mod(t, 2 s) > 1.41 s]) - mean(level[mod(t, 2 s) <= 0.85 s])"}
  spreads:
    # A level more takes w ms/period of input. The stated input noise is 0.81 of that, and the stated weights give each neuron
    # sqrt(0.1) of the others' root-mean-square level. Rounding to whole levels adds a variance of 1/12.
    from: holds
    where: hold >= 1
    compute:
      of_inputs: spread/sqrt((0.05 uA/cm^2*period/(5.5 uA/cm^2*ms))^2/2 + 1/12)
      of_weights: spread/sqrt(0.1*(level^2 + spread^2) + 1/12)
checks:
  - &uniform
    claim: Without noise the levels are the authors' 1 2 3 4 5 6 7 5 3 2
    kind: reference
    value: max(abs(holds.level - pulses.known)[network == "uniform"])
    near: 0
    within: 0
  - &control
    claim: Without the oscillation, every rising pulse leaves the same high rate
    kind: control
    value: (holds.level/period)[network == "no_oscillation" and hold < 7]
    near: 123 Hz # references/champion2021_cells.py
    within: 3 Hz # one spike in the three cycles
  - &rises
    claim: With noise in inputs or weights, the level rises with each pulse, up to the sixth
    kind: paper
    value: steps.step[(network == "input_noise" or network == "weight_noise") and hold >= 1 and hold <= 5]
    above: 0
  - claim: It falls with each of the last three
    kind: paper
    value: steps.step[(network == "input_noise" or network == "weight_noise") and hold >= 7]
    below: 0
  - &holds
    claim: Over a second between pulses it moves by less than one level
    kind: paper
    value: abs(seconds.moved)[(network == "input_noise" or network == "weight_noise")]
    below: 1
  - &inputs
    claim: The input noise spreads the neurons over as many levels as its size predicts (ratio)
    kind: theory
    value: spreads.of_inputs[network == "input_noise"]
    near: 1
    within: 25%
  - &weights
    claim: So do the noisy weights (ratio)
    kind: theory
    value: spreads.of_weights[network == "weight_noise"]
    near: 1
    within: 25%
  - claim: With noisy weights, neurons differ by more than a level at the height of activity
    kind: paper
    value: holds.spread[network == "weight_noise" and hold == 6]
    above: 1
  - &agree
    claim: Without noise they all agree
    kind: control
    value: holds.spread[network == "uniform"]
    near: 0
    within: 0
  - claim: With the input noise of the code, the levels are within one of the authors' (mean distance)
    kind: reference
    value: mean(abs(holds.level - authors.their_C)[network == "code_noise"])
    below: 1
  - claim: So are those with noisy weights (mean distance)
    kind: reference
    value: mean(abs(holds.level - authors.their_D)[network == "weight_noise"])
    below: 1
figure:
  columns: 4
  panels:
    - title: No noise
      letter: 4B
      <<: &panel {y_label: mean rate, x_lines: [2.75 s, 3.25 s], shade: stimuli}
      layers:
        - &rate {from: cycles, where: network == "uniform", x: t, y: level/period, label: linger}
        - &dots {from: pulses, kind: scatter, x: (2*hold + 1.6)*s, y: known*0.05/ms/(2*pi), label: authors, colors: black}
    - {title: Input noise as stated, letter: 4C, <<: *panel, layers: [{<<: *rate, where: network == "input_noise"}]}
    - title: Noisy weights
      letter: 4D
      <<: *panel
      layers: [{<<: *rate, where: network == "weight_noise"}, {<<: *dots, from: authors, y: their_D*0.05/ms/(2*pi)}]
    - title: Input noise as in the code
      letter: 4C
      <<: *panel
      layers: [{<<: *rate, where: network == "code_noise"}, {<<: *dots, from: authors, y: their_C*0.05/ms/(2*pi)}]
    - &raster {title: Between the dashed lines, letter: 4B, from: raster, where: t > 2.75 s and t < 3.25 s and network == "uniform", kind: raster, y_label: neuron}
    - {<<: *raster, letter: 4C, where: t > 2.75 s and t < 3.25 s and network == "input_noise"}
    - {<<: *raster, letter: 4D, where: t > 2.75 s and t < 3.25 s and network == "weight_noise"}
    - {title: "Control: no oscillation", letter: "", y_label: mean rate, shade: stimuli, layers: [{<<: *rate, where: network == "no_oscillation"}]}
quick: # the first two pulses. A smaller network will not do: its mean weight varies by several percent, and it can run away
  duration: 3.9 s
  sweep: {network: {cases: {uniform: {parameters: {N: 10}}, code_noise: {parameters: {N: 50}}}}}
  checks: [*uniform, *control, *rises, *holds, *inputs, *weights, *agree]
