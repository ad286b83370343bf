"""stiff.yaml as a loop over SciPy's odeint, with its exact Jacobian.

usage: stiff.py TRACE.parquet

Prints one JSON line: the loop's seconds, and the errors of odeint and of linger's table against a far tighter solution.
"""

import json
import sys
import time

import numpy as np
import numpy.typing as npt
import pandas as pd
from scipy.integrate import odeint

Array = npt.NDArray[np.float64]
TIMES = np.arange(0, 3001, 10.0)


def drift(state: Array, _: float, mu: float) -> tuple[float, float]:
    x, y = state
    return y, mu * (1 - x * x) * y - x


def jacobian(state: Array, _: float, mu: float) -> list[list[float]]:
    x, y = state
    return [[0, 1], [-2 * mu * x * y - 1, mu * (1 - x * x)]]


def solve(mu: float, tolerance: float | None = None) -> Array:
    states: Array = odeint(drift, (2, 0), TIMES, (mu,), jacobian, rtol=tolerance, atol=tolerance, mxstep=100_000)
    return states[:, 0]


def main() -> None:
    mus = np.linspace(500, 1000, 1000)
    start = time.perf_counter()
    theirs = np.array([solve(mu) for mu in mus])
    seconds = time.perf_counter() - start
    ours = pd.read_parquet(sys.argv[1])["x"].to_numpy().reshape(theirs.shape)
    exact = np.array([solve(mu, 1e-13) for mu in mus[::20]])
    tables = {"odeint": theirs, "linger": ours}
    errors = {name: float(np.median(np.abs(x[::20] - exact).max(axis=1))) for name, x in tables.items()}
    print(json.dumps({"loop_s": seconds, "errors": errors}))


if __name__ == "__main__":
    main()
