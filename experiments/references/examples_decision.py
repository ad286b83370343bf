"""The psychometric threshold of the two-variable model of Wong and Wang 2006, in NumPy."""

import numpy as np
from _quoted import compare, finish
from scipy.optimize import curve_fit
from scipy.special import exprel

TRIALS, DT = 4000, 1e-4


def accuracy(coherence: float, rng: np.random.Generator) -> float:
    """The share of the decided trials that the favoured population wins."""
    drive = 0.3255 + 0.00052 * 30 * np.array([[1 + coherence], [1 - coherence]])
    s, noise, read = np.full((2, TRIALS), 0.1), np.zeros((2, TRIALS)), np.zeros((2, TRIALS))
    right = decided = 0
    for _ in range(round(3 / DT)):
        rate = 1 / (0.154 * exprel(0.154 * (108 - 270 * (0.2609 * s - 0.0497 * s[::-1] + drive + noise))))
        s += DT * (-s / 0.1 + (1 - s) * 0.641 * rate)
        noise += -DT / 0.002 * noise + 0.02 * (DT / 0.002) ** 0.5 * rng.standard_normal(noise.shape)
        read += DT * (rate - read) / 0.025
        done = read.max(0) > 15
        if done.any():
            right += int((read[0] > read[1])[done].sum())
            decided += int(done.sum())
            s, noise, read = (x.compress(~done, axis=1) for x in (s, noise, read))
        if decided == TRIALS:
            break
    return right / decided


def main() -> None:
    rng = np.random.default_rng(1)
    coherences = np.array([3.2, 6.4, 12.8, 25.6, 51.2])
    shares = [accuracy(c / 100, rng) for c in coherences]
    (alpha, _), _ = curve_fit(lambda c, a, b: 1 - 0.5 * np.exp(-((c / a) ** b)), coherences, shares, [10, 1])
    compare("threshold in %", alpha, 4.88, 3 * 0.1 * 2**0.5)
    finish()


if __name__ == "__main__":
    main()
