# One trial of the network of lim2013/fig5, which holds a rate.
model: lim2013/spiking
stimuli:
  - {input: r_O, kind: pulse, duration: 50 ms, amplitude: 100 Hz}
  - {input: r_O, kind: pulse, start: 700 ms, duration: 100 ms, amplitude: 100 Hz}
duration: 2 s
record:
  activity: {values: {r: rate(E)}, every: 1 ms}
