"""Builds the command into the wheel, for the platform that GOOS and GOARCH name, or else for this one."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The binary is static, so it needs no particular C library.
TAGS = {
    "linux/amd64": "manylinux2014_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux2014_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
}


class BuildCommand(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        go = shutil.which("go")
        if go is None:
            raise RuntimeError("building linger from its source needs Go (https://go.dev/dl); a wheel needs none")
        system, machine = subprocess.check_output([go, "env", "GOOS", "GOARCH"], text=True).split()
        self.stage = Path(tempfile.mkdtemp())
        binary = self.stage / ("linger.exe" if system == "windows" else "linger")
        subprocess.run(
            [go, "build", "-trimpath", "-ldflags=-s -w", "-o", binary, "."],
            cwd=Path(self.root).parents[1],
            env={**os.environ, "CGO_ENABLED": "0"},
            check=True,
        )
        build_data["force_include"][str(binary)] = f"linger/bin/{binary.name}"
        build_data["pure_python"] = False
        if tag := TAGS.get(f"{system}/{machine}"):
            build_data["tag"] = f"py3-none-{tag}"
        else:
            build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        shutil.rmtree(self.stage)
