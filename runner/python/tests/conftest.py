import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[3]


@pytest.fixture(scope="session", autouse=True)
def command(tmp_path_factory):
    if "LINGER_BINARY" not in os.environ:
        binary = tmp_path_factory.mktemp("bin") / "linger"
        subprocess.run(["go", "build", "-o", binary, "."], cwd=ROOT, check=True)
        os.environ["LINGER_BINARY"] = str(binary)
    os.environ["PYTHONPATH"] = str(ROOT / "runner" / "python")


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
