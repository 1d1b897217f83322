"""Builds the command into the wheel, for the platform that GOOS and GOARCH name."""

import os
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

# The command is static, so on Linux any C library will do. Go itself needs macOS 12.
TAGS = {
    "linux/amd64": "manylinux_2_17_x86_64.musllinux_1_1_x86_64",
    "linux/arm64": "manylinux_2_17_aarch64.musllinux_1_1_aarch64",
    "darwin/amd64": "macosx_12_0_x86_64",
    "darwin/arm64": "macosx_12_0_arm64",
    "windows/amd64": "win_amd64",
    "windows/arm64": "win_arm64",
}


class Hook(BuildHookInterface):  # type: ignore[type-arg]
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        system, machine = self._go("env", "GOOS", "GOARCH").split()
        if (tag := TAGS.get(f"{system}/{machine}")) is None:
            raise RuntimeError(f"there is no wheel for {system}/{machine}, only for {', '.join(TAGS)}")
        self._folder = tempfile.TemporaryDirectory()
        command = Path(self._folder.name, "saddle.exe" if system == "windows" else "saddle")
        self._go("build", "-trimpath", "-o", str(command), "./cmd/saddle")
        build_data["shared_scripts"][str(command)] = command.name
        build_data.update(tag=f"py3-none-{tag}", pure_python=False)

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()

    def _go(self, *arguments: str) -> str:
        environment = os.environ | {"CGO_ENABLED": "0"}
        try:
            return subprocess.check_output(["go", *arguments], cwd=self.root, env=environment, text=True)
        except FileNotFoundError:
            raise RuntimeError("building saddle-solver from source needs Go 1.26 on the PATH") from None
