"""Running stax while the machine fails it."""

import itertools
import shutil
import signal
import subprocess
from collections.abc import Iterator, Sequence
from pathlib import Path

from .paths import stax_executable
from .sandbox import Result, Sandbox

DISK_FULL = 0


def build_saboteur(folder: Path) -> Path:
    library = folder / "saboteur.so"
    subprocess.run(["c++", "-std=c++20", "-shared", "-fPIC", Path(__file__).with_name("saboteur.cpp"), "-o", library],
                   check=True)
    return library


def at_each_step(sandbox: Sandbox, saboteur: Path, fault: int, *arguments: object, every: int = 1) -> Iterator[Result]:
    """Runs the command again and again from the same state, with a signal or DISK_FULL at one step after another."""
    folders = [sandbox.project, sandbox.home, sandbox.root / "tmp"]
    for folder in folders:
        shutil.copytree(folder, f"{folder}.saved", symlinks=True)
    for runs, step in enumerate(itertools.count(1, every)):
        result = sandbox.stax(*arguments, code=None,
                              env={"LD_PRELOAD": saboteur, "FAULT_STEP": step, "FAULT_SIGNAL": int(fault)})
        if "sabotaged" not in result.stderr:
            assert result.code == 0, result.stderr
            assert runs >= 3, "the saboteur saw next to none of the steps"
            return
        if fault != DISK_FULL:
            assert result.code == -fault, f"{signal.Signals(fault).name} did not end it:\n{result.stderr}"
        yield result
        for folder in folders:
            shutil.rmtree(folder)
            shutil.copytree(f"{folder}.saved", folder, symlinks=True)


def leftovers(sandbox: Sandbox) -> list[Path]:
    return [*sandbox.root.rglob(".stax-draft-*"), *sandbox.store.glob("v1/staging/*"), *sandbox.root.glob("tmp/*")]


def can_mount() -> bool:
    return subprocess.run(["unshare", "--map-root-user", "--mount", "true"], check=False).returncode == 0


def with_mounts(script: str, *command: object) -> Sequence[object]:
    """A command line that runs `command` after a shell script, whose mounts nothing else sees."""
    return ["unshare", "--map-root-user", "--mount", "sh", "-ec", f'{script}; exec "$@"', "sh", *command]


def after_restart(sandbox: Sandbox, *command: object) -> Sequence[object]:
    """A command line that runs `command`, by default stax, as if the machine had been started again."""
    boot_id = sandbox.root / "boot_id"
    boot_id.write_text("0ddba11e-0000-4000-8000-000000000000\n")
    return with_mounts(f"mount --bind '{boot_id}' /proc/sys/kernel/random/boot_id", *(command or [stax_executable()]))
