"""Runs an experiment into a folder that no later call changes."""

import json
import os
import sys
import tempfile
from collections.abc import Mapping
from pathlib import Path

from linger import _encode
from linger._answer import Outcome
from linger._command import call
from linger._errors import InputError
from linger._result import Result

Experiment = str | os.PathLike[str] | Mapping[str, object]


def run(
    experiment: Experiment,
    *,
    set: Mapping[str, object] | None = None,
    tables: Mapping[str, object] | None = None,
    trials: int | None = None,
    seed: int | None = None,
    quick: bool = False,
    refine: bool = False,
    force: bool = False,
    figure: bool = False,
    jobs: int | None = None,
    out: str | os.PathLike[str] = "results",
    cache: str | os.PathLike[str] | None = None,
    progress: bool = True,
) -> Result:
    """Runs one experiment: a built-in name, the path of a file, or a dict in the shape of the YAML.

    `set` overrides parameters, axes and keys as `--set` does; a list or an array sweeps. `tables` adds or replaces
    data with DataFrames, arrays or paths. `figure` draws it at once, and not when it is first shown. The other
    arguments are the flags of `linger run`.

    Raises InputError for a mistake, and RunError if the run fails. A claim that does not hold raises nothing.
    """
    out = Path(out).absolute()
    cache = out / ".cache" if cache is None else Path(cache).absolute()
    overrides = {name: value for name, value in {"trials": trials, "seed": seed}.items() if value is not None}
    switches = {"quick": quick, "refine": refine, "force": force, "no-figure": not figure}
    flags = [f"--{name}" for name, on in switches.items() if on]
    if jobs is not None:
        flags.append(f"--jobs={jobs:d}")
    out.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".python-", dir=out) as name:
        scratch = Path(name)
        (scratch / ".data").mkdir()
        reference, text = source(experiment, tables or {}, scratch / ".data")
        settings = scratch / ".data" / "set.json"
        settings.write_text(json.dumps(_encode.settings({**(set or {}), **overrides})))
        places = [f"--out={scratch}", f"--cache={cache}", f"--set-from={settings}"]
        answer = call(["run", "--json", "--progress-lines", *places, *flags, "--", reference], text, progress)
        if len(answer["experiments"]) != 1:
            raise InputError(f"{reference} holds several experiments; run one at a time")
        outcome = keep(answer["experiments"][0], out / "python")
    for note in answer["notes"]:
        print(f"note: {note}", file=sys.stderr)
    return Result(outcome, answer["notes"], cache)


def source(experiment: Experiment, tables: Mapping[str, object], scratch: Path) -> tuple[str, str]:
    """Returns the command's argument, and its standard input."""
    if isinstance(experiment, Mapping):
        tree = dict(experiment)
    elif not isinstance(experiment, str | os.PathLike):
        raise InputError(f"an experiment is a name, a path or a dict, and not a {type(experiment).__name__}")
    elif tables:
        tree = {"extends": experiment}
    else:
        return os.fspath(experiment), ""
    own = tree.get("tables", {})
    if isinstance(own, Mapping) and (own or tables):
        merged = {}
        for k, (name, value) in enumerate({**own, **tables}.items()):
            entry = _encode.table(value, name, scratch / f"table{k}")
            old = own.get(name)
            # New data keep the units that the dict gives the table, as they would those of a file.
            if _encode.is_data(value) and isinstance(entry, dict) and isinstance(old, Mapping) and "units" in old:
                entry["units"] = {**old["units"], **entry.get("units", {})}
            merged[name] = entry
        tree["tables"] = merged
    return "-", _encode.dumps(_encode.plain(tree, ""))


def keep(outcome: Outcome, home: Path) -> Outcome:
    """Moves results to a name that stands for their contents. A folder that has it already holds the same."""
    made = Path(outcome["folder"])
    folder = home / f"{outcome['name']}-{outcome['fingerprint'][:12]}"
    folder.parent.mkdir(parents=True, exist_ok=True)
    try:
        made.rename(folder)
    except OSError:
        if not folder.is_dir():
            raise
        for file in made.iterdir():
            if not (folder / file.name).exists():
                file.rename(folder / file.name)
    figure = outcome["figure"] and str(folder / Path(outcome["figure"]).name)
    return {**outcome, "folder": str(folder), "figure": figure}
