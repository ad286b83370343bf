title: Diffusion and drift of the spiking ring, predicted from the shape of its bump
source: Seeholzer, Deger and Gerstner 2019, S1 Text, sections 3-6
description: >
  Formulas only: record S, B, A and A_rms. With the network_seed of a spiking ring, it has that ring's synapses and leaks,
  and A is that ring's drift at phi.
extends: seeholzer2019/spiking
parameters:
  g0: {value: 0.02 Hz, origin: derived, doc: "the bump is g0 + g1*exp(-(|angle|/g_sigma)^g_r), as fitted to the spiking ring"}
  g1: {value: 40.16 Hz, origin: derived}
  g_sigma: {value: 0.516 rad, origin: derived}
  g_r: {value: 2.449, origin: derived}
  phi: {value: 0 rad, origin: chosen, doc: centre of the bump}
  tau_x_input: {value: tau_x, origin: derived, doc: the depression at which the bump's input is computed}
  force: {value: 55 mV, origin: chosen, doc: mean driving force of excitation; it turns a shift of the leak into input}
equations: |
  r_cos = null
  r_sin = null
  centre = null
  strength = null
  S = sum(E.dJ*E.df*E.G)
  B = sum((E.C*E.dJ)^2*E.f)/S^2
  A = sum(E.C*E.df*(E.J_frozen/p - E.J + g_L*E.shift/(g_EE*force)))/S
  A_rms = sqrt(sum((E.C*E.df)^2*((1/p - 1)*E.J_squares + (g_L*sd_leak/(g_EE*force))^2)))/abs(S)
populations:
  E:
    constants: # as in seeholzer2019/rate; df and ds0 are derivatives with respect to phi
      z: abs(wrap(theta - phi))/g_sigma
      f: g0 + g1*exp(-z^g_r)
      df: sign(wrap(theta - phi))*(f - g0)*g_r*z^(g_r - 1)/g_sigma
      u0: U*(1 + tau_u*f)/(1 + U*tau_u*f)
      x0: 1/(1 + tau_x*u0*f)
      s0: tau_s*u0*x0*f
      u_f: U*(1 - U)*tau_u/(1 + U*tau_u*f)^2
      C: x0^2*(u0 + f*u_f)
      G: tau_s*C + tau_u*f*x0^2/(1 + U*tau_u*f)*u_f - (1 - x0)*tau_x*C
      ds0: tau_s*(u0 + f*u_f)/(1 + tau_x_input*u0*f)^2*df
    inputs: null
    state: null
    equations: null
    spike: null
    reset: null
    refractory: null
    hold: null
  I: null
projections:
  EE: {delay: null, on_spike: null, sum: {J_frozen: weight*pre.s0}}
  ideal:
    from: E
    to: E
    connect: {self: false}
    weight: w_far + (w_plus - w_far)*exp(-distance^2/(2*width^2))
    sum: {J: weight*pre.s0, dJ: weight*pre.ds0}
  squares:
    from: E
    to: E
    connect: {self: false}
    weight: (w_far + (w_plus - w_far)*exp(-distance^2/(2*width^2)))^2
    sum: {J_squares: weight*pre.s0^2}
  IE: null
  EI: null
  II: null
  outside: null
  cue_input: null
