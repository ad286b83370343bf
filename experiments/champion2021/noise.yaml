title: The more noise, the more a level drifts
source: Champion et al. 2021, the text on Figs. 4C, 4D and S2B
description: >
  One pulse, under each kind of noise at multiples of its stated size. The drift is the range of the mean level over the hold.
  The network has 250 neurons for the paper's 1,000 (--set N=1000), and one draw of the weights. The paper has no figure of this;
  the letters are linger's.
model: champion2021/wang_buzsaki
parameters:
  N: {value: 250, origin: chosen}
  pulse: {value: 0.3 uA/cm^2, origin: chosen}
dt: 0.025 ms
stimuli:
  - {input: I_ext, kind: pulse, start: period/2, duration: 100 ms, amplitude: pulse}
duration: 3.5 s
runs:
  inputs:
    model:
      extends: champion2021/wang_buzsaki
      parameters:
        sigma: {value: 0.05 uA/cm^2, origin: stated, doc: the noise has a standard deviation of sigma/sqrt(2)}
        tau_noise: {value: 500 ms, origin: code}
      populations:
        E:
          state: {I_noise: 0 uA/cm^2}
          noise: [xi]
          equations: dI_noise/dt = -I_noise/tau_noise + sigma*xi/sqrt(tau_noise)
    perturbations: [{scale: {sigma: factor}}]
    sweep: {factor: [0.05, 1, 4]}
    trials: 3
    record:
      input_noise: &level {values: {level: mean(E.spikes)}, every: period}
  weights:
    model:
      extends: champion2021/wang_buzsaki
      parameters:
        sigma_w: {value: 0.055 uA/cm^2*sqrt(1000/N), origin: stated, doc: standard deviation of a weight}
      projections:
        recurrent: {weight: "normal(w/N, sigma_w)"}
    perturbations: [{scale: {sigma_w: factor}}]
    sweep: {factor: [0.05, 1, 4]}
    record:
      weight_noise: *level
  oscillation:
    model:
      extends: champion2021/wang_buzsaki
      parameters:
        tau_noise: {value: 500 ms, origin: stated}
        sigma_psi: {value: 0.01, origin: stated, doc: noise in the amplitude}
        sigma_omega: {value: 0.5 ms, origin: stated, doc: noise in the frequency; it is divided by t}
      populations:
        E:
          state: {a: 1, b: 1}
          noise: [xi_a, xi_b]
          equations: |
            drive = psi*a*cos(omega*b*t)
            da/dt = (1 - a)/tau_noise + sigma_psi*xi_a/sqrt(tau_noise)
            db/dt = (1 - b)/tau_noise + sigma_omega/max(t, 1 ms)*xi_b/sqrt(tau_noise)
    perturbations: [{scale: {sigma_psi: factor, sigma_omega: factor}}]
    sweep: {factor: [0.05, 1, 4, 16]}
    trials: 3
    record:
      oscillation_noise: *level
analyses:
  levels: {stack: [input_noise, weight_noise, oscillation_noise], compute: {rate: level/period}}
  ranges: {from: levels, where: t > 0.7 s, by: [trial], compute: {range: max(level) - min(level), level: mean(level)}}
  drifts: {from: ranges, compute: {drift: mean(range), level: min(level)}}
  growth: {from: drifts, across: [factor], compute: {least: min(diff(drift)), most: last(drift) - first(drift)}}
checks:
  - {claim: "With a twentieth of the stated noise, a level is held to within a tenth", kind: paper, value: "drifts.drift[factor < 1]", below: 0.1}
  - {claim: And that level is not silence, kind: control, value: "drifts.level[factor < 1]", above: 1}
  - {claim: Each rise of the noise in inputs or weights makes the drift larger, kind: paper, value: "growth.least[table != oscillation_noise]", above: 0}
  - {claim: Enough noise in the oscillation makes it drift too, kind: paper, value: "growth.most[table == oscillation_noise]", above: 0.1}
figure:
  columns: 2
  labels: {factor: times the stated noise, input_noise: in the inputs, weight_noise: in the weights, oscillation_noise: in the oscillation, table: noise}
  panels:
    - &trace {title: Noise in the inputs, from: input_noise, x: t, y: level/period, color: factor, y_label: mean rate, shade: stimuli}
    - {<<: *trace, title: In the weights, from: weight_noise, where: t > 0 s, y_log: true}
    - {<<: *trace, title: In the oscillation, from: oscillation_noise}
    - {title: Drift, from: drifts, x: factor, y: drift, color: table, dash: table, x_log: true,
       y_label: range of the mean level (spikes a cycle)}
quick:
  parameters: {N: 64}
  duration: 2 s
  runs: {inputs: {trials: 2}, oscillation: {trials: 1}}
