"""Holds the numbers that a script computes to those that the experiments quote."""

import sys

_misses: list[str] = []


def compare(what: str, value: float, quoted: float, within: float) -> None:
    """Prints a value beside its quoted one. `within` is the quote's rounding, or the sampling error."""
    agrees = abs(value - quoted) <= within
    verdict = "agrees " if agrees else "DIFFERS"
    print(f"{verdict} {what}: {value:.6g} (quoted: {quoted:.6g} within {within:.2g})", flush=True)
    if not agrees:
        _misses.append(what)


def finish() -> None:
    """Ends the script, with status 1 if a value differed."""
    sys.exit(1 if _misses else 0)
