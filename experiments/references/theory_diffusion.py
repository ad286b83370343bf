"""B of the rate ring without facilitation, from the null vectors of its Jacobian in SciPy."""

import numpy as np
from _quoted import compare, finish
from scipy.linalg import null_space
from scipy.special import expit

N, TAU_S, TAU_X = 64, 0.1, 0.15

theta = 2 * np.pi * np.arange(N) / N
f = 50 * expit(-2.5 + 4 * np.cos(theta))
gain = f * (1 - f / 50)
x = 1 / (1 + TAU_X * f)
s = TAU_S * x * f
weights = (-2.5 / s.mean() + 4 / (s * np.cos(theta)).mean() * np.cos(theta[:, None] - theta)) / N
released = (x * gain)[:, None] * weights
jacobian = np.block([[released - np.eye(N) / TAU_S, np.diag(f)], [-released, -np.diag(1 / TAU_X + f)]])
left = null_space(jacobian.T, rcond=1e-7)[:, 0]
turned = x**2 * gain * 4 * np.sin(theta)  # the change of x*f as the bump turns
left /= left @ np.concatenate([TAU_S * turned, -TAU_X * turned])
compare("B at U = 1", float((((left[:N] - left[N:]) * x) ** 2 * f).sum()), 0.765, 0.0005)
finish()
