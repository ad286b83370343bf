# `modes` with a `readout` projects a model's noise on the left eigenvector of its slowest mode. That predicts how fast
# a memory diffuses, with no trials run. Here the prediction meets the trials, in three models that share no equation.
# Each has a second setting with as much noise, which the mode feels much less.
title: The slowest mode predicts the diffusion of any smooth model
source: The reduction of Seeholzer et al. 2019, applied also to Polk et al. 2012 and Lim and Goldman 2013
description: >
  The noise of three models is projected on the slowest mode of each, and the predicted diffusion is held against trials.
  Each memory is a plain number: a rate or a difference of rates in Hz, or an angle in degrees.
sweep:
  circuit:
    cases:
      polk_private:
        model: &polk
          extends: polk2012/nonlinear
          equations: memory = (r_A - r_B)/Hz
        parameters: {sigma: 0.1 Hz*s^0.5}
      polk_shared:
        model: *polk
        parameters: {sigma: 0.1 Hz*s^0.5, c: 0.9}
      ring_static:
        model: &ring
          extends: seeholzer2019/rate
          equations: memory = centre/deg
        parameters: {U: 1}
      ring_facilitating:
        model: *ring
        parameters: {U: 0.1}
      lim_onto_E:
        model: &lim
          extends: lim2013/rate
          parameters:
            sigma: {value: 10 Hz*s^0.5, origin: chosen, doc: noise in the stimulus}
          noise: [xi]
          equations: |
            tau_ext*ddrive/dt = -drive + stimulus + sigma*xi
            memory = r_E/Hz
          dt: 0.5 ms
      lim_onto_both:
        model: *lim
        parameters: {input_ratio: 0.7}
trials: 4000
duration: 5 s
record:
  slowest: {modes: {count: 1, readout: memory}, at: [0 s], trials: [0]}
  walks: {values: [memory], every: 100 ms}
analyses:
  predicted: {from: slowest, compute: {D: mean(diffusion), growth: mean(re)}}
  spread: {from: walks, by: [t], compute: {variance: var(memory)}}
  curves: # A mode that decays or grows a little adds up its noise on a clock that runs slow or fast.
    from: [spread, predicted]
    where: t >= 1 s # by when the faster modes have added what they will
    compute: {clock: t*exprel(2*growth*t), gain: variance - first(variance), expected: D*(clock - first(clock))}
  measured:
    from: curves
    compute: {D_measured: "slope(variance, clock)", D: mean(D)}
checks: # The relative standard error of such a slope is 1.63/sqrt(trials).
  - claim: In every circuit, the variance of the memory grows as its slowest mode predicts
    kind: theory
    value: measured.D_measured/measured.D
    near: 1
    within: 6.5/sqrt(trials)
  - claim: For Polk's model the prediction is four times Eq. S40
    kind: theory
    value: predicted.D[circuit == "polk_private"]
    near: 4*0.1^2/(2*0.08^2)/s
    within: 0.1%
  - claim: For the ring it is sigma^2*B, with the B of SciPy
    kind: reference
    value: predicted.D[circuit == "ring_static"]*deg^2
    near: 0.1^2*0.765 rad^2/s # see references/theory_diffusion.py
    within: 0.1%
  - claim: The size of the noise does not decide it. Shared by Polk's populations, the same noise does a tenth
    kind: control
    value: measured.D_measured[circuit == "polk_shared"]/measured.D_measured[circuit == "polk_private"]
    near: 0.1
    within: 0.1*9.2/sqrt(trials)
  - claim: Sent to Lim's inhibition too, it does (1 - 0.7*300/301)^2 as much
    kind: control
    value: measured.D_measured[circuit == "lim_onto_both"]/measured.D_measured[circuit == "lim_onto_E"]
    near: (1 - 0.7*300/301)^2
    within: 0.091*9.2/sqrt(trials)
figure:
  labels:
    polk_private: Polk, private noise
    polk_shared: Polk, shared noise
    ring_static: ring, no facilitation
    ring_facilitating: ring, facilitating
    lim_onto_E: Lim, noise onto E
    lim_onto_both: Lim, onto E and I
  columns: 2
  panels:
    - title: Simulation (points) and prediction
      where: t > 1 s
      x: t
      y_log: true
      y_label: variance gained since 1 s
      layers:
        - {from: curves, where: "mod(round(t/100 ms), 3) == 2", kind: scatter, y: gain, color: circuit}
        - {from: curves, y: expected, color: circuit}
    - title: Rate of diffusion
      x: D
      x_log: true
      y_log: true
      x_label: predicted
      y_label: measured
      layers:
        - {from: measured, kind: scatter, y: D_measured, color: circuit}
        - {from: measured, across: [circuit], y: mean(D), label: equal, style: dashed}
quick: {trials: 500}
