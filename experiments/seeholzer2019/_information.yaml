# How much does the centre say of the cue after 6.5 s? Both fall into 100 bins, and there are 20 cues, so at most 4.32 bits.
# The Langevin equation has the drift and diffusion that the theory gives each frozen network.
extends: _published.yaml
runs:
  ring:
    draws:
      cued: &cued 2*pi*rad*(5*mod(trial, 20) + 0.5)/100 - pi
  theory:
    sweep:
      disorder: &disorder
        cases:
          none: {}
          sparse synapses: {parameters: {p: 0.5}}
          uneven leaks: {parameters: {sd_leak: 1 mV}}
    draws:
      phi: 2*pi*rad*trial/100 - pi
    trials: 101
    record:
      field: {values: [A, A_rms, B]}
  reduced:
    model: seeholzer2019/langevin
    sweep:
      net: null
      setup: {rows: expected}
    parameters: {B: diffusion, own_net: net, own_disorder: disorder}
    draws: {cued: *cued}
    initial: {centre: cued}
    stimuli:
      - input: A
        kind: expression
        value: interp(field.A[net == own_net and disorder == own_disorder], field.phi[net == own_net and disorder == own_disorder], wrap(centre))
    trials: 400
    dt: 0.1 s
    duration: 6.5 s
    record:
      ends: {values: [centre], at: [end]}
analyses:
  expected: # the displacement in 1 s, by the paper's Eq. 11
    from: field
    compute: {diffusion: mean(B), displacement: mean(A_rms)*1 s + sqrt(mean(B)*1 s)}
  joint:
    from: ends
    by: {cue: "mod(trial, 20)", end: "floor(mod(centre/(2*pi) + 0.5, 1)*100)"}
    compute: {n: count()}
    keep: false
  by_cue: {from: joint, by: [cue], compute: {of_cue: n/sum(n)}, keep: false}
  by_end: {from: by_cue, by: [end], compute: {of_end: n/sum(n)}, keep: false}
  kept:
    from: by_end
    compute: {bits: sum(n*log2(of_cue*of_end/n))/sum(n) + log2(sum(n))}
