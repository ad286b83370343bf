# The spiking ring, tuned by the authors to hold the same bump at seven settings. The axis `net` chooses among them.
# The run `ring` cues a bump and follows it, and `bumps` fits its shape, which is all that the theory needs.
tables:
  networks:
    columns:
      name: [a, b, c, d, e, f, g]
      setting: ['"U = 1, τ_x = 150 ms"', '"U = 0.4, τ_x = 150 ms"', '"U = 0.1, τ_x = 150 ms"', '"U = 0.8, τ_x = 120 ms"', '"U = 0.8, τ_x = 200 ms"',
        '"U = 0.1, τ_x = 120 ms"', '"U = 0.1, τ_x = 200 ms"']
      U: [1, 0.4, 0.1, 0.8, 0.8, 0.1, 0.1]
      tau_x: [150, 150, 150, 120, 200, 120, 200]
      g_EE: [0.0348885, 0.0314962, 0.0339299, 0.0273807, 0.0419008, 0.0297193, 0.0454726]
      g_EI: [2.63859, 2.29532, 2.10691, 2.43999, 2.63972, 2.09689, 2.13433]
      g_IE: [0.00497507, 0.00528999, 0.00590573, 0.00492608, 0.00504584, 0.00442326, 0.00547903]
      g_II: [1.63723, 1.64315, 1.65474, 1.63630, 1.63856, 1.62684, 1.64671]
      width: [0.38, 0.40, 0.40, 0.38, 0.425, 0.30, 0.32]
    units: {tau_x: ms, g_EE: nS, g_EI: nS, g_IE: nS, g_II: nS, width: rad}
parameters:
  U: networks.U[name == net]
  tau_x: networks.tau_x[name == net]
  g_EE: networks.g_EE[name == net]
  g_EI: networks.g_EI[name == net]
  g_IE: networks.g_IE[name == net]
  g_II: networks.g_II[name == net]
  width: networks.width[name == net]
runs:
  ring:
    model: seeholzer2019/spiking
    draws:
      cued: uniform(-pi, pi)
    stimuli:
      - {input: cue, kind: pulse, start: [0.5 s, 1 s], duration: 0.5 s, amplitude: 3 kHz/(k + 1)*(abs(wrap(theta - cued)) < pi/5)}
    record:
      centres: {values: [centre, strength], every: 100 ms, start: 2 s}
      profile: {values: {angle: wrap(E.theta - centre), r: E.r, strength: strength}, every: 500 ms, start: 2.5 s, trials: {to: 15}, keep: false}
  theory:
    model: seeholzer2019/theory
    sweep: {net: null, bump: {rows: bumps}}
analyses:
  centred:
    from: profile
    where: strength > 2 Hz
    by: {offset: "bin(angle, 0.04 rad) + 0.02 rad"}
    compute: {r: mean(r)}
  bumps:
    from: centred
    fit:
      y: r
      formula: g0 + g1*exp(-(abs(offset)/g_sigma)^g_r)
      parameters: {g0: 0.1 Hz, g1: 40 Hz, g_sigma: 0.5 rad, g_r: 2.5}
  paths: # of the trials that keep their bump
    from: centres
    by: [trial]
    compute: {position: unwrap(centre)}
    having: min(strength) > 2 Hz
