title: A ring of rate units with short-term facilitation and depression, and the theory of its bump
source: Seeholzer, Deger and Gerstner 2019, PLoS Comput Biol 15:e1006928, S1 Text
description: >
  The weights are tuned so that every setting holds the same bump, whose input is a + b*cos(theta - phi). The ring starts
  in that bump. Record centre for its position, and S, B, A and A_unit for the theory at phi.
parameters:
  N: {value: 64, origin: chosen, doc: units}
  U: {value: 0.4, origin: chosen, min: 0, max: 1, doc: share of resources that a first spike uses; 1 turns facilitation off}
  tau_s: {value: 100 ms, origin: stated, doc: decay of a synapse}
  tau_u: {value: 650 ms, origin: code, doc: decay of facilitation}
  tau_x: {value: 150 ms, origin: chosen, doc: recovery from depression}
  f_max: {value: 50 Hz, origin: chosen, doc: greatest rate}
  a: {value: -2.5, origin: chosen, doc: mean input in the bump}
  b: {value: 4, origin: chosen, doc: modulation of that input}
  tuning: {value: 1, origin: chosen, doc: factor on the modulation of the weights}
  phi: {value: 0 rad, origin: chosen, doc: centre of the bump at the start}
  sigma: {value: 0.1, origin: chosen, doc: noise of the rates; 1 is that of Poisson spikes}
constants:
  w0: a/mean(E.s0)
  w1: tuning*b/mean(E.s0*cos(E.theta - phi))
  S: sum(E.dJ*E.df*E.G) # the normaliser, Eq. S24
  B: sum((E.C*E.dJ)^2*E.f0)/S^2*rad^2 # the variance of the centre grows as sigma^2*B*t
  A_unit: sqrt(sum((E.C*E.df)^2))/abs(S)*rad # rms drift if each h is an independent draw of variance 1
equations: |
  s_cos = mean(E.s*cos(E.theta))
  s_sin = mean(E.s*sin(E.theta))
  centre = atan2(s_sin, s_cos)*rad
  A = sum(E.C*E.df*E.h)/S*rad # the drift that h causes
populations:
  E:
    size: N
    constants:
      theta: 2*pi*i/N*rad
      # The steady bump, and the derivatives of its input and rate with respect to phi.
      f0: f_max*sigmoid(a + b*cos(theta - phi))
      u0: U*(1 + tau_u*f0)/(1 + U*tau_u*f0)
      x0: 1/(1 + tau_x*u0*f0)
      s0: tau_s*u0*x0*f0
      dJ: b*sin(theta - phi)
      df: f0*(1 - f0/f_max)*dJ
      # Derivatives of u0, u0*x0*f0 and x0 with respect to the rate, Eqs. S21-S23.
      u_f: U*(1 - U)*tau_u/(1 + U*tau_u*f0)^2
      C: x0^2*(u0 + f0*u_f)
      x_f: -tau_x*C
      # The null vectors, over (s, u, x), are df*(tau_s*C, u_f, x_f) on the right and dJ*(1, l_u, 1 - x0)/S on the left.
      l_u: tau_u*f0*x0^2/(1 + U*tau_u*f0)
      G: tau_s*C + l_u*u_f + (1 - x0)*x_f
    inputs: {h: 1}
    state: {s: s0, u: u0, x: x0}
    noise: [xi]
    equations: |
      f = f_max*sigmoid(w0*mean(E.s) + w1*(s_cos*cos(theta) + s_sin*sin(theta)) + h)
      r = f + sigma*sqrt(f)*xi
      ds/dt = -s/tau_s + u*x*r
      du/dt = (U - u)/tau_u + U*(1 - u)*r
      dx/dt = (1 - x)/tau_x - u*x*r
method: euler
dt: 1 ms
