"""The results of one experiment. pandas and pyarrow are imported when a table is first read, as they take long."""

from __future__ import annotations

import base64
import html
import os
import tempfile
from collections.abc import Iterator, Sequence
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING

from linger._answer import Outcome
from linger._command import call
from linger._errors import RunError

if TYPE_CHECKING:
    import pandas as pd
    import pyarrow as pa
    import pyarrow.compute as pc

COLOURS = {"holds": "#1a7f37", "differs": "#9a6700", "fails": "#cf222e"}


def load(folder: str | os.PathLike[str]) -> Result:
    """Opens the results of one experiment, such as `results/lim2013/fig2`."""
    answer = call(["describe", "--", os.path.abspath(folder)])
    return Result(answer["experiments"][0], answer["notes"], None)


def identity(file: Path) -> tuple[int, int] | None:
    try:
        found = file.stat()
    except FileNotFoundError:
        return None
    return found.st_size, found.st_mtime_ns


class Result:
    """Tables by name, verdicts and a figure. `run` and `load` make one."""

    def __init__(self, outcome: Outcome, notes: list[str], cache: Path | None) -> None:
        self.folder = Path(outcome["folder"])
        self.holds = outcome["holds"]
        self.notes = notes
        self._outcome = outcome
        self._cache = cache
        self._tables = {table["name"]: table for table in outcome["tables"]}
        self._identities = {name: identity(self.folder / table["file"]) for name, table in self._tables.items()}

    def keys(self) -> list[str]:
        """Returns the names of the tables."""
        return list(self._tables)

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __getitem__(self, name: str) -> pd.DataFrame:
        """Reads a table. Its `attrs["units"]` maps columns to their units."""
        frame: pd.DataFrame = self.arrow(name).to_pandas()
        columns = self._tables[name]["columns"]
        frame.attrs["units"] = {column["name"]: column["unit"] for column in columns if "unit" in column}
        return frame

    def arrow(self, name: str, columns: Sequence[str] | None = None, filter: pc.Expression | None = None) -> pa.Table:
        """Reads a table, or only some of its columns and the rows that pass a filter, without pandas."""
        import pyarrow.dataset

        if name not in self._tables:
            raise KeyError(f"there is no table {name!r}; choose from {', '.join(self._tables)}")
        file = self.folder / self._tables[name]["file"]
        if not file.exists() or identity(file) != self._identities[name]:
            raise RunError(f"{file} has been replaced or removed since this result was opened")
        dataset = pyarrow.dataset.dataset(file, format=file.suffix[1:])
        return dataset.to_table(columns=None if columns is None else list(columns), filter=filter)

    @property
    def checks(self) -> pd.DataFrame:
        """A row for each claim, with its value, its bounds and its verdict: holds, differs or fails."""
        import pandas as pd

        columns = ["claim", "value", "low", "high", "unit", "passed", "differs", "kind", "verdict"]
        frame = pd.DataFrame(self._outcome["checks"], columns=columns)
        return frame.astype({"value": float, "low": float, "high": float, "passed": bool})

    @cached_property
    def png(self) -> bytes | None:
        """The figure, if there is one. After `run` it is drawn when it is first asked for, from the cached trials."""
        if self._outcome["figure"]:
            return Path(self._outcome["figure"]).read_bytes()
        if self._cache is None:
            return None
        with tempfile.TemporaryDirectory() as out:
            places = [f"--out={out}", f"--cache={self._cache}", "--", str(self.folder / "experiment.yaml")]
            figure = call(["run", "--json", "--progress-lines", *places], progress=True)["experiments"][0]["figure"]
            return Path(figure).read_bytes() if figure else None

    def _summary(self) -> str:
        return ", ".join(f"{name} ({table['rows']:,} rows)" for name, table in self._tables.items())

    def __repr__(self) -> str:
        verdicts = [f"\n  {c['verdict']:7} {c['claim']}: {c['text']}" for c in self._outcome["checks"]]
        return f"<linger.Result {self.folder}: {self._summary()}{''.join(verdicts)}>"

    def _repr_html_(self) -> str:
        parts = []
        if self.png:
            picture = base64.b64encode(self.png).decode()
            title = html.escape(self._outcome["title"] or "figure")
            parts.append(f'<img alt="{title}" style="max-width:min(100%,60em)" src="data:image/png;base64,{picture}">')
        for check in self._outcome["checks"]:
            verdict = f'<b style="color:{COLOURS[check["verdict"]]}">{check["verdict"]}</b>'
            parts.append(f"<div>{verdict} {html.escape(check['claim'])}: {html.escape(check['text'])}</div>")
        parts += [f"<div>note: {html.escape(note)}</div>" for note in self.notes]
        parts.append(f"<div>Tables: {html.escape(self._summary())}</div>")
        return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'
