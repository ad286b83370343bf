"""The networks of examples/ring_memory and examples/stdp in Brian2's C++ standalone mode.

usage: examples.py ring_memory|stdp SECONDS

Prints one JSON line. loop_s is the simulation loop alone; total_s adds code generation and the build.
"""

import json
import math
import sys
import tempfile
import time

import brian2 as b
from brian2 import Hz, ms, mV, nF, nS, second


def ring_memory() -> tuple[b.NeuronGroup, list[b.BrianObject]]:
    """The ring without its cue. Uniform projections pass through one summing cell, which is far faster in Brian2."""
    membrane = """
        dV/dt = (g_L*(-70*mV - V) - (g_ext + g_NMDA/(1 + exp(-0.062*V/mV)/3.57))*V
                 + G_GABA*s_GABA*(-70*mV - V))/C : volt (unless refractory)
        dg_ext/dt = -g_ext/(2*ms) : siemens
        s_GABA : 1 (linked)
    """
    pyramidal = b.NeuronGroup(
        2048,
        membrane + "g_NMDA : siemens\ndx/dt = -x/(2*ms) : 1\nds/dt = -s/(100*ms) + 500*Hz*x*(1 - s) : 1",
        threshold="V > -50*mV",
        reset="V = -60*mV; x += 1",
        refractory=2.1 * ms,
        method="euler",
        namespace={"C": 0.5 * nF, "g_L": 25 * nS, "G_GABA": 1.336 * nS},
    )
    inter = b.NeuronGroup(
        512,
        membrane + "s_NMDA : 1 (linked)\ng_NMDA = 0.292*nS*s_NMDA : siemens",
        threshold="V > -50*mV",
        reset="V = -60*mV",
        refractory=1.1 * ms,
        method="euler",
        namespace={"C": 0.2 * nF, "g_L": 20 * nS, "G_GABA": 1.024 * nS},
    )
    pool = b.NeuronGroup(1, "dgaba/dt = -gaba/(10*ms) : 1\nnmda : 1", method="euler")
    inter.s_NMDA = b.linked_var(pool, "nmda")
    for cells in (pyramidal, inter):
        cells.V = "-70*mV + 20*mV*rand()"
        cells.s_GABA = b.linked_var(pool, "gaba")
    ring = b.Synapses(pyramidal, pyramidal, "w : siemens (constant)\ng_NMDA_post = w*s_pre : siemens (summed)")
    to_pool = b.Synapses(pyramidal, pool, "nmda_post = s_pre : 1 (summed)")
    from_inter = b.Synapses(inter, pool, on_pre="gaba += 1")
    for synapses in (ring, to_pool, from_inter):
        synapses.connect()
    width = math.radians(14.4)
    share = width / math.sqrt(2 * math.pi)
    far = (1 - 1.62 * share) / (1 - share)
    ring.w = f"0.381*nS*({far} + {1.62 - far}*exp(-((1024 - abs(1024 - abs(i - j)))*pi/1024)**2/{2 * width**2}))"
    background = [
        b.PoissonInput(pyramidal, "g_ext", 1000, 1.8 * Hz, 3.1 * nS),
        b.PoissonInput(inter, "g_ext", 1000, 1.8 * Hz, 2.38 * nS),
    ]
    return pyramidal, [inter, pool, ring, to_pool, from_inter, *background]


def stdp() -> tuple[b.NeuronGroup, list[b.BrianObject]]:
    """The neuron with inputs at 10 Hz. The traces change only at spikes, which is Brian2's fastest way."""
    inputs = b.PoissonGroup(1000, 10 * Hz)
    cell = b.NeuronGroup(
        1,
        """dV/dt = (-70*mV - V - g_e*V + g_i*(-70*mV - V))/(20*ms) : volt
           dg_e/dt = -g_e/(5*ms) : 1
           dg_i/dt = -g_i/(5*ms) : 1""",
        threshold="V > -54*mV",
        reset="V = -60*mV",
        method="euler",
    )
    cell.V = -70 * mV
    learning = b.Synapses(
        inputs,
        cell,
        "w : 1\ndP/dt = -P/(20*ms) : 1 (event-driven)\ndM/dt = -M/(20*ms) : 1 (event-driven)",
        on_pre="g_e += w; P += 0.005; w = clip(w + M*0.015, 0, 0.015)",
        on_post="M -= 0.00525; w = clip(w + P*0.015, 0, 0.015)",
    )
    learning.connect()
    learning.w = "0.015*rand()"
    return cell, [inputs, learning, b.PoissonInput(cell, "g_i", 200, 10 * Hz, 0.05)]


def main() -> None:
    start = time.perf_counter()
    build, seconds = {"ring_memory": ring_memory, "stdp": stdp}[sys.argv[1]], float(sys.argv[2])
    with tempfile.TemporaryDirectory() as folder:
        b.set_device("cpp_standalone", directory=folder)
        b.defaultclock.dt = 0.1 * ms
        cells, rest = build()
        spikes = b.SpikeMonitor(cells)
        b.Network(cells, spikes, *rest).run(seconds * second)
        result = {"rate_Hz": len(spikes.t) / len(cells) / seconds, "loop_s": b.get_device()._last_run_time}
    print(json.dumps({**result, "total_s": time.perf_counter() - start}))


if __name__ == "__main__":
    main()
