title: A ring holds bumps of graded height
source: Champion et al. 2021, Fig. 5B-D
description: >
  100 neurons with cosine weights. Three cues of rising size come at three places, and each but the last is erased. The bars along a heat map
  mark cues (short) and erasing pulses (long). A level is the number of spikes in a cycle of the oscillation. The schematic is left out.
model:
  extends: champion2021/wang_buzsaki
  parameters:
    N: {value: 100, origin: stated}
    psi: {value: 0.5 uA/cm^2, origin: code, doc: with the other sign the ring does not integrate}
    A: {value: -0.54 uA/cm^2, origin: stated, doc: uniform part of the weights}
    B: {value: 0.909 uA/cm^2, origin: stated, doc: cosine part}
    w: null
  projections:
    recurrent: {weight: A + B*cos(distance)}
dt: 0.025 ms
runs:
  cues:
    stimuli: # each is moved to the same phase of the oscillation
      - input: I_ext
        kind: pulse
        start: period*(round((0.1 s + k*2 s)/period) - 0.5)
        duration: 100 ms
        amplitude: [first*(abs(i - 19) <= reach), second*(abs(i - 49) <= reach), 0.2 uA/cm^2*(abs(i - 79) <= reach)]
      - input: I_ext
        kind: pulse
        count: 2
        start: period*(round((1.1 s + k*2 s)/period) - 0.5)
        duration: 400 ms
        amplitude: -0.2 uA/cm^2*(abs(i - 19 - 30*k) <= 10)
    sweep:
      ring:
        cases:
          plain:
            parameters:
              <<: &plain
                I_0: 4.01 uA/cm^2
                psi: 0 uA/cm^2
                A: -0.024 uA/cm^2
                B: {value: 0.059 uA/cm^2, origin: code, doc: the text's 0.1515 fires at 300 Hz and cannot be erased}
              first: {value: 0.01 uA/cm^2, origin: code}
              second: {value: 0.05 uA/cm^2, origin: code}
              reach: {value: 5, origin: code}
          oscillating:
            parameters: {first: {value: 0.05 uA/cm^2, origin: code}, second: {value: 0.12 uA/cm^2, origin: code}, reach: {value: 6, origin: code}}
    duration: 5.1 s
    record:
      cycles: {values: {level: E.spikes}, every: period}
      late: # the three cycles before each pulse, and before the end
        values: {level: E.spikes/3}
        at: [8.5*period, 16.5*period, 24.5*period, 32.5*period, end]
        every: 3*period
  profiles:
    stimuli:
      - {input: I_ext, kind: pulse, start: period/2, duration: 100 ms, amplitude: size*(abs(i - 49) <= reach)}
    sweep:
      ring:
        cases:
          plain: {parameters: {<<: *plain, reach: {value: 5, origin: code}, size: 0.01 uA/cm^2 + (cue - 1)*0.49/9*uA/cm^2}}
          oscillating: {parameters: {reach: {value: 10, origin: code}, size: "if(cue == 7, 0.34, 0.05*cue)*uA/cm^2"}}
      cue: {from: 1, to: 10, step: 1}
    duration: 2 s
    record:
      profile: {values: {level: E.spikes/4}, at: [end], every: 4*period}
  integration:
    stimuli:
      - input: I_ext
        kind: pulse
        count: 4
        start: period*(round((k + 0.1)*s/period) - 0.5)
        duration: 100 ms
        amplitude: 0.05 uA/cm^2*(abs(i - 49) <= 10)
    duration: 5.1 s
    record:
      summing: {values: {level: E.spikes}, every: period}
analyses:
  bumps:
    from: late
    by: {second: round(t/s) - 1}
    compute: {peak: max(level), centre: sum(level*unit)/sum(level)}
  peaks:
    from: profile
    compute: {peak: max(level)}
  heights: {from: bumps, where: "mod(second, 2) == 0", compute: {gap: min(diff(peak)), least: min(peak), apart: "abs(last(peak) - mean(peak[second == 2]))"}}
  ladder: {from: peaks, across: [cue], compute: {gap: min(diff(peak)), apart: "max(peak[cue > 1]) - min(peak[cue > 1])", least: "min(peak[cue > 1])"}}
  sums:
    from: summing
    where: mod(t, 1 s) > 0.53 s and mod(t, 1 s) <= 0.91 s
    by: {second: floor(t/s)}
    compute: {peak: max(level)}
checks:
  - claim: Without the oscillation, the weakest cue leaves nothing
    kind: paper
    value: bumps.peak[ring == "plain" and second == 0]
    near: 0
    within: 0
  - claim: The other two leave bumps of one height (difference over the height)
    kind: paper
    value: heights.apart[ring == "plain"]/bumps.peak[ring == "plain" and second == 2]
    below: 0.1
  - claim: So do all stronger cues (range over the least height)
    kind: paper
    value: (ladder.apart/ladder.least)[ring == "plain"]
    below: 0.1
  - claim: With the oscillation, even the weakest cue is held, and each stronger one at a higher level (least step)
    kind: paper
    value: min(heights.gap, heights.least)[ring == "oscillating"]
    above: 0.5
  - claim: Each bump stays where its cue was
    kind: paper
    value: (bumps.centre - 15*second)[ring == "oscillating" and mod(second, 2) == 0]
    near: 19
    within: 1
  - claim: An inhibitory pulse erases a bump
    kind: control
    value: bumps.peak[mod(second, 2) == 1]
    near: 0
    within: 0
  - claim: Each larger size of cue leaves a higher level (least step)
    kind: paper
    value: ladder.gap[ring == "oscillating"]
    above: 0.5
  - claim: These levels are whole numbers
    kind: paper
    value: (peaks.peak - round(peaks.peak))[ring == "oscillating"]
    near: 0
    within: 0.25 # one spike in four cycles
  - claim: Four equal pulses add up, and their sum is held
    kind: paper
    value: sums.peak - min(sums.second + 1, 4)
    near: 0
    within: 0
figure:
  columns: 2
  panels:
    - &profile {title: "Bumps without the oscillation: all but one coincide", letter: 5B, from: profile, where: ring == "plain", x: 2*pi*rad*unit/N, y: level/period, color: size,
                x_unit: deg, x_label: angle, y_label: rate, color_label: cue}
    - &map {title: Three cues without it, letter: 5B, from: cycles, where: ring == "plain", kind: heatmap, x: t, y: 2*pi*rad*unit/N, value: level/period,
            y_unit: deg, y_label: angle, color_label: rate, shade: stimuli}
    - {<<: *profile, title: Bumps with the oscillation, letter: 5C, where: ring == "oscillating"}
    - {<<: *map, title: Three cues with it, letter: 5C, where: ring == "oscillating"}
    - {title: Four equal pulses add up, letter: 5D, from: summing, where: unit == 49, x: t, y: level/period, y_label: rate at the cue, shade: stimuli}
    - {<<: *map, title: The whole ring, letter: 5D, from: summing, where: null}
quick:
  runs: {profiles: {sweep: {cue: [1, 2, 10]}}}
