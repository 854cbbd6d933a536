"""Runs the contenders of a scenario in turn."""

import os
import time
from dataclasses import dataclass
from pathlib import Path

from contenders import Trial
from harness import Namespace, Sandbox
from scenarios import Scenario
from trees import Listing, require_same


@dataclass(frozen=True)
class Sample:
    seconds: float
    requests: int
    peak_bytes: int  # Of the largest single process.


def measure(scenario: Scenario, expected: Listing, registry: Namespace, work: Path,
            runs: int) -> dict[str, list[Sample]]:
    """Nothing is deleted between runs, since a file system that has just freed inodes is slow to hand them out."""
    contenders = list(scenario.contenders)
    samples: dict[str, list[Sample]] = {contender.name: [] for contender in contenders}
    for run in range(runs):
        for position, contender in enumerate(contenders):
            sandbox = Sandbox(work / f"run-{run}-{position}")
            trial = contender.prepare(sandbox)
            samples[contender.name].append(_sample(trial, sandbox, registry))
            require_same(contender.name, expected, trial.output)
        contenders.append(contenders.pop(0))  # So that none always goes first.
    return samples


def _sample(trial: Trial, sandbox: Sandbox, registry: Namespace) -> Sample:
    # GNU time reports the memory: a child of this process would start out with this process's peak.
    peak = sandbox.root / "peak-kibibytes"
    os.sync()
    with registry.recording() as requests:
        start = time.perf_counter()
        sandbox.run("time", "--format=%M", f"--output={peak}", *trial.command, stdin=trial.stdin)
        seconds = time.perf_counter() - start
    return Sample(seconds, len(requests), int(peak.read_text()) * 1024)
