"""The spiking network of Polk et al. 2012 in NumPy: its memories, their diffusion, count correlations and decisions.

usage: polk2012_spiking.py [TRIALS]

The quoted values are of 1,900 trials a case (48 for the levels, 400 for the counts). By default this takes 400 under
local correlations and a quarter as many in the other cases, and each comparison allows for the sampling error of both.
"""

import sys

import numpy as np
from _quoted import compare, finish
from numpy.typing import NDArray

Array = NDArray[np.float64]
N, DT, C = 500, 0.1, 200.0  # ms, pF; conductances are in nS and potentials in mV
KICK = 1000 * 0.12 / 10**0.5 * DT**0.5 / C  # of the noise in one step
BATCH = 25  # trials that fit the processor's cache
LOADED, HELD = 50, 350  # in windows of 10 ms


def batch(s1: float, c: float, shared: bool, rng: np.random.Generator) -> tuple[Array, Array]:
    """Gives rates[window of 10 ms, trial, population], and counts[window of 100 ms, trial, population, 20 neurons]."""
    size = BATCH * 2 * N
    # Each step takes its private noise from a random place in one long pool, which is far faster than drawing it.
    pool = rng.standard_normal(1 << 24, np.float32) * np.float32(KICK * (1 - c) ** 0.5)
    v = np.full((2 * BATCH, N), -60, np.float32)
    flat = v.reshape(-1)
    synapse, last = np.zeros(size), np.zeros(size)  # each neuron's S after its last spike, and that spike's step
    mean_s = np.zeros((BATCH, 2))
    refractory = [np.empty(0, np.intp)] * 20
    rates, counts = np.zeros((400, 2 * BATCH)), np.zeros((40, size))
    decay = 1 - DT / 80
    phases = np.array([[2.16 + 0.035 * s1, 2.44 - 0.035 * s1], [2, 2], [1.64 - 0.035 * 5, 1.36 + 0.035 * 5]])
    for step in range(40000):
        g_e, g_i = phases[(step >= 5000) + (step >= 35000)], 1.16 * mean_s[:, ::-1]
        common = KICK * c**0.5 * rng.standard_normal((BATCH, 1 if shared else 2))
        v *= (1 - DT / C * (g_e + 10 + g_i)).astype(np.float32).reshape(-1, 1)
        v += (DT / C * (-5 * g_e - 600 - 75 * g_i) + common).astype(np.float32).reshape(-1, 1)
        start = rng.integers(len(pool) - size)
        flat += pool[start : start + size]
        flat[np.concatenate(refractory)] = -61
        fired = refractory[step % 20] = np.flatnonzero(flat >= -55)
        flat[fired] = -61
        before = synapse[fired] * decay ** (step - last[fired])
        synapse[fired], last[fired] = before + 1 - before / 7, step
        mean_s = mean_s * decay + np.bincount(fired // N, 1 - before / 7, 2 * BATCH).reshape(-1, 2) / N
        rates[step // 100] += np.bincount(fired // N, minlength=2 * BATCH)
        counts[step // 1000, fired] += 1
    return rates.reshape(400, BATCH, 2) / (N * 0.01), counts.reshape(40, BATCH, 2, N)[..., :20].copy()


def simulate(trials: int, s1: float, c: float, shared: bool, rng: np.random.Generator) -> tuple[Array, Array]:
    parts = [batch(s1, c, shared, rng) for _ in range(-(-trials // BATCH))]
    return np.concatenate([p[0] for p in parts], 1), np.concatenate([p[1] for p in parts], 1)


def difference(rates: Array, end: int) -> Array:
    """r_A - r_B of each trial, over the 100 ms before a window."""
    return np.asarray((rates[end - 10 : end, :, 0] - rates[end - 10 : end, :, 1]).mean(0))


def slopes(rates: Array) -> tuple[float, float]:
    """Of Var r_A and Cov(r_A, r_B), from 0.5 s after loading."""
    r = rates[LOADED + 49 : HELD]
    r = r - r.mean(1, keepdims=True)
    t = 0.01 * np.arange(len(r))
    var, cov = (np.polyfit(t, (r[..., 0] * r[..., k]).sum(1) / (r.shape[1] - 1), 1)[0] for k in (0, 1))
    return float(var), float(cov)


def correlations(counts: Array) -> Array:
    """Of each pair of the 40 neurons, over trials and the windows from 0.5 s after loading."""
    return np.asarray(np.corrcoef(counts[10:35].reshape(-1, 40).T))


def main() -> None:
    rng = np.random.default_rng(1)
    many = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    few = many // 4
    for s1, level, sd in ((5, 8.4, 2.4), (7, 42.4, 1.4)):
        held = difference(simulate(50, s1, 0, False, rng)[0], HELD)
        compare(f"r_A - r_B after s1 = {s1}", held.mean(), level, 3 * sd * (1 / 50 + 1 / 48) ** 0.5)

    local, counts = simulate(many, 4, 0.05, False, rng)
    error = (1 / many + 1 / 1900) ** 0.5
    var_slope, cov_slope = slopes(local)
    compare("slope of the variance, local", var_slope, 8.9, 3 * 22 * error)
    compare("slope of the covariance, local", cov_slope, -9, 3 * 22 * error)
    compare("sigma of the linear model", 0.08 * (2 * var_slope) ** 0.5, 0.34, 3 * 0.42 * error)
    compare("share correct, local", (difference(local, 400) < 0).mean(), 0.84, 3 * (0.84 * 0.16) ** 0.5 * error)
    rho = correlations(counts)
    allowed = 3 * 0.27 * (1 / many + 1 / 400) ** 0.5
    compare("correlation within", rho[:20, :20][np.triu_indices(20, 1)].mean(), 0.363, allowed)
    compare("correlation between", rho[:20, 20:].mean(), -0.355, allowed)
    # The experiment's bound rests on this spread between batches.
    each = [correlations(part)[:20, 20:].mean() for part in np.split(counts, many // BATCH, 1)]
    compare("its standard error times sqrt(trials)", float(np.std(each, ddof=1)) * BATCH**0.5, 0.27, 0.15)

    none, _ = simulate(few, 4, 0, False, rng)
    ratio = difference(local, HELD).var(ddof=1) / difference(none, HELD).var(ddof=1)
    compare("log of Var(r_A - r_B), local over none", np.log(ratio), np.log(26), 3 * (2 / few + 2 * error**2) ** 0.5)
    both, _ = simulate(few, 4, 0.05, True, rng)
    compare("c of the linear model, global", 1 + slopes(both)[1] / var_slope, 0.96, 0.75 * (1 / few + 1 / 1900) ** 0.5)
    finish()


if __name__ == "__main__":
    main()
