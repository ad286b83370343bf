"""The Wang-Buzsaki circuits of Champion et al. 2021 in Brian2: the levels that the experiments quote.

All circuits run side by side in one group. A uniform network with equal phases is one neuron with an autapse.
"""

import tempfile
from dataclasses import dataclass

import brian2 as b2
import numpy as np
from _quoted import compare, finish
from brian2 import ms

P = 2 * np.pi / 0.05  # ms; potentials are in mV, and currents in uA/cm^2
EQUATIONS = """
dv/dt = (35*m**3*h*(55 - v) - 9*n**4*(v + 90) - 0.5*(v + 65) + bias + drive + syn + ext)/(0.333*ms) : 1
drive = psi*cos(omega*t/ms - phase) : 1
a_m = 1/exprel(-(v + 35)/10) : 1
m = a_m/(a_m + 4*exp(-(v + 60)/18)) : 1
dh/dt = 15*(0.07*exp(-(v + 58)/20)*(1 - h) - h/(1 + exp(-(v + 28)/10)))/ms : 1
dn/dt = 15*(0.1*(1 - n)/exprel(-(v + 34)/10) - 0.125*exp(-(v + 44)/80)*n)/ms : 1
dsyn/dt = -syn/(decay*ms) : 1
""" + "\n".join(f"{name} : 1" for name in ["bias", "psi", "omega", "phase", "decay", "ext"])


@dataclass
class Circuit:
    name: str
    pulses: list[tuple[float, float]]  # onset and amplitude
    ends: list[float]  # of the windows in which levels are counted
    quoted: list[float]
    within: float = 0
    w: float = 5.5
    bias: float = 3.515
    psi: float = -0.5
    omega: float = 0.05
    decay: float = 150
    width: float = 100
    size: int = 1  # more than one have evenly spread phases
    cycles: int = 3


def aligned(onsets: list[int], amplitudes: list[float]) -> list[tuple[float, float]]:
    return [(P * (round(t / P) - 0.5), a) for t, a in zip(onsets, amplitudes, strict=True)]


def circuits() -> list[Circuit]:
    found = []
    for omega, levels in [(0.05, [1, 3, 4, 5, 7]), (0.1, [0, 1, 2, 3, 5]), (0.2, [0, 1, 1, 2, 3])]:
        for a, level in zip([0.05, 0.2, 0.3, 0.45, 0.6], levels, strict=True):
            found.append(Circuit(f"fig2, {omega}/ms, {a}", [(100, a)], [3900], [level], omega=omega))
    found.append(Circuit("fig2, plain", [(100, 0.2)], [3000], [0.118 * P], 0.13, 1, 4.005, 0, cycles=8))
    amplitudes = [0.2, 0.1125, 0.15, -0.225, 0.225, -0.225, -0.1125, 0.15, -0.15, 0.1125]
    pulses, ends = aligned(list(range(100, 10000, 1000)), amplitudes), [900.0 + 1000 * k for k in range(10)]
    tuned, weaker = [2.0, 3, 4, 3, 5, 3, 2, 3, 2, 3], [2.0, 2, 3, 2, 3, 2, 1, 2, 1, 1]
    found += [Circuit(f"fig3, {m}", pulses, ends, q, w=5.5 * m) for m, q in [(0.95, weaker), (1, tuned), (1.05, tuned)]]
    amplitudes = [0.1125, 0.125, 0.1375, 0.135, 0.175, 0.175, 0.175, -0.175, -0.175, -0.175]
    pulses, ends = aligned([100, *range(2000, 20000, 2000)], amplitudes), [1800.0 + 2000 * k for k in range(10)]
    found.append(Circuit("fig4, plain", pulses, ends[:7], [0.123 * P] * 7, 0.13, 1, 4.01, 0, cycles=8))
    found.append(Circuit("figS2, spread phases", pulses, ends, [2, 4, 6, 8, 10, 13, 16, 13, 10, 7], 0.5, size=32))
    onsets = list(range(125, 12000, 2000))
    found.append(Circuit("figS1, 150 ms", aligned(onsets, [0.05 * k for k in range(1, 7)]), [11900], [8], width=50))
    found.append(Circuit("figS1, 80 ms", aligned(onsets, [0.075] * 6), [11900], [1], width=50, decay=80))
    return found


def edges() -> list[Circuit]:
    """For `robustness`: the last weight that holds a level of 1 to 6, and the next of a scan in steps of 0.25."""
    return [
        Circuit(f"robustness, amplitude {a}, weight {w}: holds", [(P / 2, 0.3)], [2950], [holds], 0, w, 4.015 - a, -a)
        for a, w, holds in [(0.3, 4.25, 1), (0.3, 4.5, 0), (0.5, 6.25, 1), (0.5, 6.5, 0)]
    ]


def main(folder: str) -> None:
    b2.set_device("cpp_standalone", directory=folder)
    b2.prefs.devices.cpp_standalone.extra_make_args_unix = ["-j2"]
    b2.defaultclock.dt = 0.025 * ms
    every = circuits() + edges()
    owner = np.repeat(np.arange(len(every)), [c.size for c in every])
    cells = b2.NeuronGroup(len(owner), EQUATIONS, "rk4", threshold="v > 0", refractory="v > 0")
    cells.v, cells.h, cells.n = -64, 0.78, 0.09
    for name in ["bias", "psi", "omega", "decay"]:
        setattr(cells, name, [getattr(every[k], name) for k in owner])
    cells.phase = np.concatenate([2 * np.pi * np.arange(c.size) / c.size for c in every])
    sources, targets = np.nonzero(owner[:, None] == owner)
    recurrent = b2.Synapses(cells, cells, "jump : 1", on_pre="syn_post += jump")
    recurrent.connect(i=sources, j=targets)
    recurrent.jump = [every[k].w / every[k].size / every[k].decay for k in owner[targets]]
    steps = np.array(
        [(k, t + off * c.width, a - 2 * off * a) for k, c in enumerate(every) for t, a in c.pulses for off in (0, 1)]
    )
    clock = b2.SpikeGeneratorGroup(len(steps), np.arange(len(steps)), steps[:, 1] * ms)
    sources, targets = np.nonzero(steps[:, :1] == owner)
    stimuli = b2.Synapses(clock, cells, "change : 1", on_pre="ext_post += change")
    stimuli.connect(i=sources, j=targets)
    stimuli.change = steps[sources, 2]
    spikes = b2.SpikeMonitor(cells)
    b2.Network(cells, recurrent, clock, stimuli, spikes).run(19900 * ms, namespace={})
    for k, c in enumerate(every):
        times = np.asarray(spikes.t / ms)[owner[spikes.i[:]] == k]
        for end, quoted in zip(c.ends, c.quoted, strict=True):
            count = np.sum((times > end - c.cycles * 2 * np.pi / c.omega) & (times <= end))
            level = count / c.cycles / c.size
            compare(
                f"{c.name} at {end:.0f} ms", float(1 <= level <= 6) if "holds" in c.name else level, quoted, c.within
            )


with tempfile.TemporaryDirectory() as scratch:
    main(scratch)
finish()
