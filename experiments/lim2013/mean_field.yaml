title: As the spiking network grows, its inputs grow and their sum does not
source: Lim and Goldman 2013, Supplementary Modeling 3
description: >
  Networks with K excitatory synapses a neuron, and strengths that go with 1/sqrt(K); the paper's has K = 1,600. A weak step
  raises the rate, and sizes are compared while it is between 10 and 25 Hz. The supplement has no figure of this; the letters are linger's.
model: lim2013/spiking
parameters:
  p: {value: 0.4, origin: chosen, doc: denser than the paper's 0.1; the mean field depends on K alone}
  N_O: 2000/p
runs:
  sizes: &sized
    parameters: &scaled
      N_E: K/p
      N_I: K/4/p
      J_IE: {value: 300 mV*ms/sqrt(K), origin: stated}
      J_II: {value: 400 mV*ms/sqrt(K/4), origin: stated}
      J_EE: J_IE
      J_EI: J_II
    stimuli:
      - {input: r_O, kind: pulse, duration: 50 ms, amplitude: 100 Hz}
      - {input: r_O, kind: step, start: 50 ms, amplitude: 10 Hz}
    sweep: {K: [400, 800, 1600, 3200]}
    duration: 3 s
    dt: 0.25 ms
    record:
      inputs:
        every: 5 ms
        values: # a sample follows the step's spikes, so the fast inhibition is taken half a step later
          r_E: rate(E)
          r_I: rate(I)
          onto_I: mean(I.I_N + I.I_A)
          inhibition: mean(I.I_G)*(1 - dt/(2*tau_G))
          net_E: mean(E.I_N + E.I_A) - mean(E.I_G)*(1 - dt/(2*tau_G))
  unbalanced:
    <<: *sized
    parameters: {<<: *scaled, J_EE: 0.9*J_IE}
    sweep: {K: [1600]}
    duration: 1.5 s
    record:
      weakened: {values: {r_E: rate(E)}, at: [end], every: 0.5 s}
  poisson: # the input of a few neurons from sources that are Poisson, as the theory assumes
    model:
      extends: lim2013/spiking
      populations: {E: {size: 20}, I: {size: 1}}
      projections: {EO: {connect: {probability: null, in_degree: K}}}
    parameters: {N_O: 10*K, J_EO: 20 mV*ms/sqrt(K), tau_O: 10 ms}
    stimuli: [{input: r_O, kind: step, amplitude: 10 Hz}]
    sweep: {K: [100, 400, 1600]}
    duration: 4 s
    dt: 0.25 ms
    record:
      currents: {values: {current: E.I_O}, every: 20 ms, start: 0.1 s, keep: false}
analyses:
  A34:
    from: currents
    compute:
      mean_ratio: mean(current)/(J_EO*K*10 Hz)
      variance_ratio: var(current)/(J_EO^2*K*10 Hz/(2*tau_O))
  windows:
    from: inputs
    where: t > 0.3 s
    by: {time: "bin(t - 1 ms, 100 ms)"}
    compute: {r_E: mean(r_E), r_I: mean(r_I), onto_I: mean(onto_I), inhibition: mean(inhibition), net_E: mean(net_E)}
  matched:
    from: windows
    where: r_E > 10 Hz and r_E < 25 Hz
    compute:
      gain: mean(onto_I)/mean(r_E)
      A35: mean(inhibition)/(J_II*K/4*mean(r_I))
      excitation: 15 Hz*gain
      net: mean(onto_I - inhibition)
      net_onto_E: mean(net_E)
  ramps: # without any leak, Eq. A14 would have the input raise the rate by input/(J (tau_+ - tau_-))
    from: windows
    compute: {share: "slope(r_E, time)*J_IE*K*75 ms/(J_EO*2000*10 Hz)"}
  scaling:
    from: matched
    across: [K]
    compute: {of_excitation: "slope(log(gain*Hz/mV), log(K))", of_rest: "slope(log(net/excitation), log(K))"}
checks:
  - &mean {claim: "Poisson input has the mean of A33 and A34 (ratio)", kind: paper, value: A34.mean_ratio, near: 1, within: 3%}
  - &variance {claim: "And their variance, which is the same at every size (ratio)", kind: paper, value: A34.variance_ratio, near: 1, within: 10%}
  - &inhibition {claim: "In the network, the mean inhibition is that of A35 (ratio)", kind: paper, value: matched.A35, near: 1, within: 3%}
  - &excitation {claim: "At a given rate, excitation grows with the square root of K (A36; exponent)", kind: paper, value: scaling.of_excitation, near: 0.5, within: 0.05}
  - &onto_I {claim: "At every size the net input to I stays within the distance to threshold (A37)", kind: paper, value: matched.net, between: [0 mV, V_th - V_L]}
  - &onto_E {claim: So does that to E, kind: paper, value: matched.net_onto_E, between: [0 mV, V_th - V_L]}
  - {claim: "So the share that is not cancelled falls with the square root of K (A37; exponent)", kind: paper, value: scaling.of_rest, near: -0.5, within: 0.15}
  - &ramp {claim: "With the ratio of A38 at 1, the rate rises, but does not run away (its rise over that of a perfect integrator)", kind: paper,
     value: ramps.share, between: [0, 1]}
  - &control {claim: "With the ratio of A38 and A39 at 0.9 in place of 1, the rate stays below the input over the missing excitation", kind: control,
     value: weakened.r_E, below: J_EO*2000*10 Hz/(0.1*300 mV*ms*sqrt(1600))}
figure:
  columns: 3
  labels: {K: synapses K}
  panels:
    - {title: Under a weak step, from: windows, x: time, y: r_E, color: K, y_label: mean rate of E, shade: [[0.3 s, 3 s]]}
    - {title: Inputs to an inhibitory neuron, from: matched, x: K, x_log: true, y_log: true, y_label: input,
       layers: [{y: excitation, label: excitation at 15 Hz}, {y: net, label: excitation less inhibition, style: dashed}]}
    - {title: Poisson input over Eq. A34, from: A34, x: K, x_log: true, y_label: ratio, y_lines: [1], y_range: [0.8, 1.2],
       layers: [{kind: scatter, y: mean_ratio, label: mean}, {kind: scatter, y: variance_ratio, label: variance, style: open}]}
quick: # two sizes are too few for the exponent of what is left over
  checks: [*mean, *variance, *inhibition, *excitation, *onto_I, *onto_E, *ramp, *control]
  runs:
    sizes: {sweep: {K: [400, 1600]}, duration: 2 s, dt: 0.5 ms}
    unbalanced: {dt: 0.5 ms}
