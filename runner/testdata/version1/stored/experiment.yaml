title: Results stored by the first release
model:
  parameters: {tau: 10 ms, gain: 1}
  inputs: {cue: 1}
  state: {walk: 0, slow: 0}
  noise: [xi]
  equations: |
    dwalk/dt = xi/sqrt(s)
    tau*dslow/dt = mean(R.r) - slow
  populations:
    R:
      size: 300
      constants: {bias: 'normal(0, 1)'}
      state: {r: 'uniform(0, 1)', g: 0}
      equations: |
        tau*dr/dt = -r + sigmoid(gain*(bias + cue + kick) + J + g) + exp(-r/2) - exp(1 - r)/4
        tau*dg/dt = -g
    P: {size: 5, poisson: 100 Hz}
  projections:
    drive: {from: P, to: R, connect: {probability: 0.05}, weight: 'lognormal(-2, 1)', delay: 'uniform(1 ms, 4 ms)', on_spike: g += weight}
    loop: {from: R, to: R, weight: cos(distance)/300, sum: {J: weight*pre.r}}
  method: rk4
  dt: 1 ms
tables:
  given: {file: data/given.csv}
draws: {kick: 'normal(0, 0.3)'}
stimuli:
  - {input: cue, kind: expression, value: 'interp(given.level, given.time, t)'}
sweep: {gain: [0.5, 1]}
trials: 2
duration: 40 ms
record:
  noise: {values: [walk], every: 10 ms}
  rates: {values: {slow: slow, spread: std(R.r)}, every: 10 ms}
  units: {values: [bias, r], at: [0 s], units: [0, 299]}
  raster: {spikes: P}
  wiring: {synapses: drive, trials: [0]}
analyses:
  late: {from: rates, where: t >= 20 ms, compute: {level: mean(slow)}}
checks:
  - {claim: The rates stay below 1, value: late.level, between: [0, 1]}
figure:
  panels: [{from: rates, x: t, y: mean(slow), color: gain}]
