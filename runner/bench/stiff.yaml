# Van der Pol's oscillator at a thousand values of mu. peers/stiff.py does the same with odeint.
model:
  parameters: {mu: 1000}
  state: {x: 2, y: 0}
  equations: |
    1 s*dx/dt = y
    1 s*dy/dt = mu*(1 - x^2)*y - x
  method: adaptive
  dt: 10 s
sweep:
  mu: {from: 500, to: 1000, count: 1000}
duration: 3000 s
record:
  trace: {values: [x], every: 10 s}
