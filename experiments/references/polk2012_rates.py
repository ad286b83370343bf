"""The nonlinear rate model of Polk et al. 2012 in SciPy: its best coupling, its fixed points, and its diffusion."""

import numpy as np
from _quoted import compare, finish
from numpy.typing import NDArray
from scipy.optimize import brentq, minimize_scalar
from scipy.special import exprel

Array = NDArray[np.float64]
TAU, TAU_R, BETA, MU_MAX, G, SIGMA = 0.08, 9.056e-3, 2.0, 60.0, -2.190813, 0.4
MU = MU_MAX / (1 - MU_MAX * TAU_R)


def f(x: Array | float) -> Array:
    return np.asarray(1 / (TAU_R + BETA * exprel(-BETA * x)))


def best_coupling() -> float:
    """Minimises the squared gap between the nullclines, integrated over the rate as in the supplement."""
    r_a = (np.arange(6000) + 0.5) * MU_MAX / 6000
    inputs = np.array([brentq(lambda x, r=r: f(x) - r, -50, 200) for r in r_a])
    fit = minimize_scalar(lambda g: np.mean(((inputs - MU) / g - f(g * r_a + MU)) ** 2), bounds=(-3, -1.5))
    return float(fit.x)


def growth(c: float, trials: int) -> tuple[float, float]:
    """The slopes of Var r_A and of -Cov(r_A, r_B) from 0.5 to 3 s, over that of Eq. S40."""
    rng, dt = np.random.default_rng(1), 0.002  # along the line, the step hardly matters
    r = np.full((2, trials), 35.8)
    mix = np.linalg.cholesky([[1, c], [c, 1]]) * SIGMA * dt**0.5 / TAU
    rows = []
    for step in range(1, 1501):
        r += dt / TAU * (f(G * r[::-1] + MU) - r) + mix @ rng.standard_normal((2, trials))
        if step >= 250 and step % 25 == 0:
            cov = np.cov(r)
            rows.append([step * dt, np.trace(cov) / 2, -cov[0, 1]])
    table = np.array(rows)
    var, fall = np.polyfit(table[:, 0], table[:, 1:], 1)[0] / (SIGMA**2 * (1 - c) / (2 * TAU**2))
    return float(var), float(fall)


def main() -> None:
    compare("best coupling at alpha = 1", best_coupling(), G, 0.001)
    middle = brentq(lambda r: f(G * r + MU) - r, 0, 60)
    compare("middle of the line", middle, 35.8, 0.05)
    gain = float(f(G * middle + MU + 1e-3) - f(G * middle + MU - 1e-3)) / 2e-3
    compare("growth of the slow mode there", (-G * gain - 1) / TAU, 0.0076, 0.00005)
    compare("rest with 10% less coupling", brentq(lambda r: f(0.9 * G * r + MU) - r, 0, 60), 37.7, 0.05)
    trials = 100_000
    var, fall = growth(0, trials)
    compare("growth of the variance over the linear model's, c = 0", var, 1.053, 0.001)
    compare("fall of the covariance over the linear model's, c = 0", fall, 1.045, 0.001)
    finish()


if __name__ == "__main__":
    main()
