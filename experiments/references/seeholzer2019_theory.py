"""The closed forms of Seeholzer et al. 2019 in NumPy, and the rate ring's Jacobian and travel by SciPy."""

from dataclasses import dataclass

import numpy as np
from _quoted import compare, finish
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import expit, ive

Array = NDArray[np.float64]
TAU_S = 0.1
TAU_U = 0.65


@dataclass
class Synapses:
    """Steady states at a rate f. Their slopes are taken by complex steps, not from the formulas in the models."""

    U: float
    tau_x: float

    def steady(self, f: Array) -> tuple[Array, Array, Array]:
        u = self.U * (1 + TAU_U * f) / (1 + self.U * TAU_U * f)
        x = 1 / (1 + self.tau_x * u * f)
        return TAU_S * u * x * f, u, x

    def slopes(self, f: Array) -> list[Array]:
        return [value.imag / 1e-30 for value in self.steady(np.asarray(f + 1e-30j))]

    def weights(self, f: Array) -> tuple[Array, Array]:
        """C, and the summand G of the normaliser."""
        _, _, x = self.steady(f)
        ds, du, dx = self.slopes(f)
        return ds / TAU_S, ds + TAU_U * f * x**2 / (1 + self.U * TAU_U * f) * du + (1 - x) * dx


class RateRing:
    """64 logistic units whose weights are tuned to the input -2.5 + 4 cos(theta)."""

    def __init__(self, U: float, tau_x: float) -> None:
        self.synapses = Synapses(U, tau_x)
        self.theta = 2 * np.pi * np.arange(64) / 64
        self.f = 50 * expit(-2.5 + 4 * np.cos(self.theta))
        self.dJ = 4 * np.sin(self.theta)
        self.df = self.f * (1 - self.f / 50) * self.dJ
        self.C, G = self.synapses.weights(self.f)
        self.S = float(np.sum(self.dJ * self.df * G))
        self.B = float(np.sum((self.C * self.dJ) ** 2 * self.f)) / self.S**2
        self.A_unit = float(np.linalg.norm(self.C * self.df)) / abs(self.S)
        s = self.synapses.steady(self.f)[0]
        self.w0 = -2.5 / s.mean()
        self.w = (self.w0 + 4 / np.mean(s * np.cos(self.theta)) * np.cos(self.theta[:, None] - self.theta)) / 64
        self.rest = np.concatenate(self.synapses.steady(self.f))

    def drift(self, y: Array, h: Array | float = 0) -> Array:
        s, u, x = np.split(y, 3)
        f = 50 * expit(self.w @ s + h)
        U = self.synapses.U
        return np.concatenate(
            [-s / TAU_S + u * x * f, (U - u) / TAU_U + U * (1 - u) * f, (1 - x) / self.synapses.tau_x - u * x * f]
        )

    def growth(self) -> float:
        steps = 1e-6 * np.eye(len(self.rest))
        jacobian = np.array([self.drift(self.rest + d) - self.drift(self.rest - d) for d in steps]).T / 2e-6
        return float(np.linalg.eigvals(jacobian).real.max())

    def speed_after_a_nudge(self) -> float:
        nudged = solve_ivp(lambda _, y: self.drift(y, 0.01 * np.sin(self.theta)), (0, 0.1), self.rest, rtol=1e-8)
        times = np.linspace(19, 20, 11)
        path = solve_ivp(lambda _, y: self.drift(y), (0.1, 20), nudged.y[:, -1], t_eval=times, rtol=1e-8, atol=1e-10)
        centre = np.unwrap(np.angle(np.exp(1j * self.theta) @ path.y[:64]))
        return abs(float(np.polyfit(times, centre, 1)[0]))

    def rms_of_the_bias(self) -> float:
        """The drift under h = 0.01 (cos(2 theta + 1) + sin(3 theta)), over all places of the bump."""
        angles = self.theta + np.linspace(0, 2 * np.pi, 360, endpoint=False)[:, None]
        drift = 0.01 * (np.cos(2 * angles + 1) + np.sin(3 * angles)) @ (self.C * self.df) / self.S
        return float(np.sqrt(np.mean(drift**2)))


class SpikingBump:
    """The theory for 800 neurons whose rates are g0 + g1 exp(-(|theta|/width)^power)."""

    def __init__(self, synapses: Synapses, reach: float, shape: tuple[float, float, float, float]) -> None:
        g0, g1, width, power = shape
        self.theta = np.angle(np.exp(2j * np.pi * np.arange(800) / 800))
        z = np.abs(self.theta) / width
        self.f = g0 + g1 * np.exp(-(z**power))
        self.df = np.sign(self.theta) * (self.f - g0) * power * z ** (power - 1) / width
        distance = np.angle(np.exp(1j * (self.theta[:, None] - self.theta)))
        far = (np.sqrt(2 * np.pi) - 4 * reach) / (np.sqrt(2 * np.pi) - reach)
        w = (far + (4 - far) * np.exp(-(distance**2) / (2 * reach**2))) * (1 - np.eye(800))
        self.synapses = synapses
        self.dJ = w @ (synapses.slopes(self.f)[0] * self.df)

    def normaliser(self, synapses: Synapses) -> float:
        return float(np.sum(self.dJ * self.df * synapses.weights(self.f)[1]))

    def greatest_pull(self) -> float:
        places = np.radians(np.arange(0, 181, 2))[:, None]
        extra = 5 * np.exp(-((np.abs(np.angle(np.exp(1j * (self.theta - places)))) / 0.5) ** 2.5))
        pulls = extra @ (self.synapses.weights(self.f)[0] * self.dJ)
        return float(pulls.max()) / self.normaliser(self.synapses)


def rate_ring() -> None:
    ring = RateRing(0.4, 0.15)
    uniform = brentq(lambda f: 50 * expit(ring.w0 * ring.synapses.steady(f)[0]) - f, 0, 50)
    compare("bump: the uniform rate, Hz", uniform, 4.81, 0.005)
    compare("rate_diffusion: B, rad^2/s", ring.B, 0.1297, 0.00005)
    compare("rate_diffusion: B at U = 1 over 0.1", RateRing(1, 0.15).B / RateRing(0.1, 0.15).B, 32.35, 0.01)
    for U, diffusion, drift in [(1, 8.39, 1.405 / 0.6213), (0.1, 1.415, 0.3454 / 0.31)]:
        slow, fast = RateRing(U, 0.15), RateRing(U, 0.05)
        compare(f"rate_diffusion: B at 150 over 50 ms, U = {U}", slow.B / fast.B, diffusion, 0.005)
        compare(f"rate_drift: the expected size at 150 over 50 ms, U = {U}", slow.A_unit / fast.A_unit, drift, 0.002)
    ratio = RateRing(1, 0.15).rms_of_the_bias() / RateRing(0.1, 0.15).rms_of_the_bias()
    compare("rate_drift: one bias, U = 1 over 0.1", ratio, 3.588, 0.0005)
    for U, quoted in [(1, 218.7), (0.1, 528.6)]:
        zero = brentq(lambda tau_x, U=U: RateRing(U, tau_x).S, 0.15, 0.6)
        compare(f"critical_depression: the zero of S at U = {U}, ms", 1e3 * zero, quoted, 0.05)
    compare("critical_depression: growth at 230 ms, 1/s", RateRing(1, 0.23).growth(), 0.645, 0.0005)
    compare("critical_depression: speed at 230 ms, rad/s", RateRing(1, 0.23).speed_after_a_nudge(), 2.11, 0.02)
    compare("langevin: I1(12.5)/I0(12.5)", ive(1, 12.5) / ive(0, 12.5), 0.9591, 0.00005)


def spiking_ring() -> None:
    bump = SpikingBump(Synapses(1, 0.15), 0.38, (-0.015, 39.37, 0.546, 2.602))
    zero = brentq(lambda tau_x: bump.normaliser(Synapses(1, tau_x)), 0.15, 0.3)
    compare("critical_depression: the zero of S for the spiking bump, ms", 1e3 * zero, 223.8, 0.05)
    factor = bump.dJ * bump.df / (1 + 0.15 * bump.f) ** 3
    compare("figS1: the share of neurons below 15 Hz", factor[bump.f < 15].sum() / factor.sum(), 0.94, 0.005)
    pull = SpikingBump(Synapses(1, 0.15), 0.38, (0, 40, 0.5, 2.5)).greatest_pull()
    compare("fig7: the greatest pull at U = 1, rad/s", pull, 5.07, 0.005)
    pull = SpikingBump(Synapses(0.1, 0.15), 0.4, (0, 40, 0.8, 2.5)).greatest_pull()
    compare("fig7: at U = 0.1, with the wider bump", pull, 0.482, 0.0005)


if __name__ == "__main__":
    rate_ring()
    spiking_ring()
    finish()
