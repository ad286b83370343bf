title: Two populations that inhibit each other, on a line attractor with correlated noise
source: Polk, Litwin-Kumar and Doiron 2012, PNAS 109:6295
parameters:
  tau: {value: 80 ms, origin: stated, doc: time constant of each rate}
  mu: {value: 40 Hz, origin: chosen, doc: constant input; the line is r_A + r_B = mu}
  sigma: {value: 0.4 Hz*s^0.5, origin: chosen, doc: strength of the noise}
  c: {value: 0, origin: chosen, min: 0, max: 1, doc: correlation of the noise between the populations}
state: {r_A: 20 Hz, r_B: 20 Hz}
noise: [xi_A, xi_B, xi_c]
equations: |
  tau*dr_A/dt = mu - r_A - r_B + sigma*(sqrt(c)*xi_c + sqrt(1 - c)*xi_A)
  tau*dr_B/dt = mu - r_A - r_B + sigma*(sqrt(c)*xi_c + sqrt(1 - c)*xi_B)
method: euler
dt: 0.1 ms
