# Two populations compete for noisy evidence, and the first to reach 15 Hz wins.
# `until` ends each trial there, so `at: [end]` gives its choice and reaction time.
title: Choices and reaction times in an attractor network
source: Wong and Wang 2006, J Neurosci 26:1314, the two-variable model of the appendix
description: >
  Two populations compete for noisy evidence, which is on for the whole trial, and the first to reach 15 Hz wins.
  This form of the model is more sensitive than the monkeys of Roitman and Shadlen 2002, whose threshold was 7.4%.
model:
  parameters:
    a: {value: 270 Hz/nA, origin: stated, doc: gain}
    b: {value: 108 Hz, origin: stated, doc: threshold}
    d: {value: 0.154 s, origin: stated, doc: sharpness of the threshold}
    gamma: {value: 0.641, origin: stated}
    tau_s: {value: 100 ms, origin: stated, doc: decay of NMDA gating}
    J_same: {value: 0.2609 nA, origin: stated}
    J_other: {value: 0.0497 nA, origin: stated}
    I_0: {value: 0.3255 nA, origin: stated, doc: background}
    J_ext: {value: 0.00052 nA/Hz, origin: stated}
    mu: {value: 30 Hz, origin: stated, doc: strength of the stimulus}
    sigma: {value: 0.02 nA, origin: stated}
    tau_n: {value: 2 ms, origin: stated, doc: correlation time of the noise}
    coherence: {value: 0 %, origin: chosen, doc: evidence for choice 1}
  state: {S_1: 0.1, S_2: 0.1, n_1: 0 nA, n_2: 0 nA, R_1: 0 Hz, R_2: 0 Hz}
  noise: [xi_1, xi_2]
  equations: |
    x_1 = J_same*S_1 - J_other*S_2 + I_0 + J_ext*mu*(1 + coherence) + n_1
    x_2 = J_same*S_2 - J_other*S_1 + I_0 + J_ext*mu*(1 - coherence) + n_2
    r_1 = 1/(d*exprel(d*(b - a*x_1)))
    r_2 = 1/(d*exprel(d*(b - a*x_2)))
    dS_1/dt = -S_1/tau_s + (1 - S_1)*gamma*r_1
    dS_2/dt = -S_2/tau_s + (1 - S_2)*gamma*r_2
    tau_n*dn_1/dt = -n_1 + sigma*sqrt(tau_n)*xi_1
    tau_n*dn_2/dt = -n_2 + sigma*sqrt(tau_n)*xi_2
    # The paper reads the rates through a 50 ms window; this filter has the same mean delay.
    dR_1/dt = (r_1 - R_1)/25 ms
    dR_2/dt = (r_2 - R_2)/25 ms
  method: euler
  dt: 0.1 ms
sweep:
  coherence: [0 %, 3.2 %, 6.4 %, 12.8 %, 25.6 %, 51.2 %]
trials: 4000
duration: 3 s # a time-out
until: max(R_1, R_2) > 15 Hz
record:
  choices: {values: {correct: R_1 > R_2, decided: "max(R_1, R_2) > 15 Hz"}, at: [end]}
  rates: {values: [R_1, R_2], every: 5 ms, trials: {to: 7}}
analyses:
  performance:
    from: choices
    where: decided
    compute:
      accuracy: mean(correct)
      time: mean(t)
      time_correct: mean(t[correct])
      time_wrong: mean(t[not correct])
  weibull:
    from: performance
    across: [coherence]
    fit:
      y: accuracy
      formula: 1 - 0.5*exp(-(coherence/alpha)^beta)
      parameters: {alpha: 10 %, beta: 1}
checks:
  - claim: Without evidence the choice is a coin toss
    kind: control
    value: performance.accuracy[coherence == 0]
    near: 0.5
    within: 2/sqrt(trials) # four standard errors
  - claim: Strong evidence is never missed
    kind: control
    value: performance.accuracy[coherence > 50 %]
    above: 0.995
  - claim: The psychometric threshold is the 4.9% of NumPy
    kind: reference
    value: weibull.alpha
    near: 4.88 % # see references/examples_decision.py
    within: 0.4 %*sqrt(1 + 4000/trials) # four standard errors of both, that one having had 4,000 trials
  - claim: Strong evidence shortens the decision by more than a third
    kind: paper
    value: min(performance.time[coherence > 50 %])/min(performance.time[coherence == 0])
    below: 2/3
  - claim: Errors are slower than correct choices
    kind: paper
    value: min((performance.time_wrong - performance.time_correct)[coherence > 5 % and coherence < 15 %])
    above: 0 s
figure:
  labels: {R_1: favoured population, R_2: the other, time_correct: correct, time_wrong: wrong}
  panels:
    - {title: Eight trials at 6.4%, from: rates, where: coherence == 6.4 %, x: t, y: [R_1, R_2], group: trial, y_label: rate, y_lines: [15 Hz]}
    - title: Psychometric curve
      x_unit: percent
      y_label: share correct
      layers:
        - {from: performance, kind: scatter, x: coherence, y: accuracy, label: simulated}
        - {from: performance, x: coherence, y: 1 - 0.5*exp(-(coherence/weibull.alpha)^weibull.beta), label: Weibull fit}
    - {title: Decision time, from: performance, where: coherence < 15 %, x: coherence, y: [time_correct, time_wrong], x_unit: percent, y_label: time}
quick: {trials: 1000}
