# Hodgkin and Huxley's bifurcation diagram with its cycles, as peers/diagram.f90 has it for AUTO.
extends: examples/hodgkin_huxley
runs: {simulated: null}
checks: null
figure: null
