# Moving the bump costs nothing, so the Jacobian has a zero eigenvalue. Its right vector is the move itself.
# Its left vector says how much any push moves the bump. Both closed forms are held to the Jacobian's own vectors.
title: The closed-form eigenvectors are null vectors of the Jacobian
source: Seeholzer et al. 2019, S1 Text, Eqs. S17-S24
description: The vectors are those of the rate ring. Eq. S17 is evaluated as printed, where that is not 0/0, and in the shorter form that the model uses.
model: seeholzer2019/rate
parameters: {N: 128, phi: 3 rad, sigma: 1}
sweep:
  U: [0.1, 0.4, 1]
duration: 0 s
record:
  numeric: {modes: {count: 1, vectors: true}}
  spectrum: {modes: {count: 2, readout: centre}}
  totals: {values: [S, B]}
  closed:
    values:
      angle: E.theta
      right_s: E.df*tau_s*E.C
      right_u: E.df*E.u_f
      right_x: E.df*E.x_f
      left_s: E.dJ/S
      left_u: E.dJ*E.l_u/S
      left_x: E.dJ*(1 - E.x0)/S
  printed: # Eq. S17, and the left vector that Eq. S19 makes of it
    values:
      slope: E.f0*(1 - E.f0/f_max)
      below: tau_u*tau_x*E.f0*(E.u0^2 - U) + E.u0*(tau_u - tau_x)
      alpha_1: E.x0*E.f0*(U*tau_u*tau_x*E.f0 + E.u0*(tau_x - tau_u))/(U*(1 - E.u0)*slope*-below)
      alpha_2: -tau_u*tau_x*E.u0*E.f0^2/(slope*below)
      beta_2: E.u0*E.f0*(tau_u*(tau_x*E.f0*(U - E.u0) - 1) + tau_x)/(E.x0*slope*below)
      printed_u: (alpha_1*E.u_f + alpha_2*E.x_f)*E.df/S
      printed_x: (alpha_2*E.u_f + beta_2*E.x_f)*E.df/S # beta_1 is alpha_2
analyses:
  coefficients:
    from: [printed, closed]
    where: U < 1
    compute:
      error: sqrt(sum((printed_u - left_u)^2 + (printed_x - left_x)^2)/sum(left_u^2 + left_x^2))
  vectors:
    from: [numeric, closed]
    compute:
      e_r: if(variable == "E.s", right_s, if(variable == "E.u", right_u, right_x))
      e_l: if(variable == "E.s", left_s, if(variable == "E.u", left_u, left_x))
      right: right_re*sum(right_re*e_r) # the Jacobian's vectors, at the length of e_r
      left: left_re/sum(right_re*e_r)
  errors:
    from: vectors
    compute:
      left_error: sqrt(sum((left - e_l)^2)/sum(e_l^2))
      right_error: sqrt(sum((right - e_r)^2)/sum(e_r^2))
      product: sum(e_l*e_r)
      cosine: sum(left*e_r)/sqrt(sum(left^2)*sum(e_r^2))
checks:
  - claim: The leading eigenvalue is zero
    kind: paper
    value: spectrum.re[mode == 0]
    near: 0/s
    within: 1e-6/s
  - claim: The next one decays
    kind: theory
    value: spectrum.re[mode == 1]
    below: -0.1/s
  - claim: The closed-form left vector is the Jacobian's left null vector (relative error)
    kind: paper
    value: errors.left_error
    below: 1e-6
  - claim: The coefficients of Eq. S17, as printed, give that same vector (relative error)
    kind: paper
    value: coefficients.error
    below: 1e-9
  - claim: The closed-form right vector is its right null vector
    kind: paper
    value: errors.right_error
    below: 1e-6
  - claim: S makes their product 1
    kind: paper
    value: errors.product
    near: 1
    within: 1e-9
  - claim: The right vector would not do for the left (cosine of their angle)
    kind: control
    value: errors.cosine
    below: 0.9
  - claim: The closed form of B is the noise projected on the Jacobian's left vector
    kind: paper
    value: (spectrum.diffusion/totals.B)[mode == 0]
    near: 1
    within: 1e-6
figure:
  columns: 3
  panels:
    - title: The Jacobian's vectors (points) and the closed forms
      facet: U
      x: angle
      x_unit: deg
      x_label: preferred angle
      y_label: right null vector
      layers:
        - {from: vectors, where: "mod(unit, 3) == 0", kind: scatter, y: right, color: &part 'if(variable == "E.s", "activation, s", if(variable == "E.u", "release, u", "resources, x"))'}
        - {from: vectors, y: e_r, color: *part}
    - facet: U
      x: angle
      x_unit: deg
      x_label: preferred angle
      y_label: left null vector
      layers:
        - {from: vectors, where: "mod(unit, 3) == 0", kind: scatter, y: left, color: *part}
        - {from: vectors, y: e_l, color: *part}
