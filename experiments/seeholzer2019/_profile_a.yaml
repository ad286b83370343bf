# The theory for the spiking ring without facilitation, whose bump and input stay as they are at 150 ms while tau_x varies.
model: seeholzer2019/theory
parameters:
  U: 1
  width: 0.38 rad
  tau_x_input: 150 ms
  g0: -0.015 Hz # the fit of an independent simulation of network a
  g1: 39.37 Hz
  g_sigma: 0.546 rad
  g_r: 2.602
