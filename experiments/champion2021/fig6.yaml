title: Asymmetric weights give sequences of graded height
source: Champion et al. 2021, Fig. 6B and C
description: >
  100 neurons in a chain. Three cues of rising size come at three places, and each but the last is erased. The control has
  symmetric weights. The bars mark cues (short) and erasing pulses (long).
  A level is the number of spikes in a cycle of the oscillation. The schematic is left out.
model:
  extends: champion2021/wang_buzsaki
  parameters:
    N: {value: 100, origin: stated}
    A: {value: -1.08 uA/cm^2, origin: stated, doc: uniform part of the weights}
    B: {value: 1.818 uA/cm^2, origin: stated, doc: cosine part}
    skew: {value: 1, origin: code, doc: 0 makes the weights symmetric}
    w: null
  projections:
    recurrent: {weight: (A + B*cos(4*pi*(i - j)/N + 0.1*skew))*(abs(i - j + skew) < 38)}
parameters: {first: {value: 0.1 uA/cm^2, origin: code}, second: {value: 0.2 uA/cm^2, origin: code}, third: {value: 0.3 uA/cm^2, origin: code}}
dt: 0.025 ms
stimuli: # each is moved to a peak of the oscillation
  - input: I_ext
    kind: pulse
    start: [period/2, period*(round(3.5 s/period) - 0.5), period*(round(7.1 s/period) - 0.5)]
    duration: 100 ms
    amplitude: [first*(abs(i - 19) <= 5), second*(abs(i - 49) <= 5), third*(abs(i - 79) <= 5)]
  - input: I_ext
    kind: pulse
    start: [period*(round(3 s/period) - 0.5), period*(round(6.6 s/period) - 0.5)]
    duration: 400 ms
    amplitude: -0.2 uA/cm^2*(i < 99)
sweep:
  chain:
    cases:
      plain:
        parameters:
          I_0: 4.01 uA/cm^2
          psi: 0 uA/cm^2
          A: {value: -0.2 uA/cm^2, origin: code, doc: the text's -0.18 leaves a bump unerased}
          B: 0.303 uA/cm^2
          first: {value: 0.005 uA/cm^2, origin: code}
          second: {value: 0.01 uA/cm^2, origin: code}
          third: {value: 0.1 uA/cm^2, origin: code}
      oscillating: {}
      symmetric: {parameters: {skew: 0}}
duration: 10.1 s
record:
  cycles: {values: {level: E.spikes}, every: period}
analyses:
  frames:
    from: cycles
    where: t > 0.9 s and t < 2.8 s or t > 4.4 s and t < 6.4 s or t > 8 s
    by: [t]
    compute: {peak: max(level), centre: sum(level*unit)/sum(level)}
  bumps:
    from: frames
    by: {cue: 1 + floor(t/3.5 s)}
    compute: {peak: median(peak), speed: "slope(centre, t)"}
  heights: {from: bumps, compute: {gap: min(diff(peak)), least: min(peak), apart: "max(peak[cue > 1])/min(peak[cue > 1]) - 1"}}
checks:
  - claim: Without the oscillation, the weakest cue leaves nothing
    kind: paper
    value: bumps.peak[chain == "plain" and cue == 1]
    near: 0
    within: 0
  - claim: The stronger cues leave bumps of one height (relative difference)
    kind: paper
    value: heights.apart[chain == "plain"]
    below: 0.1
  - claim: With the oscillation, even the weakest cue is held, and each stronger one at a higher level (least step)
    kind: paper
    value: min(heights.gap, heights.least)[chain == "oscillating"]
    above: 0.5
  - claim: The bumps drift along the chain, all the same way and by over a neuron a second
    kind: paper
    value: bumps.speed[chain == "oscillating" or chain == "plain" and cue > 1]
    below: -1/s
  - claim: With symmetric weights, the middle bump stays put
    kind: control
    value: bumps.speed[chain == "symmetric" and cue == 2]
    near: 0/s
    within: 0.5/s
figure:
  columns: 3
  panels:
    - {title: No oscillation, letter: 6B, where: chain == "plain", <<: &map {from: cycles, kind: heatmap, x: t, y: unit, value: level/period, color_label: rate, y_label: neuron, shade: stimuli}}
    - {title: With oscillation, letter: 6C, where: chain == "oscillating", <<: *map}
    - {title: Symmetric weights, letter: "", where: chain == "symmetric", <<: *map}
