# Bumps of input appear all round a ring. The output that responds most learns the bump, and each output's weights are scaled
# back to a fixed sum, so what it gains in one place it loses elsewhere. The outputs come to share the ring.
title: Competitive learning with normalised weights
source: After von der Malsburg 1973, Kybernetik 14:85, and Rumelhart and Zipser 1985, Cogn Sci 9:75
description: >
  Four outputs compete for bumps on a ring of 32 inputs, and each comes to own a quarter of it. Without normalisation, early winners keep their lead.
model:
  parameters:
    eta: {value: 0.2 Hz, origin: chosen, doc: growth of a winner's weight at the top of a bump}
    shown: {value: 50 ms, origin: chosen, doc: the time for each bump}
    normalise: {value: 1, origin: chosen}
  state: {angle: 0}
  events: {next: {every: shown, do: angle += pi*(3 - sqrt(5))}} # the golden angle covers the ring evenly
  populations:
    inputs: {size: 32, equations: x = exp(8*(cos(2*pi*i/N - angle) - 1))}
    outputs: {size: 4, equations: wins = h >= max(outputs.h), state: {won: 0}, events: {count: {every: shown, do: won += wins}}}
  projections:
    learning:
      from: inputs
      to: outputs
      weight: (1 + 0.1*sin((1 + i)*(1 + j)^2))/32 # nearly even; a draw would do, but NumPy can repeat this
      sum: {h: weight*pre.x, total: weight}
      equations: dweight/dt = eta*wins*pre.x
      events: {scale: {every: shown, do: "weight /= if(normalise, total, 1)"}}
  method: euler
  dt: 10 ms
sweep:
  normalise: [1, 0]
duration: 100 s
record:
  weights: {synapses: learning}
  outputs: {values: [won, total], at: [end]}
analyses:
  shares: {from: outputs, compute: {share: won*shown/100 s, scaled: normalise == 1}}
checks:
  - {claim: Each output's weights sum to 1, kind: theory, value: "outputs.total[normalise == 1]", near: 1, within: 1e-12}
  - {claim: Each output wins a quarter of the bumps, kind: paper, value: "shares.share[normalise == 1]", near: 0.25, within: 0.03}
  - {claim: Without normalisation the shares stay uneven, kind: control, value: "max(shares.share[normalise == 0])", above: 0.3}
  # See references/examples_synapses.py.
  - {claim: The squared weights sum to what NumPy gives, kind: reference, value: "sum(weights.weight[normalise == 1]^2)", near: 0.3692163165, within: 1e-9}
figure:
  labels: {i: output, scaled: weights, true: normalised, false: free}
  panels:
    - {from: weights, where: normalise == 1, x: j*360 deg/32, y: weight, color: i, x_unit: deg, x_label: input}
    - {from: shares, kind: bar, x: unit, y: share, color: scaled, x_label: output, y_label: share of the bumps won}
