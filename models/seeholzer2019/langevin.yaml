title: The centre of a bump as a particle that drifts and diffuses
source: Seeholzer, Deger and Gerstner 2019, S1 Text, section 5
description: Give the drift field as a stimulus of the kind expression on A, which may read centre.
parameters:
  B: {value: 0.02 rad^2/s, origin: chosen, doc: "without drift, the variance of the centre grows as B*t"}
inputs: {A: rad/s}
state: {centre: 0 rad} # not wrapped
noise: [xi]
equations: dcentre/dt = A + sqrt(B)*xi
method: euler
dt: 10 ms
