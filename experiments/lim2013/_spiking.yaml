# What Figs. 5 and S4 share. The stimulus begins at 700 ms, which is the paper's time 0.
model: lim2013/spiking
duration: 4 s
record:
  activity:
    every: 1 ms
    values: {r: rate(E)}
analyses:
  binned:
    from: activity
    where: t > 0.4 s # after the start-up
    by: {time: "bin(t - 0.5 ms, 10 ms) - 695 ms"}
    compute: {r: mean(r)}
quick: # a quarter of the neurons, each with as many synapses as before
  parameters: {N_E: 4000, N_I: 1000, N_O: 5000, p: 0.4}
  dt: 0.5 ms
