# A chaotic network of 4,000 rate units, each of which reads all others.
model:
  populations:
    E:
      size: 4000
      state: {x: "normal(0, 1)"}
      inputs: {h: 1}
      equations: dx/dt = (h - x)/10 ms
  projections:
    recurrent: {from: E, to: E, weight: "normal(0, 1.5/sqrt(4000))", sum: {h: weight*tanh(pre.x)}}
  method: euler
  dt: 1 ms
duration: 0.5 s
record:
  spread: {values: {power: mean(E.x^2)}, every: 50 ms}
