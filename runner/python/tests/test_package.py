import json
import os
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import nbclient
import nbformat
import numpy as np
import pandas as pd
import pyarrow.compute as pc
import pytest

import linger

DECAY = {
    "model": {"parameters": {"tau": "100 ms"}, "state": {"r": "20 Hz"}, "equations": "tau*dr/dt = -r", "dt": "1 ms"},
    "duration": "100 ms",
    "record": {"end": {"values": ["r"], "at": ["end"]}, "trace": {"values": ["r"]}},
}
CUE = {
    "model": {"equations": "y = interp(cue.level, cue.time, 50 ms)"},
    "tables": {"cue": {"columns": {"time": [0, 100], "level": [0, 2]}, "units": {"time": "ms"}}},
    "record": {"out": {"values": ["y"]}},
}


def test_a_sweep_gives_a_frame_with_units():
    result = linger.run(DECAY, set={"tau": ["50 ms", "100 ms"]}, trials=np.int64(2))
    frame = result["end"]
    assert frame.r.to_numpy() == pytest.approx(20 * np.exp([-2, -2, -1, -1]))
    assert frame.attrs["units"] == {"tau": "ms", "t": "s", "r": "Hz"}
    assert result.arrow("end", ["r"], pc.field("trial") == 1).shape == (2, 1)
    assert linger.load(result.folder)["end"].equals(frame)
    with pytest.raises(KeyError, match="choose from"):
        result["absent"]


def test_a_long_array_is_swept_exactly():
    values = np.random.default_rng(1).random(10_000)
    square = {"model": {"parameters": {"x": 0}, "equations": "y = x"}, "record": {"out": {"values": ["y"]}}}
    assert (linger.run(square, set={"x": values})["out"].y == values).all()


def test_a_claim_that_fails_raises_nothing():
    result = linger.run({**DECAY, "checks": [{"claim": "It stays", "value": "end.r", "above": "19 Hz"}]})
    assert not result.holds
    assert list(result.checks.verdict) == ["fails"]
    assert result.checks.value[0] == pytest.approx(20 / np.e)
    assert linger.run(DECAY).checks.empty


@pytest.mark.parametrize("as_file", [False, True])
def test_new_data_keep_the_tables_units_unless_they_have_their_own(as_file):
    Path("cue.yaml").write_text(json.dumps(CUE))
    experiment = "cue.yaml" if as_file else CUE
    frame = pd.DataFrame({"time": [0, 100], "level": [0, 8]}, index=[5, 9])
    assert linger.run(experiment, tables={"cue": frame})["out"].y[0] == 4
    frame.attrs["units"] = {"time": "s"}
    assert linger.run(experiment, tables={"cue": frame})["out"].y[0] == pytest.approx(0.004)


@pytest.mark.parametrize("kind", [np.array, np.asfortranarray, pd.DataFrame, list])
def test_a_row_of_a_matrix_is_a_target(kind):
    model = {
        "populations": {"A": {"size": 2, "state": {"x": "1 + i"}}},
        "projections": {"p": {"from": "A", "to": "A", "connect": {"table": "W"}, "sum": {"J": "weight*pre.x"}}},
        "dt": "1 ms",
    }
    experiment = {"model": model, "duration": "1 ms", "record": {"out": {"values": ["A.J"], "at": ["end"]}}}
    result = linger.run(experiment, tables={"W": kind([[1.0, 10.0], [100.0, 0.0]])})
    assert list(result["out"].iloc[:, -1]) == [21, 100]


@pytest.mark.parametrize(
    ("change", "path", "words"),
    [
        ({"durration": "1 s"}, "durration", "did you mean duration"),
        ({"record": {"end": {"values": ["r", "q"]}}}, "record.end.values[1]", "q"),
        ({"model": {**DECAY["model"], "equations": "a = 1\ntau*dr/dt = -u\nb = 2"}}, "model.equations", "= -u"),
        ({"parameters": {"tau": object()}}, "parameters.tau", "cannot stand"),
        ({"parameters": {"tau": "1 s"}, "draws": {"tau": "exponential(1 s)"}}, "draws.tau", "parameters.tau"),
    ],
)
def test_a_mistake_in_a_dict_names_its_keys(change, path, words):
    with pytest.raises(linger.InputError) as caught:
        linger.run({**DECAY, **change})
    assert caught.value.key_paths[0] == path
    assert words in str(caught.value)
    assert "stdin" not in str(caught.value)


def test_other_errors():
    Path("bad.yaml").write_text("model: lim2013/rate\ndurration: 1 s\n")
    with pytest.raises(linger.InputError, match="bad.yaml:2:1"):
        linger.run("bad.yaml")
    with pytest.raises(linger.InputError, match=r"set\.tau\[1\]"):
        linger.run(DECAY, set={"tau": ["1 ms", "2 mV"]})
    with pytest.raises(linger.RunError, match="NaN or infinite"):
        linger.run(DECAY, set={"tau": "0.001 ms"})
    with pytest.raises(linger.InputError, match="no results"):
        linger.load(".")


def test_text_is_never_syntax():
    text = '<script>"x": [1, *a] # \\ {{ \u2028 \x85 \U0001f9e0 $(ls)</script>'
    result = linger.run({**DECAY, "title": text, "checks": [{"claim": text, "value": "end.r", "above": "0 Hz"}]})
    assert result.checks.claim[0] == text
    assert "<script>" not in result._repr_html_()
    assert result.png.startswith(b"\x89PNG")
    for wrong in [{"set": {"tau": "[1 ms, 2 ms]"}}, {"set": {"tau=1 ms #": 2}}]:
        with pytest.raises(linger.InputError):
            linger.run(DECAY, **wrong)
    with pytest.raises(linger.InputError, match="not a built-in"):
        linger.run("--all")


def test_results_outlast_later_calls_from_any_thread():
    taus = [20, 30, 40, 50] * 3
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda tau: linger.run(DECAY, set={"tau": f"{tau} ms"}), taus))
    assert [result["end"].r[0] for result in results] == pytest.approx(20 * np.exp(-100 / np.array(taus)), rel=1e-6)
    assert len(list(Path("results/python").iterdir())) == 4


def test_a_folder_that_the_command_has_replaced_is_not_read():
    Path("decay.yaml").write_text(json.dumps(DECAY))
    subprocess.run([os.environ["LINGER_BINARY"], "run", "decay.yaml"], check=True)
    result = linger.load("results/decay")
    assert result.png
    subprocess.run([os.environ["LINGER_BINARY"], "run", "decay.yaml", "--set", "tau=1s"], check=True)
    with pytest.raises(linger.RunError, match="replaced"):
        result["end"]


def test_ctrl_c_stops_the_command_while_it_shows_progress():
    endless = {**DECAY, "duration": "1000 s", "trials": 1_000_000, "record": {"end": DECAY["record"]["end"]}}
    # A job in the background of a shell starts with Ctrl-C ignored.
    heed = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)"
    code = f"{heed}; import linger; linger.run({endless!r})"
    python = subprocess.Popen([sys.executable, "-c", code], stderr=subprocess.PIPE)
    try:
        assert python.stderr.read(2) == b"\r["
        python.send_signal(signal.SIGINT)
        assert b"KeyboardInterrupt" in python.communicate(timeout=60)[1]
    finally:
        python.kill()
    assert [path.name for path in Path("results").iterdir()] == [".cache"]


def test_the_notebook_runs():
    notebook = nbformat.read(Path(__file__).parents[1] / "tour.ipynb", as_version=4)
    nbclient.NotebookClient(notebook, timeout=120).execute()
    shown = [output.get("data", {}) for cell in notebook.cells for output in cell.get("outputs", [])]
    assert any("holds" in data.get("text/html", "") and "image/png" in data["text/html"] for data in shown)
    assert any("image/png" in data for data in shown)
