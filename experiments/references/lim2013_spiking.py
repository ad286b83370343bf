"""The spiking network of Lim and Goldman 2013 in NumPy: the rates and irregularity that fig5, figS4 and tuning quote.

Each step is solved exactly for a constant input, and each neuron's sources are one private Poisson train.
"""

import numpy as np
from _quoted import compare, finish
from numpy.typing import NDArray

Array = NDArray[np.float64]
DT = 0.5  # ms
STEPS = 8000


class Network:
    def __init__(self, n_e: int, p: float, seed: int) -> None:
        self.rng = np.random.default_rng(seed)
        self.n_e, self.n = n_e, n_e * 5 // 4
        self.targets = []
        for source in range(self.n):
            found = np.flatnonzero(self.rng.random(self.n, dtype=np.float32) < p)
            self.targets.append(found[found != source].astype(np.int16))
        self.sources = self.rng.binomial(self.n, p, n_e)

    def arrivals(self, fired: NDArray[np.intp]) -> NDArray[np.intp]:
        if len(fired) == 0:
            return np.zeros(self.n, np.intp)
        return np.bincount(np.concatenate([self.targets[j] for j in fired]), minlength=self.n)

    def run(
        self, j_eo: float, start_up: float, stimulus: float, stop: float, j_ee: float = 7.5
    ) -> tuple[float, float, Array]:
        """The rates of E 0.5-1 s and 2.5-3 s after the onset, and the CVs of its neurons."""
        is_e = np.arange(self.n) < self.n_e
        leak = np.exp(-DT / np.where(is_e, 20, 10))
        share = np.where(is_e, 0.5, 0.2)
        one = np.ones(self.n)
        decay = np.exp(-DT / np.array([np.where(is_e, 150, 45), np.where(is_e, 50, 20), 5 * one, 100 * one]))
        j_e = np.where(is_e, j_ee, 7.5)
        jump = np.array([j_e * share, j_e * (1 - share), -20 * one, j_eo * one]) * (1 - decay) / DT  # keeps the area
        current, v, last = np.zeros((4, self.n)), -60 * one, -np.inf * one
        rate, moments = np.zeros(STEPS), np.zeros((3, self.n))
        for step in range(STEPS):
            t = step * DT
            rest = current.sum(axis=0) - 60
            v = np.where(t - last > 2, rest + (v - rest) * leak, v)
            fired = np.flatnonzero(v >= -40)
            again = fired[last[fired] >= 1000]
            moments[:, again] += (t - last[again]) ** np.arange(3)[:, None]
            v[fired], last[fired] = -52, t
            rate[step] = is_e[fired].sum() / self.n_e / DT * 1000
            current *= decay
            current[:2] += jump[:2] * self.arrivals(fired[is_e[fired]])
            current[2] += jump[2] * self.arrivals(fired[~is_e[fired]])
            outside = start_up if t < 50 else stimulus if 700 <= t < stop else 0
            if outside:
                current[3, is_e] += jump[3, is_e] * self.rng.poisson(self.sources * outside * DT / 1000)
        count, total, squares = moments[:, is_e & (moments[0] >= 5)]
        cv = np.sqrt((squares - total**2 / count) / (count - 1)) / (total / count)
        return rate[2400:3400].mean(), rate[6400:7400].mean(), cv


def measure(name: str, networks: list[Network], pulses: list[tuple[float, float]]) -> None:
    for stimulus, (early, late) in zip([50, 100, 200], pulses, strict=True):
        runs = [network.run(0.448, 100, stimulus, 800) for network in networks]
        print(f"        late rates of the draws: {[round(float(run[1]), 1) for run in runs]}")
        compare(f"fig5, {name}, {stimulus} Hz: early rate", float(np.mean([run[0] for run in runs])), early, 1)
        compare(f"fig5, {name}, {stimulus} Hz: late rate", float(np.mean([run[1] for run in runs])), late, 1)
        if name == "quick":
            compare(f"fig5, quick, {stimulus} Hz: mean CV", float(np.mean([run[2].mean() for run in runs])), 1, 0.15)


def measure_steps(name: str, network: Network, steps: list[float]) -> None:
    for stimulus, late in zip([10, 20, 30], steps, strict=True):
        compare(f"figS4, {name}, {stimulus} Hz: late rate", network.run(0.224, 200, stimulus, np.inf)[1], late, 1)


def measure_tuning(name: str, networks: list[Network], quoted: list[float]) -> None:
    """The J_EE at which the middle rate stops drifting, by a line through three values, and the others' drift there."""

    def drift(network: Network, stimulus: float, j_ee: float) -> float:
        early, late, _ = network.run(0.448, 100, stimulus, 800, j_ee)
        return (late - early) / 2

    strengths = [7.56, 7.62, 7.68]
    found = []
    for network in networks:
        slope, offset = np.polyfit(strengths, [drift(network, 100, j) for j in strengths], 1)
        root = -offset / slope
        found.append([root, drift(network, 50, root), drift(network, 200, root)])
    print(f"        J_EE and the two drifts of the draws: {np.round(found, 2).tolist()}")
    for k, (what, within) in enumerate((("J_EE", 0.03), ("drift after 50 Hz", 0.3), ("drift after 200 Hz", 0.5))):
        compare(f"tuning, {name}: {what}", float(np.mean(found, axis=0)[k]), quoted[k], within)


small = [Network(4000, 0.4, seed) for seed in range(1, 6)]  # one draw of this size can be several hertz from the next
measure("quick", small, [(7.7, 1.6), (12.3, 5.7), (21.6, 13.9)])
measure_steps("quick", small[0], [9.4, 20.4, 31.5])
large = Network(16000, 0.1, 1)
measure("full", [large], [(7.8, 1.6), (12.6, 6.2), (22.9, 17.3)])
measure_steps("full", large, [10.3, 24.0, 38.6])
measure_tuning("quick", small, [7.63, -1.22, 2.49])
measure_tuning("full", [large], [7.60, -1.69, 3.21])
finish()
