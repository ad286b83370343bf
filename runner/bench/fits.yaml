# A thousand cells, each with twelve measurements of an adapting rate, which peers/fits.py writes.
model:
  parameters: {drive: 10 Hz, strength: 0.5, tau_a: 500 ms}
  state: {r: 0 Hz, a: 0 Hz}
  equations: |
    20 ms*dr/dt = -r + drive - a
    tau_a*da/dt = -a + strength*r
  dt: 0.1 ms
tables: {data: cells.csv}
sweep: {cell: {from: 0, to: 999, step: 1}}
duration: 0.6 s
record:
  rates: {values: [r], at: data.t}
analyses:
  compared: {from: [rates, data], compute: {miss: r - measured}}
search:
  best:
    vary: {drive: [1 Hz, 100 Hz], strength: [0, 5], tau_a: [10 ms, 2 s]}
    residuals: compared.miss
checks:
  - {claim: Nine degrees of freedom are left of noise of 0.1 Hz, value: mean(best.objective), near: 9*(0.1 Hz)^2, within: 6%}
  - {claim: Every fit converges, value: best.converged, near: 1, within: 0}
