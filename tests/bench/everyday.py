"""The commands that people run all day, beside the time that stax takes to start."""

import statistics
import subprocess
import time
from collections.abc import Sequence
from pathlib import Path

from corpus import Library
from harness import Namespace, Sandbox, stax_executable

COMMANDS = ["--version", "build", "tree", "why {name}", "env", "exec -- true"]
STARTS_PER_RUN = 10


def measure_everyday(corpus: Sequence[Library], registry: Namespace, work: Path, runs: int) -> None:
    sandbox = Sandbox(work)
    sandbox.manifest([library.reference for library in corpus])
    name = next(iter(sandbox.build()))
    times: dict[str, list[float]] = {command.format(name=name): [] for command in COMMANDS}
    with registry.recording() as requests:
        for _ in range(runs * STARTS_PER_RUN):
            for command, seconds in times.items():
                start = time.perf_counter()
                subprocess.run([stax_executable(), *command.split()], cwd=sandbox.project, env=sandbox.env,
                               capture_output=True, check=True)
                seconds.append(time.perf_counter() - start)

    print(f"## With a current lock and {len(corpus)} packages in the store\n\nRequests in all: {len(requests)}.\n")
    print("| Command | Median ms | Time / --version's |\n|---|---|---|")
    for command, seconds in times.items():
        median = statistics.median(seconds)
        print(f"| stax {command} | {1000 * median:.1f} | {median / statistics.median(times['--version']):.2f} |")
    print()
