"""One cell with the inhibitory plasticity of Vogels et al. 2011 in Brian2: trained, and then probed with learning off.

Each copy of the circuit is independent, so their spread is that of one run of the experiment.
"""

import tempfile

import brian2 as b
import numpy as np
from _quoted import compare, finish
from brian2 import ms, mV, second

COPIES, TRAINING, PROBES = 8, 60, 20  # of each of naive and trained; seconds; steps in the preferred channel


def simulate(folder: str) -> dict[str, np.ndarray]:
    """Returns each copy's measures. The first half of the copies are naive."""
    b.set_device("cpp_standalone", directory=folder)
    b.seed(1)
    n = 2 * COPIES
    # A probe is 50 ms of background and then 300 ms of the step, after a pause that lets the one before fade.
    channels = b.NeuronGroup(
        8 * n,
        f"""ds/dt = -s/(50*ms) + sqrt(100*ms)*xi/(50*ms) : 1
            probing = int(t >= {TRAINING}*second) : 1
            stepped = int(t % (500*ms) >= 200*ms)*int(i % 8 == 4) : 1
            r = 5*Hz + (1 - probing)*25*Hz*clip(s, 0, inf) + probing*stepped*50*Hz : Hz""",
        "euler",
    )
    channels.s = "randn()"
    fires = "rand() < r*dt"
    e = b.NeuronGroup(800 * n, "r : Hz (linked)", threshold=fires)
    e.r = b.linked_var(channels, "r", index=np.arange(800 * n) // 100)
    inh = b.NeuronGroup(200 * n, "r : Hz (linked)\ndx/dt = -x/(20*ms) : 1", "euler", threshold=fires, reset="x += 1")
    inh.r = b.linked_var(channels, "r", index=np.arange(200 * n) // 25)
    cells = b.NeuronGroup(
        n,
        f"""dV/dt = (10*nS*(-60*mV - V) - g_e*V + g_i*(-80*mV - V))/(200*pF) : volt (unless refractory)
            dg_e/dt = -g_e/(5*ms) : siemens
            dg_i/dt = -g_i/(10*ms) : siemens
            dx/dt = -x/(20*ms) : 1
            eta = 0.002*int(i >= {COPIES})*int(t < {TRAINING}*second) : 1""",
        "euler",
        threshold="V > -50*mV",
        reset="V = -60*mV; x += 1",
        refractory=5 * ms,
    )
    cells.V = -60 * mV
    excitation = b.Synapses(e, cells, "w : 1", on_pre="g_e += w*140*psiemens")
    excitation.connect(j="i // 800")
    excitation.w = "0.35 + 1.1/(1 + ((i % 800) // 100 - 4)**4)"
    inhibition = b.Synapses(
        inh,
        cells,
        "w : 1",
        on_pre="g_i += w*350*psiemens; w = clip(w + eta_post*(x_post - 0.2), 0, inf)",
        on_post="w += eta_post*x_pre",
    )
    inhibition.connect(j="i // 200")
    inhibition.w = 0.1
    spikes = b.SpikeMonitor(cells)
    b.Network(channels, e, inh, cells, excitation, inhibition, spikes).run((TRAINING + PROBES / 2) * second)

    t, unit = np.asarray(spikes.t), np.asarray(spikes.i)
    weights = np.asarray(inhibition.w).reshape(n, 8, 25).mean(2)
    return {
        "late rate": np.bincount(unit[(t > TRAINING / 2) & (t <= TRAINING)], minlength=n) / (TRAINING / 2),
        "preferred weight": weights[:, 4],
        "response": np.bincount(unit[(t > TRAINING) & (t % 0.5 >= 0.2)], minlength=n) / (0.3 * PROBES),
    }


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        measures = simulate(folder)
    for what, trained, mean, spread in (
        ("late rate", False, 65.1, 1.3),
        ("late rate", True, 5.3, 0.34),
        ("preferred weight", True, 1.22, 0.041),
        ("response", False, 86.2, 0.33),
        ("response", True, 26.5, 2.36),
    ):
        values = measures[what][COPIES:] if trained else measures[what][:COPIES]
        name = f"{what} of the {'trained' if trained else 'naive'} cell"
        compare(name, values.mean(), mean, 3 * spread * (2 / COPIES) ** 0.5)
        compare(f"spread of the {name}", values.std(ddof=1), spread, spread)
    finish()


if __name__ == "__main__":
    main()
