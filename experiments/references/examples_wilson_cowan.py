"""The folds, the Hopf point and a period of examples/wilson_cowan.

Each fixed point is found from its E alone: the second equation gives I, and the first gives P.
"""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from _quoted import compare, finish
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import expit, logit

TAU = 8.0  # ms


@dataclass
class Couplings:
    c1: float
    c2: float
    c3: float
    c4: float
    a_e: float
    theta_e: float
    a_i: float
    theta_i: float

    def rates(self, e: float, i: float, p: float) -> list[float]:
        k_e, k_i = expit(self.a_e * self.theta_e), expit(self.a_i * self.theta_i)
        s_e = expit(self.a_e * (self.c1 * e - self.c2 * i + p - self.theta_e)) - 1 + k_e
        s_i = expit(self.a_i * (self.c3 * e - self.c4 * i - self.theta_i)) - 1 + k_i
        return [(-e + (k_e - e) * s_e) / TAU, (-i + (k_i - i) * s_i) / TAU]

    def rest(self, e: float) -> tuple[float, float]:
        i = brentq(lambda i: self.rates(e, i, 0)[1], -0.1, 0.6, xtol=1e-15)
        k_e = expit(self.a_e * self.theta_e)
        return i, logit(
            e / (k_e - e) + 1 - k_e
        ) / self.a_e + self.theta_e - self.c1 * e + self.c2 * i

    def jacobian(self, e: float) -> np.ndarray:
        (i, p), h = self.rest(e), 1e-6
        by_e = np.subtract(self.rates(e + h, i, p), self.rates(e - h, i, p))
        by_i = np.subtract(self.rates(e, i + h, p), self.rates(e, i - h, p))
        return np.column_stack([by_e, by_i]) / (2 * h)

    def zeros(self, test: Callable[[np.ndarray], float]) -> list[float]:
        def value(e: float) -> float:
            return test(self.jacobian(e))

        grid = np.linspace(0.001, 0.47, 470)
        return [
            brentq(value, low, high)
            for low, high in pairwise(grid)
            if value(low) * value(high) < 0
        ]


def main() -> None:
    bistable = Couplings(12, 4, 13, 11, 1.2, 2.8, 1, 4)
    low, high = sorted(bistable.rest(e)[1] for e in bistable.zeros(np.linalg.det))
    compare("the lower fold", low, -0.39961, 5e-6)
    compare("the upper fold", high, 0.30475, 5e-6)
    oscillating = Couplings(16, 12, 15, 3, 1.3, 4, 2, 3.7)
    (hopf,) = [
        e
        for e in oscillating.zeros(np.trace)
        if np.linalg.det(oscillating.jacobian(e)) > 0
    ]
    compare("the Hopf point", oscillating.rest(hopf)[1], 1.87931, 5e-6)
    path = solve_ivp(
        lambda _, y: oscillating.rates(y[0], y[1], 1.25),
        (0, 2000),
        [0.25, 0.05],
        events=lambda _, y: y[0] - 0.2,
        rtol=1e-10,
        atol=1e-12,
    )
    compare(
        "the period at P = 1.25 (ms)",
        path.t_events[0][-1] - path.t_events[0][-3],
        39.967,
        5e-4,
    )
    finish()


if __name__ == "__main__":
    main()
