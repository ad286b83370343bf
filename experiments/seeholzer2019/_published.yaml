# The authors' tuned settings, under their own numbers. Number 52 (U = 0.02) is left out, since it holds no bump.
extends: _networks.yaml
tables:
  networks: {columns: null, units: null, file: networks.csv}
parameters:
  tau_u: networks.tau_u[name == net]
