"""The rate networks of Lim and Goldman 2013 in SciPy: the time constants and rates that the experiments quote."""

from dataclasses import dataclass, replace

import numpy as np
from _quoted import compare, finish
from numpy.typing import NDArray
from scipy.integrate import solve_ivp
from scipy.linalg import expm, solve_continuous_lyapunov

Array = NDArray[np.float64]
Receptors = list[tuple[float, float]]  # share and decay in seconds
BALANCED = 150 * 300 / 301


@dataclass(frozen=True)
class Synapse:
    """Populations are numbered E1, I1, E2, I2."""

    target: int
    source: int
    weight: float
    tau: float


Network = list[Synapse]


def mix(share: float, slow: float, fast: float, scale: float = 1) -> Receptors:
    return [(scale * share, slow), (1 - share, fast)]


SLOW, FAST, GABA = [(1.0, 0.1)], [(1.0, 0.025)], [(1.0, 0.01)]
ONTO_E, ONTO_I = mix(0.5, 0.15, 0.05), mix(0.2, 0.045, 0.02)


def pathway(target: int, source: int, weight: float, receptors: Receptors) -> Network:
    return [Synapse(target, source, weight * share, tau) for share, tau in receptors]


def one_side(
    j_ee: float, j: float, ee: Receptors, ie: Receptors, ei: Receptors = GABA, ii: Receptors = GABA, ratio: float = 2
) -> Network:
    inhibition = pathway(0, 1, -ratio * j, ei) + pathway(1, 1, -ratio * j, ii)
    return pathway(0, 0, j_ee, ee) + pathway(1, 0, j, ie) + inhibition


def two_sides(strengths: tuple[float, ...], ee: Receptors = SLOW, ie: Receptors = FAST) -> Network:
    j_ee, x_ee, j_ie, x_ie, j_ei, j_ii = strengths
    network = []
    for own, other in [(0, 2), (2, 0)]:
        network += pathway(own, own, j_ee, ee) + pathway(own, other, x_ee, ee) + pathway(own, own + 1, -j_ei, GABA)
        network += pathway(own + 1, own, j_ie, ie) + pathway(own + 1, other, x_ie, ie)
        network += pathway(own + 1, own + 1, -j_ii, GABA)
    return network


def scaled(network: Network, factor: float, targets: str = "0123", sources: str = "0123") -> Network:
    return [
        replace(s, weight=s.weight * factor) if str(s.target) in targets and str(s.source) in sources else s
        for s in network
    ]


def parts(network: Network) -> tuple[Array, Array, Array]:
    """tau dy/dt = -y + coupling y, for the four rates and then the synapses; and the rows that give the inputs."""
    size = 4 + len(network)
    coupling = np.zeros((size, size))
    for k, s in enumerate(network, 4):
        coupling[s.target, k], coupling[k, s.source] = s.weight, 1
    return np.array([0.02, 0.01, 0.02, 0.01] + [s.tau for s in network]), coupling, coupling[:4]


def jacobian(network: Network) -> Array:
    tau, coupling, _ = parts(network)
    return (coupling - np.eye(len(tau))) / tau[:, None]


def memory(network: Network) -> float:
    return float(-1 / np.linalg.eigvals(jacobian(network)).real.max())


def response(network: Network, size: float, stop: float, saturating: bool, times: list[float]) -> Array:
    """r_E of one side under a filtered input from 0.5 s to `stop`."""
    tau, coupling, _ = parts(network)

    def slope(t: float, y: Array) -> Array:
        x = coupling @ y
        x[0] += size * (np.exp(-max(t - stop, 0) / 0.1) - np.exp(-(t - 0.5) / 0.1))
        if saturating:
            z = np.maximum(x[:4] - 10, 0)
            x[:4] = 100 * z**2 / (900 + z**2)
        return (x - y) / tau

    start = np.zeros(len(tau))
    return solve_ivp(slope, (0.5, 5.5), start, "Radau", times, rtol=1e-6, atol=1e-6, first_step=1e-4).y[0]


def pushed(network: Network, pulse: float, gain: float, end: float) -> Array:
    """The four rates of two sides that start at 30 Hz, with the gain of E1 scaled, after opposite pulses."""
    tau, coupling, inputs = parts(network)
    rates = np.array([30.0, 0, 30, 0])
    onto_i = [s for s in network if s.target == 1]
    rates[[1, 3]] = (
        30 * sum(s.weight for s in onto_i if s.source != 1) / (1 - sum(s.weight for s in onto_i if s.source == 1))
    )
    y = np.concatenate([rates, [rates[s.source] for s in network]])
    tonic, n = 30 - inputs[0] @ y, len(y)
    system = np.zeros((n + 2, n + 2))  # with the filtered pulse and a constant 1
    system[:n, :n] = jacobian(scaled(network, gain, targets="0"))
    system[0, n:], system[2, n:] = gain * np.array([1, tonic]) / 0.02, np.array([-1, tonic]) / 0.02
    system[n, n] = -10
    y = np.concatenate([y, [0, 1]])
    for span, level in [(0.5, 0), (0.1, pulse), (end - 0.6, 0)]:
        system[n, n + 1] = 10 * level
        y = expm(system * span) @ y
    return y[:4]


def hold(what: str, values: list[float] | Array, quoted: list[float]) -> None:
    """Quotes are rounded to three digits or more."""
    for k, (value, quote) in enumerate(zip(values, quoted, strict=True)):
        compare(f"{what} [{k}]", value, quote, max(0.004 * abs(quote), 0.001))


def figures_2_and_s1() -> None:
    plain, hybrid = one_side(150, 150, SLOW, FAST), one_side(BALANCED + 0.75, 150, SLOW, FAST)
    positive = one_side(1, 0, SLOW, FAST)
    hold("fig2 time constant", [memory(plain)], [22.595])
    for saturating, size, stop, early, quoted in [
        (False, 1500, 0.6, 2, [12.40, 10.62, 24.79, 21.24, 37.19, 31.86]),
        (True, 1500, 0.6, 2, [12.87, 11.76, 25.85, 23.99, 38.70, 35.96]),
        (False, 100, 6, 3, [21.07, 39.75, 42.15, 79.49, 63.22, 119.2]),
        (True, 100, 6, 3, [21.70, 42.15, 43.57, 82.84, 65.19, 99.17]),
    ]:
        rates = [response(plain, k * size, stop, saturating, [early, 5.5]) for k in (1, 2, 3)]
        hold(f"fig2, {size} Hz, saturating {saturating}", np.concatenate(rates), quoted)
    for network, sizes, stop, quoted in [
        (positive, [30, 60, 90], 0.6, [0, 86.7, 86.7]),
        (positive, [5, 15, 20], 6, [0, 91.1, 92.0]),
        (hybrid, [1500, 3000, 4500], 0.6, [13.18, 26.84, 40.17]),
        (hybrid, [100, 200, 300], 6, [44.6, 87.1, 99.3]),
    ]:
        hold(f"figS1, {sizes} Hz", [response(network, size, stop, True, [5.5])[0] for size in sizes], quoted)


def mixtures() -> None:
    shares = [(0.5, 0.2), (1, 0.2), (0.5, 1)]
    networks = [one_side(150, 150, mix(e, 0.15, 0.05), mix(i, 0.045, 0.02)) for e, i in shares]
    hold("fig3", [memory(n) for n in networks], [22.63, 37.6, 16.7])
    hold(
        "fig3 corner, growth", [-1 / memory(one_side(150, 150, mix(0.5, 0.075, 0.025), mix(0.2, 0.081, 0.036)))], [36.6]
    )
    fast_ampa = [(0.1, 0.2, 0.1), (0.1, 0.5, 0.1), (0.15, 0.5, 0.05)]
    networks = [one_side(150, 150, mix(0.5, e, 0.005), mix(q, i, 0.005), ratio=4) for e, q, i in fast_ampa]
    hold("figS2", [memory(n) for n in networks], [5.829, 0.117, 10.22])
    hold("figS7", [memory(one_side(150, 150, ONTO_E, ONTO_I, mix(0.3, 0.1, 0.01), mix(0.2, 0.1, 0.01)))], [19.93])


MUTUAL, POOL, DERIVATIVE = (0.5, 0, 0, 1, 0.5, 0), (1, 0, 0.5, 0.5, 1, 0), (160, 10, 200, 50, 300, 300)
TUNED = {"positive": (1.0, 0), "derivative": (BALANCED, 150), "hybrid": (BALANCED + 1, 150)}


def figures_4_and_s3() -> None:
    def build(name: str, nmda: float) -> Network:
        ee, ie = mix(0.5, 0.15, 0.05, nmda), mix(0.2, 0.045, 0.02, nmda)
        return one_side(*TUNED[name], ee, ie) if name in TUNED else two_sides(MUTUAL, ee, ie)

    hold("fig4 as tuned", [memory(build("derivative", 1))], [11.38])
    for name, factor, quoted in [
        ("positive", 0.95, [2.40, 2.40, 4.75]),
        ("positive", 1.05, [-2.40, -2.40, -4.85]),
        ("disinhibitory", 0.95, [1.27, 1.85, 3.73, 5.24]),
        ("disinhibitory", 1.05, [-1.20, -1.85, -3.67, -5.34]),
        ("derivative", 0.95, [11.09, 10.82, 11.68, 3.465]),
        ("derivative", 1.05, [11.65, 11.94, 11.12, -9.27]),
        ("hybrid", 0.95, [428, 215, -433, 4.93]),
        ("hybrid", 1.05, [-472, -238, 479, -5.06]),
    ]:
        sources = ["0123", "02"] if name == "positive" else ["0123", "02", "13"]
        changed = [scaled(build(name, 1), factor, sources=s) for s in sources] + [build(name, factor)]
        hold(f"fig4, {name}, {factor}", [memory(n) for n in changed], quoted)
    for m, only_e, both in [
        (0.95, [2.38, 1.361, 1.53], [4.75, 10.93, 435]),
        (1.05, [-2.42, -1.724, -1.48], [-4.85, 11.83, -471]),
    ]:
        hold(f"figS3, only onto E, {m}", [memory(one_side(*j, [(m, 0.1)], FAST)) for j in TUNED.values()], only_e)
        ee, ie = mix(0.5, 0.15, 0.05, m), mix(0.5, 0.03, 0.02, m)
        hold(f"figS3, half of both, {m}", [memory(one_side(*j, ee, ie)) for j in TUNED.values()], both)


def figures_6_and_s5() -> None:
    for strengths, pulse, quoted in [
        (MUTUAL, 8, [38.65, 171.4, -1]),
        (POOL, 12, [40.00, 127.0, 0]),
        (DERIVATIVE, 1500, [40.62, 41.06, 0.498]),
    ]:
        network = two_sides(strengths)
        moved = pushed(network, pulse, 1, 2) - pushed(network, 0, 1, 2)
        hold(
            f"fig6, {strengths}", [pushed(network, pulse, g, 5.5)[0] for g in (1, 1.05)] + [moved[1] / moved[0]], quoted
        )
    # Inhibition over its value at 30 Hz, against excitation over its own.
    hold("fig6 inputs", [moved[1] / pushed(network, 0, 1, 2)[1] / (150 * moved[0] / (170 * 30))], [0.68])
    changed = [network] + [scaled(network, 1.05, targets=k) for k in ("0", "1", "01")]
    changed += [scaled(network, 1.05, sources=k) for k in ("0", "1", "01")] + [scaled(network, 1.05, "0", "0")]
    hold("figS5", [memory(n) for n in changed], [22.6, 23.71, 22.08, 23.14, 23.71, 22.08, 23.14, -3.04])
    n = 4 + len(network)
    system, noise = -10 * np.eye(n + 2), np.zeros((n + 2, n + 2))
    system[:n, :n] = jacobian(network)
    system[0, n] = system[2, n + 1] = 1 / 0.02
    noise[n, n] = noise[n + 1, n + 1] = (10 / 0.1) ** 2
    settled, flow = solve_continuous_lyapunov(system, -noise), expm(5 * system)
    hold("figS5 spread", [np.sqrt((settled - flow @ settled @ flow.T)[0, 0])], [1.52])


def condition_a18() -> None:
    unstable = []
    for ee, ie, ei, ii in 0.005 * 40 ** np.random.default_rng(1).random((20000, 4)):
        a, b, loop = 300 / (0.01 * ii), BALANCED / (0.02 * ee), 1 / ei + 1 / ie
        if a > b and a * (50 + 1 / ee + loop) > b * (100 + 1 / ii + loop) and ee * ii > ie * ei and ee + ii > ie + ei:
            unstable.append(memory(one_side(BALANCED, 150, [(1, ee)], [(1, ie)], [(1, ei)], [(1, ii)])) < 0)
    compare("theory: unstable share of those that pass A18", float(np.mean(unstable)), 0.74, 0.02)


figures_2_and_s1()
mixtures()
figures_4_and_s3()
figures_6_and_s5()
condition_a18()
finish()
