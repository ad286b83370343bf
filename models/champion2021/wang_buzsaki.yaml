title: Wang-Buzsaki neurons with slow excitation and an oscillating input
source: Champion, Gozel, Lankow, Ermentrout and Goldman 2021; the neuron is from Wang and Buzsaki 1996
description: With N = 1 the recurrent projection is an autapse.
parameters:
  N: {value: 1, origin: stated, doc: neurons}
  C: {value: 0.333 uF/cm^2, origin: stated, doc: capacitance}
  g_Na: {value: 35 mS/cm^2, origin: stated, doc: sodium conductance}
  g_K: {value: 9 mS/cm^2, origin: stated, doc: potassium conductance}
  g_L: {value: 0.5 mS/cm^2, origin: stated, doc: leak}
  phi: {value: 15, origin: stated, doc: speed of the gates}
  I_0: {value: 3.515 uA/cm^2, origin: stated, doc: constant input; firing starts at 4.016}
  psi: {value: -0.5 uA/cm^2, origin: stated, doc: amplitude of the oscillation}
  omega: {value: 0.05/ms, origin: stated, doc: its angular frequency}
  period: {value: 2*pi/omega, origin: derived}
  w: {value: 5.5 uA/cm^2, origin: stated, doc: total recurrent weight}
  tau_syn: {value: 150 ms, origin: stated, doc: decay of a synapse}
populations:
  E:
    size: N
    constants: {phase: 0}
    inputs: {I_ext: uA/cm^2}
    state: {V: -64 mV, h: 0.78, n: 0.09, J: 0 uA/cm^2}
    equations: |
      C*dV/dt = g_Na*m^3*h*(55 mV - V) + g_K*n^4*(-90 mV - V) + g_L*(-65 mV - V) + I_0 + drive + J + I_ext + I_noise
      drive = psi*(cos(omega*t)*cos(phase) + sin(omega*t)*sin(phase)) # psi*cos(omega*t - phase), at one cosine for all units
      I_noise = 0 uA/cm^2
      v = V/mV
      m = 1/(1 + 4*exp(-(v + 60)/18)*exprel(-(v + 35)/10))
      dh/dt = phi*(0.07*exp(-(v + 58)/20)*(1 - h) - sigmoid((v + 28)/10)*h)/ms
      dn/dt = phi*(0.1/exprel(-(v + 34)/10)*(1 - n) - 0.125*exp(-(v + 44)/80)*n)/ms
      tau_syn*dJ/dt = -J
    spike: V > 0 mV
projections:
  recurrent: {from: E, to: E, weight: w/N, on_spike: J += weight*ms/tau_syn}
method: rk4
dt: 0.01 ms
