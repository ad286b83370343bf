title: Two saturating populations that inhibit each other, near a curved line attractor
source: Polk, Litwin-Kumar and Doiron 2012, PNAS 109:6295, Eqs. S17-S22
parameters:
  tau: {value: 80 ms, origin: stated, doc: time constant of each rate}
  alpha: {value: 1, origin: stated, doc: the transfer function becomes linear as this grows}
  g: {value: -2.190813, origin: stated, doc: the coupling that fits alpha = 1}
  mu_max: {value: 60 Hz, origin: chosen, doc: rate of one population when the other is silent}
  beta: {value: 2 s, origin: chosen, doc: sharpness of the threshold}
  tau_r: {value: 9.056 ms, origin: derived, doc: refractory period; with it the fit of the nullclines gives the stated g}
  mu: {value: mu_max/(1 - mu_max*tau_r/alpha), origin: stated, doc: constant input}
  sigma: {value: 0.4 Hz*s^0.5, origin: chosen, doc: strength of the noise}
  c: {value: 0, origin: chosen, min: 0, max: 1, doc: correlation of the noise between the populations}
state: {r_A: 35.8 Hz, r_B: 35.8 Hz} # the middle of the line
noise: [xi_A, xi_B, xi_c]
equations: |
  f_A = 1/(alpha*beta*exprel(-alpha*beta*(g*r_B + mu)) + tau_r/alpha)
  f_B = 1/(alpha*beta*exprel(-alpha*beta*(g*r_A + mu)) + tau_r/alpha)
  tau*dr_A/dt = -r_A + f_A + sigma*(sqrt(c)*xi_c + sqrt(1 - c)*xi_A)
  tau*dr_B/dt = -r_B + f_B + sigma*(sqrt(c)*xi_c + sqrt(1 - c)*xi_B)
method: euler
dt: 1 ms
