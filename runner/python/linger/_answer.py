"""The parts of the command's JSON document that the package reads."""

from typing import TypedDict


class Column(TypedDict, total=False):
    name: str
    unit: str


class Table(TypedDict):
    name: str
    file: str
    rows: int
    columns: list[Column]


class Check(TypedDict, total=False):
    claim: str
    verdict: str
    text: str
    differs: str


class Outcome(TypedDict):
    name: str
    title: str
    folder: str
    figure: str
    fingerprint: str
    holds: bool
    tables: list[Table]
    checks: list[Check]


class Fault(TypedDict, total=False):
    bad_input: bool
    message: str
    notes: list[str]
    hints: list[str]
    text: str
    file: str
    key_path: str
    at: str


class Answer(TypedDict):
    experiments: list[Outcome]
    errors: list[Fault]
    notes: list[str]
