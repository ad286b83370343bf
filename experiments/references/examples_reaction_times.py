"""The drift-diffusion model's closed forms, fitted with SciPy to the trials of examples/reaction_times.

usage: examples_reaction_times.py [write]

`write` first makes those trials anew. They are synthetic: a walk in steps of 10 us, with the values in TRUTH.
"""

import sys
from pathlib import Path

import numpy as np
from _quoted import compare, finish
from scipy.optimize import least_squares

FILE = Path(__file__).parent.parent / "examples" / "reaction_times.csv"
TRUTH = (12.0, 0.75, 0.32)  # gain (1/s), bound, delay (s)
COHERENCES, EACH, DT = (3.2, 6.4, 12.8, 25.6, 51.2), 120, 1e-5


def write() -> None:
    rng = np.random.default_rng(1)
    gain, bound, delay = TRUTH
    rows = []
    for coherence in np.repeat(COHERENCES, EACH):
        walk = np.cumsum(gain * coherence / 100 * DT + DT**0.5 * rng.standard_normal(round(8 / DT)))
        end = np.flatnonzero(np.abs(walk) >= bound)[0]
        rows.append((coherence, walk[end] > 0, 1000 * (delay + (end + 1) * DT)))
    np.savetxt(FILE, rows, ["%g", "%d", "%.0f"], ",", header="coherence (%),correct,rt (ms)", comments="")


def main() -> None:
    if sys.argv[1:] == ["write"]:
        write()
    coherence, correct, rt = np.loadtxt(FILE, delimiter=",", skiprows=1).T.reshape(3, len(COHERENCES), EACH)
    c, time, share = coherence[:, 0] / 100, rt.mean(1) / 1000, correct.mean(1)
    time_error = rt.std(1, ddof=1) / 1000 / EACH**0.5
    hedged = (correct.sum(1) + 1) / (EACH + 2)
    share_error = np.sqrt(hedged * (1 - hedged) / EACH)

    def misses(values: np.ndarray) -> np.ndarray:
        gain, bound, delay = values
        accuracy = 1 / (1 + np.exp(-2 * gain * c * bound))
        mean_time = delay + bound / (gain * c) * np.tanh(gain * c * bound)
        return np.concatenate([(mean_time - time) / time_error, (accuracy - share) / share_error])

    found = least_squares(misses, [5, 1, 0.2])
    errors = np.sqrt(np.diag(np.linalg.inv(found.jac.T @ found.jac)))
    quotes = [("gain", 12.23, 0.96), ("bound", 0.730, 0.019), ("delay", 0.324, 0.0128)]
    for k, (name, quoted, error) in enumerate(quotes):
        compare(name, found.x[k], quoted, error / 20)
        compare(f"standard error of the {name}", errors[k], error, error / 20)
    finish()


if __name__ == "__main__":
    main()
