"""The four benchmark networks in Brian2: their mean rate, and the mean CV of their intervals.

usage: benchmarks_networks.py [SEED]

The experiments' bounds enclose several such runs, and this one must lie within them.
"""

import sys

import brian2 as b
import numpy as np
from _quoted import compare, finish
from brian2 import Hz, ms, mV, second

Network = tuple[b.NeuronGroup, list[b.BrianObject]]


def sparse(cells: b.NeuronGroup, on_e: str, on_i: str) -> Network:
    synapses = [b.Synapses(cells[:3200], cells, on_pre=on_e), b.Synapses(cells[3200:], cells, on_pre=on_i)]
    for each in synapses:
        each.connect(p=0.02)
    return cells, synapses


def integrate_and_fire(current: str, unit: str, method: str) -> b.NeuronGroup:
    equations = f"""dV/dt = ({current})/(20*ms) : volt (unless refractory)
                    dg_e/dt = -g_e/(5*ms) : {unit}
                    dg_i/dt = -g_i/(10*ms) : {unit}"""
    cells = b.NeuronGroup(4000, equations, method, threshold="V > -50*mV", reset="V = -60*mV", refractory=5 * ms)
    cells.V = "-60*mV + 10*mV*rand()"
    return cells


def cuba() -> Network:
    cells = integrate_and_fire("-49*mV - V + g_e + g_i", "volt", "exponential_euler")
    return sparse(cells, "g_e += 1.62*mV", "g_i -= 9*mV")


def coba() -> Network:
    cells = integrate_and_fire("-40*mV - V - g_e*V + g_i*(-80*mV - V)", "1", "euler")
    return sparse(cells, "g_e += 0.6", "g_i += 6.7")


def cobahh() -> Network:
    equations = """
        dV/dt = (10*nS*(-60*mV - V) - g_e*V + g_i*(-80*mV - V)
                 + 20*uS*m*m*m*h*(50*mV - V) + 6*uS*n*n*n*n*(-90*mV - V))/(200*pF) : volt
        u = V/mV + 63 : 1 (constant over dt)
        dm/dt = (1.28/exprel((13 - u)/4)*(1 - m) - 1.4/exprel((u - 40)/5)*m)/ms : 1
        dh/dt = (0.128*exp((17 - u)/18)*(1 - h) - 4/(1 + exp((40 - u)/5))*h)/ms : 1
        dn/dt = (0.16/exprel((15 - u)/5)*(1 - n) - 0.5*exp((10 - u)/40)*n)/ms : 1
        dg_e/dt = -g_e/(5*ms) : siemens
        dg_i/dt = -g_i/(10*ms) : siemens"""
    cells = b.NeuronGroup(4000, equations, "exponential_euler", threshold="V > -20*mV", refractory=3 * ms)
    cells.V = "(-65 + 5*randn())*mV"
    cells.g_e = "(40 + 15*randn())*nS"
    cells.g_i = "(200 + 120*randn())*nS"
    return sparse(cells, "g_e += 6*nS", "g_i += 67*nS")


def brunel() -> Network:
    equations = "dV/dt = -V/(20*ms) : volt (unless refractory)"
    cells = b.NeuronGroup(
        12500, equations, "exponential_euler", threshold="V > 20*mV", reset="V = 10*mV", refractory=2 * ms
    )
    excitation = b.Synapses(cells[:10000], cells, on_pre="V += 0.1*mV", delay=1.5 * ms)
    inhibition = b.Synapses(cells[10000:], cells, on_pre="V -= 0.5*mV", delay=1.5 * ms)
    excitation.connect(i="k for k in sample(N_pre, size=1000)")
    inhibition.connect(i="k for k in sample(N_pre, size=250)")
    return cells, [excitation, inhibition, b.PoissonInput(cells, "V", 1000, 20 * Hz, 0.1 * mV)]


def measure(network: Network) -> tuple[float, float]:
    """From 0.2 to 2 s. The CV is of the cells with five spikes or more."""
    cells, rest = network
    spikes = b.SpikeMonitor(cells)
    b.Network(cells, spikes, *rest).run(2 * second)
    trains = [np.asarray(t[t > 0.2 * second]) for t in spikes.spike_trains().values()]
    gaps = [np.diff(t) for t in trains if len(t) >= 5]
    return sum(map(len, trains)) / len(cells) / 1.8, float(np.mean([g.std() / g.mean() for g in gaps]))


def main() -> None:
    b.prefs.codegen.target = "numpy"
    for build, *bounds in (
        (cuba, (4.8, 6.4), (0.55, 0.7)),
        (coba, (17, 26), (1.55, 2)),
        (cobahh, (27, 47), (1.9, 2.6)),
        (brunel, (35, 39.5), (0.36, 0.45)),
    ):
        b.seed(int(sys.argv[1]) if len(sys.argv) > 1 else 1)
        for what, value, (low, high) in zip(("rate", "CV"), measure(build()), bounds, strict=True):
            compare(f"{what} of {build.__name__}", value, (low + high) / 2, (high - low) / 2)
    finish()


if __name__ == "__main__":
    main()
