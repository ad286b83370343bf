title: One population with nonlinear positive feedback
source: Champion, Gozel, Lankow, Ermentrout and Goldman 2021, Fig. 1
parameters:
  tau: {value: 150 ms, origin: code, doc: decay without feedback}
  gain: {value: 75 Hz, origin: stated, doc: scale of the feedback}
  threshold: {value: 10 Hz, origin: stated, doc: rate below which there is no feedback}
inputs: {drive: Hz}
state: {r: 0 Hz}
equations: |
  feedback = sqrt(gain*max(r - threshold, 0))
  tau*dr/dt = -r + feedback + drive
method: rk4
dt: 0.5 ms
