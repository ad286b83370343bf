"""Finds the command, and calls it."""

import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path

from linger._answer import Answer
from linger._errors import RunError, exception

PROGRESS = "progress "
QUIET_SECONDS = 0.5  # a call that is shorter shows no bar
STOP_SECONDS = 30


def binary() -> str:
    """Returns the program in the package, unless LINGER_BINARY names another, as one with models in Go."""
    own = Path(__file__).parent / "bin" / ("linger.exe" if sys.platform == "win32" else "linger")
    return os.environ.get("LINGER_BINARY") or str(own)


def main() -> None:
    """The command `linger`."""
    arguments = [binary(), *sys.argv[1:]]
    if sys.platform == "win32":
        signal.signal(signal.SIGINT, signal.SIG_IGN)  # the console gives Ctrl-C to the child too
        sys.exit(subprocess.call(arguments))
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    os.execvp(arguments[0], arguments)


def call(arguments: Sequence[str], text: str = "", progress: bool = False) -> Answer:
    """Returns the command's document, or raises its errors."""
    with tempfile.TemporaryFile() as given, tempfile.TemporaryFile() as written:
        given.write(text.encode())
        given.seek(0)
        try:
            # In a session of its own the child gets one Ctrl-C, from here. A second would kill it.
            child = subprocess.Popen(
                [binary(), *arguments],
                stdin=given,
                stdout=written,
                stderr=subprocess.PIPE,
                encoding="utf-8",
                errors="replace",
                start_new_session=True,
            )
        except OSError as error:
            raise RunError(f"cannot start {binary()}: {error}") from error
        with child:
            try:
                complaints = follow(child.stderr or [], progress)
                child.wait()
            except BaseException:
                stop(child)
                raise
        written.seek(0)
        try:
            answer: Answer = json.load(written)
        except ValueError:
            raise RunError(f"linger ended with status {child.returncode}\n{complaints}".strip()) from None
    if answer["errors"]:
        raise exception(answer["errors"])
    return answer


def follow(lines: Iterable[str], progress: bool) -> str:
    """Shows the bar until the command ends, and returns all else that it said."""
    started = time.monotonic()
    complaints = []
    width = 0
    try:
        for line in lines:
            if not line.startswith(PROGRESS):
                complaints.append(line)
            elif progress and time.monotonic() - started > QUIET_SECONDS:
                bar = line.removeprefix(PROGRESS).rstrip().ljust(width)
                width = len(bar)
                print(f"\r{bar}", end="", file=sys.stderr, flush=True)
    finally:
        if width:
            print(f"\r{'':{width}}\r", end="", file=sys.stderr, flush=True)
    return "".join(complaints)


def stop(child: subprocess.Popen[str]) -> None:
    """Lets the command keep its finished trials, unless it is interrupted again."""
    try:
        child.terminate()
        child.communicate(timeout=STOP_SECONDS)
    except subprocess.TimeoutExpired:
        pass
    finally:
        child.kill()
        child.wait()
