"""Turns Python's values into the command's input. JSON is YAML in which every string is quoted, so none is syntax."""

import json
import math
import os
import re
from collections.abc import Mapping
from pathlib import Path

from linger._errors import InputError

Plain = None | bool | int | float | str | list["Plain"] | dict[str, "Plain"]

# YAML refuses these unless they are escaped, or takes them for the end of a line.
UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ud800-\udfff\ufeff\ufffe\uffff]")


def dumps(value: Plain) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", text)


def plain(value: object, path: str) -> Plain:
    """Returns a value in JSON's types. `path` has the keys that lead to it."""
    if isinstance(value, float) and not math.isfinite(value):
        return str(float(value))
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return plain_map(value, path)
    if isinstance(value, list | tuple | range):
        return [plain(item, f"{path}[{k}]") for k, item in enumerate(value)]
    if any(hasattr(value, name) for name in ("units", "dimensions", "unit")):
        raise InputError(f'{path}: write a quantity as a string, such as "20 ms"', [path])
    if callable(tolist := getattr(value, "tolist", None)):
        return plain(tolist(), path)
    raise InputError(f"{path}: a {type(value).__name__} cannot stand in an experiment", [path])


def plain_map(value: Mapping[object, object], path: str) -> dict[str, Plain]:
    result: dict[str, Plain] = {}
    for key, item in value.items():
        name = key if isinstance(key, str) else dumps(plain(key, path))
        inner = f"{path}.{name}".removeprefix(".")
        if name in result:
            raise InputError(f"{inner}: the key is there twice", [inner])
        result[name] = plain(item, inner)
    return result


def settings(values: Mapping[str, object]) -> list[str]:
    """Returns the values of --set."""
    for name in values:
        if "=" in str(name):
            raise InputError(f"set: {name!r} cannot be a name", ["set"])
    return [f"{name}={dumps(plain(value, f'set.{name}'))}" for name, value in values.items()]


def is_data(value: object) -> bool:
    return hasattr(value, "__array__") or isinstance(value, list | tuple)


def table(value: object, name: str, stem: Path) -> object:
    """Writes a DataFrame or an array to a file, and returns what stands for it under `tables`."""
    if not is_data(value):
        return value
    import numpy as np
    import pandas as pd
    import pyarrow as pa
    import pyarrow.parquet as pq

    path = f"tables.{name}"
    try:
        if isinstance(value, pd.Series):
            value = value.to_frame()
        if isinstance(value, pd.DataFrame):
            labelled = value.index.names == [None] and not pd.api.types.is_numeric_dtype(value.index)
            frame = value.rename(columns=str).rename_axis("label") if labelled else value.rename(columns=str)
            units = {str(column): unit for column, unit in value.attrs.get("units", {}).items() if column in value}
            frame.attrs = {}
            pq.write_table(pa.Table.from_pandas(frame), stem.with_suffix(".parquet"))
            return {"file": stem.with_suffix(".parquet"), **({"units": units} if units else {})}
        if isinstance(value, pa.Table):
            pq.write_table(value, stem.with_suffix(".parquet"))
            return {"file": stem.with_suffix(".parquet")}
        if np.ma.is_masked(value) or any(hasattr(value, word) for word in ("units", "dimensions", "unit")):
            raise ValueError("an array with a mask or a unit would lose it")
        np.save(stem.with_suffix(".npy"), np.asarray(value), allow_pickle=False)
    except (ValueError, TypeError, pa.ArrowException) as error:
        raise InputError(f"{path}: {error}", [path]) from error
    return {"file": stem.with_suffix(".npy")}
