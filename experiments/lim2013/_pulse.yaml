# The protocol of the authors' code for the rate models: a 100 ms pulse, and 5 s to see what is left of it.
model: lim2013/rate
parameters: {strength: {value: 1500 Hz, origin: code}}
stimuli:
  - {input: stimulus, kind: pulse, start: 500 ms, duration: 100 ms, amplitude: strength}
duration: 5.5 s
quick: {dt: 0.25 ms}
