title: A tuned autapse on a conductance-based neuron
source: Seung, Lee, Reis and Tank 2000, as adapted by Champion, Gozel, Lankow, Ermentrout and Goldman 2021
parameters:
  C: {value: 1 uF/cm^2, origin: stated, doc: capacitance}
  g_Na: {value: 100 mS/cm^2, origin: stated, doc: sodium conductance}
  g_K: {value: 40 mS/cm^2, origin: stated, doc: potassium conductance}
  g_A: {value: 20 mS/cm^2, origin: stated, doc: A-type potassium conductance}
  g_L: {value: 0.2 mS/cm^2, origin: stated, doc: leak}
  phi: {value: 10, origin: stated, doc: speed of the gates}
  w: {value: 1.882 mS/cm^2, origin: stated, doc: weight of the autapse}
  g_0: {value: 0.03534 mS/cm^2, origin: code, doc: tonic excitation}
  tau_syn: {value: 100 ms, origin: stated, doc: decay of the autapse}
populations:
  E:
    size: 1
    inputs: {I_ext: uA/cm^2}
    state: {V: -55 mV, h: 0.9, n: 0.1, b: 0.02, S: 0}
    equations: |
      C*dV/dt = g_Na*m^3*h*(55 mV - V) + (g_K*n^4 + g_A*a^3*b)*(-80 mV - V) + g_L*(-65 mV - V) - (w*S + g_0)*V + I_ext
      v = V/mV
      m = 1/(1 + 4*exp(-(v + 55)/18)*exprel(-(v + 30)/10))
      a = sigmoid((v + 50)/20)
      dh/dt = phi*(0.07*exp(-(v + 44)/20)*(1 - h) - sigmoid((v + 14)/10)*h)/ms
      dn/dt = phi*(0.1/exprel(-(v + 34)/10)*(1 - n) - 0.125*exp(-(v + 44)/80)*n)/ms
      20 ms*db/dt = sigmoid(-(v + 80)/6) - b
      tau_syn*dS/dt = -S + (1 - S)*sigmoid((v + 20)/2)
    spike: V > 0 mV
method: rk4
dt: 0.002 ms
