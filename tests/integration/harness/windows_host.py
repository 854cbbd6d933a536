"""A user of stax.exe, under the Wine of scripts/windows-root."""

import os
import subprocess
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from .sandbox import Result, Sandbox

BUILD = os.environ.get("STAX_WINDOWS_BUILD", "")
CURL_ON_OPENSSL = Path(os.environ.get("STAX_WINDOWS_ROOT", "")) / "opt/windows/build/curl/lib/libcurl.dll"
PYTHON = "Z:/opt/windows/conda/python.exe"


def on_windows(path: Path) -> str:
    return f"Z:{path}"


class WindowsSandbox(Sandbox):
    """Its `stax` is stax.exe. PATH has only Windows's own folders until `add_build_tools`."""

    def __init__(self, root: Path, installation: Path) -> None:
        super().__init__(root)
        self.executable = installation / "bin/stax.exe"
        # Wine sets LOCALAPPDATA and its like itself, and all sandboxes share those.
        self.env = {"PATH": os.environ["PATH"], "WINEPATH": "", "STAX_CACHE_DIR": on_windows(self.store),
                    "DOCKER_CONFIG": on_windows(self.home / ".docker")}

    def add_build_tools(self) -> None:
        """Puts cmake.exe, ninja.exe and gcc.exe on PATH, and has CMake find the installation."""
        del self.env["WINEPATH"]
        self.env |= {"CMAKE_PREFIX_PATH": on_windows(self.executable.parents[1]), "CMAKE_GENERATOR": "Ninja"}

    def wine(self, *command: object, **options: Any) -> Result:
        return self.run("wine", *map(self._word, command), **options)

    def stax(self, *arguments: object, **options: Any) -> Result:
        return self.wine(self.executable, *arguments, **options)

    def start(self, *command: object, **options: Any) -> "subprocess.Popen[bytes]":
        return subprocess.Popen(["wine", *map(self._word, command)], cwd=self.project, env=self.env, **options)

    def batch(self, text: str, variables: Mapping[str, Path] | None = None) -> Result:
        """Runs a batch file, in which %STAX% is stax.exe."""
        settings = "".join(f'set "{name}={on_windows(path)}"\n'.replace("/", "\\")
                           for name, path in {"STAX": self.executable, **(variables or {})}.items())
        file = self.write({"run.cmd": f"@echo off\n{settings}{text}\n".replace("\n", "\r\n")}, self.root) / "run.cmd"
        return self.wine("cmd", "/c", on_windows(file).replace("/", "\\"))

    @staticmethod
    def _word(word: object) -> str:
        return on_windows(word) if isinstance(word, Path) else str(word)
