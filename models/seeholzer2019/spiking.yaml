title: A ring of integrate-and-fire neurons with short-term facilitation and depression
source: Seeholzer, Deger and Gerstner 2019, PLoS Comput Biol 15:e1006928; "code" is the authors'
description: >
  U, tau_x, the four recurrent conductances and width are tuned together, and for this size and step: change them as a set.
  In a name g_XY, X is the target. Record centre for the position of the bump, and strength (about 5.7 Hz) for its size.
parameters:
  U: {value: 0.1, origin: code, min: 0, max: 1, doc: share of resources that a first spike uses; 1 turns facilitation off}
  tau_u: {value: 650 ms, origin: code, doc: decay of facilitation}
  tau_x: {value: 150 ms, origin: code, doc: recovery from depression}
  tau_s: {value: 100 ms, origin: stated, doc: decay of recurrent excitation}
  g_EE: {value: 0.0339299 nS, origin: code}
  g_EI: {value: 2.10691 nS, origin: code}
  g_IE: {value: 0.00590573 nS, origin: code}
  g_II: {value: 1.65474 nS, origin: code}
  g_L: {value: 25 nS, origin: code, doc: leak of an excitatory neuron}
  width: {value: 0.4 rad, origin: code, doc: reach of the strong connections}
  w_plus: {value: 4, origin: code, doc: weight between neighbours}
  w_far: {value: (sqrt(2*pi) - w_plus*width)/(sqrt(2*pi) - width), origin: derived, doc: makes the mean weight 1}
  background: {value: 2600 Hz, origin: code, doc: Poisson input to each neuron}
  p: {value: 1, origin: code, min: 0, max: 1, doc: share of the synapses within E that exist}
  sd_leak: {value: 0 mV, origin: code, doc: spread of the leak's reversal within E}
equations: |
  r_cos = mean(E.r*cos(E.theta))
  r_sin = mean(E.r*sin(E.theta))
  centre = atan2(r_sin, r_cos)*rad
  strength = sqrt(r_cos^2 + r_sin^2)
populations:
  E:
    size: 800
    constants: {theta: 2*pi*i/N*rad, shift: "sd_leak*normal(0, 1)"}
    inputs: {cue: Hz}
    state: {V: -70 mV, s_ext: 0, s_E: 0, s_I: 0, u: U, x: 1, r: 0 Hz}
    equations: |
      500 pF*dV/dt = g_L*(shift - 70 mV - V) - (2.08 nS*s_ext + g_EE/p*s_E)*V - g_EI*s_I*(V + 70 mV)
      ds_ext/dt = -s_ext/2 ms
      ds_E/dt = -s_E/tau_s
      ds_I/dt = -s_I/10 ms
      du/dt = (U - u)/tau_u
      dx/dt = (1 - x)/tau_x
      dr/dt = -r/100 ms # the spikes, filtered for decoding
    spike: V > -50 mV
    reset: |
      V = -60 mV
      x -= u*x
      u += U*(1 - u)
      r += 1/100 ms
    refractory: 2 ms
    hold: [V]
  I:
    size: 200
    state: {V: -70 mV, s_ext: 0, s_E: 0, s_I: 0}
    equations: |
      200 pF*dV/dt = 20 nS*(-70 mV - V) - (1.62 nS*s_ext + g_IE*s_E)*V - g_II*s_I*(V + 70 mV)
      ds_ext/dt = -s_ext/2 ms
      ds_E/dt = -s_E/tau_s
      ds_I/dt = -s_I/10 ms
    spike: V > -50 mV
    reset: V = -60 mV
    refractory: 1 ms
    hold: [V]
projections:
  EE:
    from: E
    to: E
    connect: {probability: p, self: false}
    weight: w_far + (w_plus - w_far)*exp(-distance^2/(2*width^2))
    delay: 1 ms
    on_spike: s_E += weight*pre.u*pre.x
  IE: {from: E, to: I, delay: 1 ms, on_spike: s_E += weight}
  EI: {from: I, to: E, delay: 1 ms, on_spike: s_I += weight}
  II: {from: I, to: I, connect: {self: false}, delay: 1 ms, on_spike: s_I += weight}
  outside: {from: {poisson: background}, to: [E, I], on_spike: s_ext += weight}
  cue_input: {from: {poisson: cue}, to: E, weight: 0.5, on_spike: s_ext += weight}
method: euler # exponential_euler would raise the mean of s_ext by 2.5%, which can cost the bump
dt: 0.1 ms
