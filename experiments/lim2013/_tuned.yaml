# The networks of Figs. 4 and S3. J sets the derivative feedback and W_pos the positive feedback that is left over.
extends: lim2013/_pulse
model: lim2013/mixture
parameters:
  J: {value: 150, origin: stated}
  W_pos: {value: 0, origin: stated}
  J_IE: J
  J_EI: 2*J
  J_II: 2*J
  J_EE: J_EI*J_IE/(1 + J_II) + W_pos
