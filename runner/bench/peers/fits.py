"""Fits an adapting rate to each of many cells with SciPy's least_squares around LSODA.

usage: fits.py write|solve_ivp|odeint FILE.csv

`write` makes the measurements. The others fit them, through that interface to LSODA, and print the time as JSON.
"""

import json
import sys
import time
from collections.abc import Callable

import numpy as np
from scipy.integrate import odeint, solve_ivp
from scipy.optimize import least_squares

CELLS = 1000
TIMES = np.array([0.004, 0.0113, 0.02, 0.0347, 0.05, 0.0751, 0.1, 0.15, 0.2202, 0.3, 0.45, 0.6])
TOLERANCE = 1e-8  # of LSODA; its differences need that much


def drift(_: float, y: np.ndarray, drive: float, strength: float, tau: float) -> tuple[float, float]:
    return (drive - y[0] - y[1]) / 0.02, (strength * y[0] - y[1]) / tau


def by_solve_ivp(values: np.ndarray) -> np.ndarray:
    course = solve_ivp(drift, (0, 0.6), [0, 0], "LSODA", TIMES, args=tuple(values), rtol=TOLERANCE, atol=TOLERANCE)
    return np.asarray(course.y[0])


def by_odeint(values: np.ndarray) -> np.ndarray:
    course = odeint(drift, [0, 0], [0, *TIMES], tuple(values), rtol=TOLERANCE, atol=TOLERANCE, tfirst=True)
    return np.asarray(course[1:, 0])


def write(path: str) -> None:
    rng = np.random.default_rng(1)
    rows = []
    for cell, truth in enumerate(rng.uniform([20, 0.8, 0.08], [50, 2.5, 0.3], (CELLS, 3))):
        measured = by_odeint(truth) + rng.normal(0, 0.1, len(TIMES))
        rows.append(np.column_stack([np.full(len(TIMES), cell), TIMES, measured]))
    np.savetxt(path, np.vstack(rows), "%.6g", ",", header="cell,t (s),measured (Hz)", comments="")


def fit(simulate: Callable[[np.ndarray], np.ndarray], measured: np.ndarray) -> float:
    """Returns the least sum of squares."""
    found = least_squares(lambda x: simulate(x) - measured, [10, 0.5, 0.5], bounds=([1, 0, 0.01], [100, 5, 2]))
    return float(2 * found.cost)


def main() -> None:
    way, path = sys.argv[1:]
    if way == "write":
        write(path)
        return
    cells = np.loadtxt(path, delimiter=",", skiprows=1)[:, 2].reshape(-1, len(TIMES))
    start = time.perf_counter()
    squares = [fit({"solve_ivp": by_solve_ivp, "odeint": by_odeint}[way], measured) for measured in cells]
    print(json.dumps({"total_s": time.perf_counter() - start, "mean_squares": np.mean(squares)}))


if __name__ == "__main__":
    main()
