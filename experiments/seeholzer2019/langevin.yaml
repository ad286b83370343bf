# One equation for the centre, with the theory's A and B, stands in for the 192 of the ring.
title: A Langevin equation reproduces the ring's drift and diffusion
source: Seeholzer et al. 2019, S1 Text, section 5
description: The reduction is tried on the rate ring, and the equation itself on a well whose distribution is known.
runs:
  wells: # a case with a known answer
    model: seeholzer2019/langevin
    stimuli:
      - {input: A, kind: expression, value: -depth*sin(2*centre)}
    sweep:
      depth: [0 rad/s, 0.25 rad/s]
    trials: 10000
    duration: 30 s
    record:
      settled: {values: [centre], at: [end]}
  theory:
    model: seeholzer2019/rate
    stimuli: &bias
      - {input: h, kind: step, amplitude: 0.05*cos(2*theta)}
    sweep:
      phi: {from: -180 deg, to: 180 deg, step: 2 deg}
    duration: 0 s
    record:
      field: {values: {A: A, diffusion: sigma^2*B}}
  ring:
    model: seeholzer2019/rate
    parameters: {phi: 1 rad}
    stimuli: *bias
    trials: 1000
    duration: 10 s
    record:
      ring: {values: [centre], every: 250 ms}
  reduced: # it starts from the ring's spread at 2 s, when the other modes have settled
    model: seeholzer2019/langevin
    parameters: {B: mean(field.diffusion)}
    initial: {centre: "normal(mean(ring.centre[t == 2 s]), std(ring.centre[t == 2 s]))"}
    stimuli:
      - {input: A, kind: expression, value: "interp(field.A, field.phi, wrap(centre))"}
    trials: 10000
    duration: 8 s
    record:
      reduced: {values: [centre], every: 250 ms}
analyses:
  moments: {from: settled, compute: {order: mean(cos(2*centre)), variance: var(centre)}}
  ring_spread: {from: ring, by: [t], compute: {middle: mean(centre), sd: std(centre)}}
  reduced_spread: {from: reduced, by: [t], compute: {middle: mean(centre), sd: std(centre)}}
checks: # Each bound is four standard errors.
  - claim: In a well the centre has the Boltzmann distribution, whose mean of cos(2 centre) is I1(12.5)/I0(12.5)
    kind: theory
    value: moments.order[depth > 0 rad/s]
    near: 0.9591
    within: 0.24/sqrt(trials)
  - claim: Without drift its variance is B*t
    kind: theory
    value: moments.variance[depth == 0 rad/s]
    near: 0.6 rad^2
    within: 3.4 rad^2/sqrt(trials)
  - claim: After 10 s the ring's mean centre is that of the Langevin equation
    kind: paper
    value: ring_spread.middle[t == 10 s]
    near: reduced_spread.middle[t == 8 s]
    within: 0.48 rad*sqrt(1/trials + 1/10000)
  - claim: So is its spread
    kind: paper
    value: ring_spread.sd[t == 10 s]
    near: reduced_spread.sd[t == 8 s]
    within: 0.34 rad*sqrt(1/trials + 1/10000)
  - claim: Diffusion alone would not have moved the mean, which fell by 0.3 rad
    kind: control
    value: ring_spread.middle[t == 2 s] - ring_spread.middle[t == 10 s]
    above: 0.2 rad
figure:
  columns: 2
  panels:
    - {title: Drift field, from: field, x: phi, y: A, x_label: centre, y_label: drift A, y_unit: deg/s, y_lines: [0 rad/s]}
    - title: Mean and standard deviation
      y: middle
      band: [middle - sd, middle + sd]
      x_label: time
      y_label: centre
      layers:
        - {from: ring_spread, x: t, label: rate ring}
        - {from: reduced_spread, x: t + 2 s, label: Langevin equation, style: dashed}
    - title: After 10 s
      kind: histogram
      x: centre
      density: true
      layers:
        - {from: ring, where: t == 10 s, label: rate ring}
        - {from: reduced, where: t == 8 s, label: Langevin equation}
    - {title: After 30 s, from: settled, kind: histogram, x: centre, color: 'if(depth > 0 rad/s, "in a well", "free diffusion")', density: true, bins: 100}
quick:
  runs:
    ring: {trials: 200}
