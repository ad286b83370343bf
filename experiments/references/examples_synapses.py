"""The examples whose synapses have variables: three in Brian2's C++ standalone mode, and one in NumPy.

usage: examples_synapses.py [NAME SECONDS]

With a name it only runs that network, and prints its times as one line of JSON for `just bench`.
"""

import json
import sys
import tempfile
import time

import brian2 as b
import numpy as np
from _quoted import compare, finish
from brian2 import ms, mV, second

Values = dict[str, float]


def synaptic_memory(seconds: float) -> Values:
    b.defaultclock.dt = 0.1 * ms
    signal = "0.15*int(i < 800 and t >= 1*second and t < 1.35*second) + 0.05*int(t >= 2.2*second and t < 2.45*second)"
    firing = {"threshold": "V > 20*mV", "refractory": 2.1 * ms, "method": "euler"}
    leak = "dV/dt = ({} - V)/({tau}*ms) + mV*xi/sqrt({tau}*ms) : volt (unless refractory)"
    e = b.NeuronGroup(8000, leak.format(f"22.6*mV*(1 + {signal})", tau=15), reset="V = 16*mV", **firing)
    i = b.NeuronGroup(2000, leak.format("21*mV", tau=10), reset="V = 13*mV", **firing)
    e.V = "20*mV*rand()"
    i.V = "20*mV*rand()"
    facilitating = b.Synapses(
        e,
        e,
        """w : volt (constant)
           U : 1 (constant)
           du/dt = (U - u)/(1.5*second) : 1 (event-driven)
           dx/dt = (1 - x)/(200*ms) : 1 (event-driven)""",
        on_pre="u += U*(1 - u); V += w*u*x; x -= u*x",
    )
    fixed = [(e, i, 0.135), (i, e, -0.25), (i, i, -0.2)]
    links = [facilitating] + [b.Synapses(source, target, on_pre=f"V += {w}*mV") for source, target, w in fixed]
    for link in links:
        link.connect(p=0.2)
        link.delay = "(0.1 + 0.9*rand())*ms"
    facilitating.w = "0.1*mV + 0.35*mV*int((i < 4000 and i//800 == j//800) or (i >= 4000 and rand() < 0.1))"
    facilitating.U = "clip(0.2 + 0.02*randn(), 0.1, 0.3)"
    facilitating.u = "U"
    facilitating.x = 1
    spikes = b.SpikeMonitor(e)
    b.Network(e, i, spikes, *links).run(seconds * second)
    t, cell = np.asarray(spikes.t), np.asarray(spikes.i)

    def rate(start: float, stop: float) -> float:
        return float(np.sum((cell < 800) & (t >= start) & (t < stop)) / 800 / (stop - start))

    return {"rate in the cue": rate(1, 1.35), "rate in the readout": rate(2.2, 2.45)}


def reward(seconds: float) -> Values:
    b.defaultclock.dt = 0.5 * ms
    pulses = np.zeros((12000, 5))  # one cycle of 6 s, for four groups and the rest
    for column, start in enumerate((10000, 10010, 2000, 2010)):
        pulses[start : start + 4, column] = 40
    cells = b.NeuronGroup(
        1000,
        """dv/dt = (0.04*v*v + 5*v + 140 - u + pulse(t % (6*second), group))/ms + 3.75*xi/sqrt(ms) : 1
           du/dt = a*(0.2*v - u)/ms : 1
           a : 1 (constant)
           group : integer (constant)""",
        threshold="v >= 30",
        reset="v = -65; u += 2 + 6*int(i < 800)",
        method="euler",
        namespace={"pulse": b.TimedArray(pulses, 0.5 * ms)},
    )
    cells.v = -65
    cells.u = -13
    cells.a = "0.1 - 0.08*int(i < 800)"
    cells.group = "clip(i//20, 0, 4)"
    learning = b.Synapses(
        cells[:800],
        cells,
        """dw/dt = 10*Hz*c*d*(1 - int((c > 0 and w >= 4) or (c < 0 and w <= 0))) : 1 (clock-driven)
           dc/dt = -c/second : 1 (clock-driven)
           darrived/dt = -arrived/(20*ms) : 1 (event-driven)
           dfired/dt = -fired/(20*ms) : 1 (event-driven)
           d : 1 (shared)""",
        on_pre="v += w; c -= 1.5*fired; arrived = 0.1",
        on_post="c += arrived; fired = 0.1",
        delay=1 * ms,
        method="euler",
    )
    learning.run_regularly("d = 0.002 + 0.5*int(t >= 6*second)*exp(-(t % (6*second))/(200*ms))")
    learning.connect(p=0.1)
    learning.w = 1
    inhibition = b.Synapses(cells[800:], cells[:800], on_pre="v -= 1", delay=1 * ms)
    inhibition.connect(p=0.125)
    spikes = b.SpikeMonitor(cells[:800], record=False)
    b.Network(cells, learning, inhibition, spikes).run(seconds * second)
    w, source, target = np.asarray(learning.w), np.asarray(learning.i) // 20, np.asarray(learning.j) // 20
    rewarded = float(w[(source == 0) & (target == 1)].mean())
    return {"rate": spikes.num_spikes / 800 / seconds, "rewarded weight": rewarded}


def stdp_delays(seconds: float) -> Values:
    """Brian2 stamps a spike one step earlier than linger does."""
    b.defaultclock.dt = 0.1 * ms
    inputs = b.SpikeGeneratorGroup(200, np.arange(200), np.full(200, 9.9) * ms, period=200 * ms)
    equations = "dV/dt = (-70*mV - V - g*V)/(20*ms) : volt\ndg/dt = -g/(5*ms) : 1"
    cell = b.NeuronGroup(1, equations, threshold="V > -54*mV", reset="V = -70*mV", method="euler")
    cell.V = -70 * mV
    learning = b.Synapses(
        inputs,
        cell,
        "w : 1\ndarrived/dt = -arrived/(20*ms) : 1 (event-driven)\ndfired/dt = -fired/(20*ms) : 1 (event-driven)",
        on_pre="g += w; arrived += 0.02*0.04; w = clip(w - fired, 0, inf)",
        on_post="fired += 1.05*0.02*0.04; w = clip(w + arrived, -inf, 0.04)",
    )
    learning.connect()
    learning.w = 0.4 * 0.04
    learning.delay = "(1 + i)*0.1*ms"
    spikes = b.SpikeMonitor(cell)
    b.Network(inputs, cell, learning, spikes).run(seconds * second)
    t = np.asarray(spikes.t / ms) + 0.1
    return {"mean weight": float(np.mean(learning.w[:])), "last latency": float(t[t > 19800].min() - 19810)}


def competitive_learning() -> float:
    i, j = np.arange(4)[:, None], np.arange(32)
    w = (1 + 0.1 * np.sin((1 + i) * (1 + j) ** 2)) / 32
    for bump in range(2000):
        x = np.exp(8 * (np.cos(2 * np.pi * j / 32 - bump * np.pi * (3 - np.sqrt(5))) - 1))
        for _ in range(5):
            w[np.argmax(w @ x)] += 0.01 * 0.2 * x
        w /= w.sum(axis=1, keepdims=True)
    return float(np.sum(w**2))


NETWORKS = {"synaptic_memory": synaptic_memory, "reward": reward, "stdp_delays": stdp_delays}


def standalone(name: str, seconds: float) -> tuple[Values, float]:
    """Returns a network's values, and the seconds of its loop."""
    with tempfile.TemporaryDirectory() as folder:
        b.device.reinit()
        b.set_device("cpp_standalone", directory=folder)
        return NETWORKS[name](seconds), b.get_device()._last_run_time


def main() -> None:
    if len(sys.argv) > 1:
        start = time.perf_counter()
        values, loop = standalone(sys.argv[1], float(sys.argv[2]))
        print(json.dumps({**values, "loop_s": loop, "total_s": time.perf_counter() - start}))
        return
    compare("squared weights of competitive_learning", competitive_learning(), 0.3692163165, 1e-9)
    for name, seconds, quotes in (
        ("stdp_delays", 20.0, {"mean weight": (0.0206167196, 1e-10), "last latency": (6.7, 0.01)}),
        ("reward", 31.0, {"rewarded weight": (1.116, 0.045), "rate": (2.22, 0.22)}),
        ("synaptic_memory", 2.8, {"rate in the cue": (16.2, 2.4), "rate in the readout": (11.4, 3.4)}),
    ):
        values, _ = standalone(name, seconds)
        for what, (quoted, within) in quotes.items():
            compare(f"{what} of {name}", values[what], quoted, within)
    finish()


if __name__ == "__main__":
    main()
