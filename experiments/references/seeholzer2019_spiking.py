"""The spiking ring of Seeholzer et al. 2019 in Brian2: its rates, and the shape of its bump."""

import tempfile
from dataclasses import dataclass

import brian2 as b2
import numpy as np
from _quoted import compare, finish
from brian2 import ms, mV, nS, pF, second
from numpy.typing import NDArray
from scipy.optimize import curve_fit

Array = NDArray[np.float64]
DURATION = 12.5  # s, of which the first 2.5 are left out
b2.prefs.devices.cpp_standalone.extra_make_args_unix = ["-j2"]

MEMBRANE = """
dv/dt = (g_L*(-70*mV - v) - (g_ext*s_ext + g_E*s_E)*v - g_I*s_I*(v + 70*mV))/C : volt (unless refractory)
ds_ext/dt = -s_ext/(2*ms) : 1
ds_E/dt = -s_E/(100*ms) : 1
ds_I/dt = -s_I/(10*ms) : 1
"""
RELEASE = """
du/dt = (U - u)/(650*ms) : 1
dx/dt = (1 - x)/(150*ms) : 1
sent : 1
"""


@dataclass
class Setting:
    U: float
    g_EE: float
    g_EI: float
    g_IE: float
    g_II: float
    reach: float


def population(size: int, equations: str, reset: str, refractory: float, values: dict[str, object]) -> b2.NeuronGroup:
    # Brian2 counts the step of the spike as refractory, and linger does not.
    group = b2.NeuronGroup(
        size, equations, "euler", threshold="v > -50*mV", reset=reset, refractory=refractory * ms, namespace=values
    )
    group.v = -70 * mV
    group.run_regularly("s_ext += poisson(0.26)", when="synapses")
    return group


def simulate(setting: Setting, seed: int) -> tuple[Array, Array, float]:
    """Returns the times and neurons of E's spikes, and the rate of I."""
    with tempfile.TemporaryDirectory() as folder:
        b2.set_device("cpp_standalone", directory=folder)
        b2.seed(seed)
        b2.defaultclock.dt = 0.1 * ms
        values = {"C": 500 * pF, "g_L": 25 * nS, "g_ext": 2.08 * nS, "U": setting.U}
        values |= {"g_E": setting.g_EE * nS, "g_I": setting.g_EI * nS}
        reset = "v = -60*mV; sent = u*x; x -= u*x; u += U*(1 - u)"
        E = population(800, MEMBRANE + RELEASE, reset, 2.1, values)
        E.u = setting.U
        E.x = 1
        cued = "int(abs(i - 400) < 80)*int(t >= 0.5*second)*(0.15*int(t < 1*second) + 0.15*int(t < 1.5*second))"
        E.run_regularly(f"s_ext += 0.5*poisson({cued})", when="synapses", name="cue")
        values = {"C": 200 * pF, "g_L": 20 * nS, "g_ext": 1.62 * nS, "g_E": setting.g_IE * nS, "g_I": setting.g_II * nS}
        inhibitory = population(200, MEMBRANE, "v = -60*mV", 1.1, values)
        links = [
            b2.Synapses(E, E, "w : 1", on_pre="s_E_post += w*sent_pre", delay=1 * ms),
            b2.Synapses(E, inhibitory, on_pre="s_E_post += 1", delay=1 * ms),
            b2.Synapses(inhibitory, E, on_pre="s_I_post += 1", delay=1 * ms),
            b2.Synapses(inhibitory, inhibitory, on_pre="s_I_post += 1", delay=1 * ms),
        ]
        for link in links:
            link.connect("i != j" if link.source is link.target else True)
        far = (np.sqrt(2 * np.pi) - 4 * setting.reach) / (np.sqrt(2 * np.pi) - setting.reach)
        distance = "(400 - abs(400 - abs(i - j)))*pi/400"
        links[0].w = f"{far} + {4 - far}*exp(-({distance})**2/{2 * setting.reach**2})"
        spikes, others = b2.SpikeMonitor(E), b2.SpikeMonitor(inhibitory)
        b2.Network(E, inhibitory, links, spikes, others).run(DURATION * second)
        late = np.asarray(others.t / second) > 2.5
        result = np.asarray(spikes.t / second), np.asarray(spikes.i, float), late.sum() / 200 / (DURATION - 2.5)
        b2.device.reinit()
        return result


def fit_bump(times: Array, neurons: Array) -> Array:
    """Centres the filtered spikes every 100 ms, and fits g0 + g1 exp(-(|angle|/width)^power)."""
    theta = 2 * np.pi * np.arange(800) / 800
    angles, rates = [], []
    for now in np.arange(2.5, DURATION, 0.1):
        past = times <= now
        r = np.bincount(neurons[past].astype(int), np.exp((times[past] - now) / 0.1) / 0.1, 800)
        angles.append(np.angle(np.exp(1j * theta) / (r @ np.exp(1j * theta))))
        rates.append(r)

    def shape(angle: Array, g0: float, g1: float, width: float, power: float) -> Array:
        return np.asarray(g0 + g1 * np.exp(-((np.abs(angle) / width) ** power)))

    return np.asarray(curve_fit(shape, np.concatenate(angles), np.concatenate(rates), (0.1, 40, 0.5, 2.5))[0])


def with_a_bump(setting: Setting) -> tuple[Array, Array, float]:
    """Repeats a run that loses its bump, as a sixth do without facilitation."""
    for seed in range(1, 6):
        times, neurons, inhibition = simulate(setting, seed)
        if np.sum(times > DURATION - 1) / 800 > 3:
            return times, neurons, inhibition
    raise RuntimeError("no run kept its bump")


if __name__ == "__main__":
    times, neurons, inhibition = with_a_bump(Setting(0.1, 0.0339299, 2.10691, 0.00590573, 1.65474, 0.4))
    compare("spiking_bump: the peak, Hz", fit_bump(times, neurons)[:2].sum(), 40, 1)
    compare("spiking_bump: the mean of E, Hz", np.sum(times > 2.5) / 800 / (DURATION - 2.5), 5.9, 0.15)
    compare("spiking_bump: the mean of I, Hz", inhibition, 5.1, 0.1)
    times, neurons, _ = with_a_bump(Setting(1, 0.0348885, 2.63859, 0.00497507, 1.63723, 0.38))
    quoted = [("g0", -0.015, 0.02), ("g1", 39.37, 1), ("g_sigma", 0.546, 0.01), ("g_r", 2.602, 0.06)]
    for value, (name, target, within) in zip(fit_bump(times, neurons), quoted, strict=True):
        compare(f"figS1, critical_depression: {name}", value, target, within)
    finish()
