"""Ways to get libraries into a folder. Each does its untimed preparation and gives the command to time."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from corpus import Library
from harness import Sandbox, stax_executable


@dataclass(frozen=True)
class Trial:
    command: Sequence[object]
    output: Path  # Afterwards holds one folder for each library.
    stdin: str = ""


@dataclass(frozen=True)
class Contender:
    name: str
    prepare: Callable[[Sandbox], Trial]  # Gets a new sandbox, and so an empty store, for every run.


def stax_locked(libraries: Sequence[Library], scratch: Sandbox) -> Contender:
    scratch.manifest([library.reference for library in libraries])
    scratch.stax("build")
    project = {name: scratch.read(name) for name in ("stax.yaml", "stax.lock")}

    def prepare(sandbox: Sandbox) -> Trial:
        return Trial([stax_executable(), "build", "--frozen"], sandbox.write(project) / ".stax" / "packages")

    return Contender("stax build", prepare)


def curl_and_tar(libraries: Sequence[Library], at_once: int) -> Contender:
    """It is handed the layers' addresses, so it reads no manifest, and it verifies nothing."""
    fetch = 'mkdir "$0" && curl --silent --fail "$1" | tar -xz -C "$0"'
    command = ["xargs", "-n", 2, "-P", at_once, "sh", "-c", fetch]
    jobs = "".join(f"{library.name} {library.layer_url}\n" for library in libraries)
    return Contender(f"curl | tar, {at_once} at once", lambda sandbox: Trial(command, sandbox.project, jobs))


def copy(libraries: Sequence[Library]) -> Contender:
    command = ["cp", "-r", *(library.folder for library in libraries), "."]
    return Contender("cp -r", lambda sandbox: Trial(command, sandbox.project))
