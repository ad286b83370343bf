"""The exceptions, and their words."""

from collections.abc import Sequence

from linger._answer import Fault

STANDARD_INPUT = "<stdin>"


class InputError(ValueError):
    """A mistake in an experiment or an argument. `key_paths` has the place of each, such as `stimuli[0].start`."""

    def __init__(self, message: str, key_paths: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.key_paths = list(key_paths)


class RunError(RuntimeError):
    """A run that failed, as when its state diverged."""


def exception(faults: list[Fault]) -> Exception:
    text = "\n".join(describe(fault) for fault in faults)
    if any(fault["bad_input"] for fault in faults):
        return InputError(text, [place(fault) for fault in faults])
    return RunError(text)


def place(fault: Fault) -> str:
    """Returns the key path, which for an override starts from the argument `set`."""
    file = fault.get("file", "")
    path = fault.get("key_path", "")
    if not file.startswith("--"):
        return path
    separator = "." if path and not path.startswith("[") else ""
    return file[2:].replace(" ", ".") + separator + path


def describe(fault: Fault) -> str:
    """Names a line where somebody wrote the file, and else the keys."""
    file = fault.get("file", "")
    if file and file != STANDARD_INPUT and not file.startswith("--"):
        return fault["text"]
    lines = [": ".join(filter(None, [place(fault), fault["message"]]))]
    if "at" in fault:
        lines.append(f"  in: {fault['at']}")
    lines += [f"  note: {note}" for note in fault["notes"]]
    lines += [f"  hint: {hint}" for hint in fault["hints"]]
    return "\n".join(lines)
