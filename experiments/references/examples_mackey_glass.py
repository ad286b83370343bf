"""The equation of Mackey and Glass 1977 by the method of steps: SciPy solves one delay after another."""

from collections.abc import Callable

import numpy as np
from _quoted import compare, finish
from numpy.typing import NDArray
from scipy.integrate import solve_ivp

Array = NDArray[np.float64]
BETA, GAMMA, POWER, START = 0.2, 0.1, 10, 0.1


def solve(tau: float, times: Array, history: float = START) -> Array:
    """x at some rising times."""

    def constant(_: float) -> Array:
        return np.array([history])

    def slope(t: float, x: Array, past: Callable[[float], Array]) -> Array:
        earlier = past(t - tau)
        return np.asarray(BETA * earlier / (1 + earlier**POWER) - GAMMA * x)

    past: Callable[[float], Array] = constant
    values = np.empty_like(times)
    for start in np.arange(0, times[-1] + tau, tau):
        span = (start, start + tau)
        piece = solve_ivp(slope, span, past(start), "DOP853", dense_output=True, args=(past,), rtol=1e-13, atol=1e-14)
        past = piece.sol
        for k in np.flatnonzero((span[0] <= times) & (times < span[1])):
            values[k] = past(times[k])[0]
    return values


def main() -> None:
    times = np.arange(500, 600, 0.001)
    x = solve(6, times)
    rises = times[1:][(x[:-1] < 1) & (x[1:] >= 1)]
    compare("period at a delay of 6", float(np.diff(rises).mean()), 20.0765, 1e-3)
    compare("swing at a delay of 6", float(np.ptp(x)), 0.31322, 5e-6)
    compare("x(300) at a delay of 20", solve(20, np.array([300.0]))[0], 0.5688120, 5e-7)
    times = np.arange(500, 1000.05, 0.1)
    apart = float(np.abs(solve(20, times, START + 1e-9) - solve(20, times)).max())
    compare("largest difference of the twins from 500 to 1000", apart, 4.69e-7, 5e-10)
    finish()


if __name__ == "__main__":
    main()
