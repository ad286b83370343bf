# The paper's measure of drift: 20 evenly spaced cues, and the displacement over 1.5 s from eight moments after the cue.
extends: _published.yaml
runs:
  ring:
    draws:
      cued: 2*pi*rad*(mod(trial, 20) + 0.5)/20 - pi
  theory:
    draws:
      phi: 2*pi*rad*trial/100 - pi
    trials: 101
    record:
      field: {values: [A, A_rms, B]}
analyses:
  departures:
    from: paths
    where: t <= 3.4 s and mod(t, 200 ms) == 0 s
    by: {walk: trial, tick: round(t/100 ms)}
    compute: {place: mean(centre), left: mean(position)}
    keep: false
  arrivals:
    from: paths
    by: {walk: trial, tick: round(t/100 ms) - 15}
    compute: {reached: mean(position)}
    keep: false
  moves:
    from: [departures, arrivals]
    compute: {speed: (reached - left)/1.5 s}
