"""A user's machine in miniature: a project folder, a home, and an environment that inherits next to nothing."""

import json
import os
import shlex
import subprocess
import tempfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from .paths import stax_executable

Files = Mapping[str, str | bytes]
HANG_SECONDS = 2400  # Only ends a hang: no test depends on how long a command takes.


class Executable(str):
    """The text of a file that gets the run bit."""


@dataclass(frozen=True)
class Result:
    code: int
    stdout: str
    stderr: str

    def json(self) -> Any:
        return json.loads(self.stdout)

    def says(self, *facts: object) -> "Result":
        """Asserts that stderr mentions each fact."""
        for fact in facts:
            assert str(fact) in self.stderr, f"{str(fact)!r} is missing from:\n{self.stderr}"
        return self


class Sandbox:
    """Relative paths start at `project`, where commands also run."""

    def __init__(self, root: Path) -> None:
        self.root = root.resolve()
        self.project = self.root / "project"
        self.home = self.root / "home"
        self.store = self.home / ".cache" / "stax"
        for folder in (self.project, self.home, self.root / "tmp"):
            folder.mkdir(parents=True)
        self.env = {
            "PATH": os.environ["PATH"],
            "HOME": str(self.home),
            "TMPDIR": str(self.root / "tmp"),
            "XDG_CACHE_HOME": str(self.home / ".cache"),
            "XDG_CONFIG_HOME": str(self.home / ".config"),
            "XDG_DATA_HOME": str(self.home / ".local" / "share"),
            "XDG_RUNTIME_DIR": str(self.root / "tmp"),
            "LC_ALL": "C.UTF-8",
            "USER": "tester",
        } | {name: value for name, value in os.environ.items() if name.endswith("SAN_OPTIONS")}

    def write(self, files: Files, under: str | Path = ".") -> Path:
        """Writes the files, and returns the folder that they are under."""
        folder = self.project / under
        folder.mkdir(parents=True, exist_ok=True)
        for name, content in files.items():
            path = folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)
            if isinstance(content, Executable):
                path.chmod(0o755)
        return folder.resolve()

    def read(self, path: str | Path) -> str:
        return (self.project / path).read_text()

    def manifest(self, packages: Sequence[object] = (), under: str | Path = ".", **keys: object) -> Path:
        """Writes a stax.yaml with `packages` last, one entry a line, and returns its folder."""
        text = yaml.safe_dump(keys | {"packages": list(packages)}, sort_keys=False, width=1000)
        return self.write({"stax.yaml": text}, under)

    def configure(self, registries: Mapping[str, object] | None = None, **keys: object) -> Path:
        """Writes the machine's config.yaml, and returns its folder."""
        text = yaml.safe_dump(keys | {"registries": dict(registries or {})})
        return self.write({"config.yaml": text}, self.home / ".config" / "stax")

    def lock(self, under: str | Path = ".") -> Any:
        """The `packages` of a stax.lock."""
        return json.loads(self.read(Path(under) / "stax.lock"))["packages"]

    def build(self, *flags: object, **options: Any) -> dict[str, Any]:
        """What `stax build --json` reports, by name and in result order."""
        packages = self.stax("build", "--json", *flags, **options).json()["packages"]
        by_name = {package["name"]: package for package in packages}
        assert len(by_name) == len(packages), f"a name is listed twice: {packages}"
        return by_name

    def installed(self, name: str) -> Path:
        return self.project / ".stax" / "packages" / name

    def run(self, *command: object, code: int | None = 0, cwd: str | Path = ".",
            env: Mapping[str, object] | None = None, stdin: str = "") -> Result:
        """Runs a command and asserts its exit code, unless that is None. In `env`, None unsets a variable."""
        words = [str(word) for word in command]
        variables = {name: str(value) for name, value in (self.env | dict(env or {})).items() if value is not None}
        done = subprocess.run(words, cwd=self.project / cwd, env=variables, input=stdin, capture_output=True,
                              encoding="utf-8", errors="replace", timeout=HANG_SECONDS, check=False)
        if code is not None and done.returncode != code:
            raise AssertionError(f"{shlex.join(words)} exited {done.returncode}, not {code}\n"
                                 f"--- stdout\n{done.stdout}--- stderr\n{done.stderr}")
        return Result(done.returncode, done.stdout, done.stderr)

    def stax(self, *arguments: object, **options: Any) -> Result:
        return self.run(stax_executable(), *arguments, **options)

    def push(self, reference: str, folder: str | Path, *flags: object) -> str:
        """Publishes a folder and returns its digest. The publisher has a new store, so ours stays as it was."""
        store = tempfile.mkdtemp(prefix="publisher-store-", dir=self.root)
        printed = self.stax("push", reference, folder, *flags, env={"STAX_CACHE_DIR": store}).stdout
        return printed.strip().rpartition("@")[2]

    def publish(self, reference: str, files: Files | None = None, packages: Sequence[object] = (),
                flags: Sequence[object] = (), **keys: object) -> str:
        """Publishes files, with a stax.yaml made of `packages` and `keys` if there are any. Returns the digest."""
        folder = Path(tempfile.mkdtemp(prefix="published-", dir=self.root))
        self.write({"reference.txt": reference} if files is None else files, folder)
        if packages or keys:
            self.manifest(packages, folder, **keys)
        return self.push(reference, folder, *flags)


def snapshot(folder: Path) -> dict[str, bytes | str | None]:
    """All that is under a folder: the bytes of each file, the target of each link, and None for a folder."""
    return {
        str(path.relative_to(folder)):
            os.readlink(path) if path.is_symlink() else None if path.is_dir() else path.read_bytes()
        for path in folder.rglob("*")
    }
