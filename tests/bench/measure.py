"""Times commands in turn, so that a change in the machine's speed falls on all of them alike."""

import os
import shlex
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import chdir, contextmanager
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from harness import Namespace, Sandbox


@dataclass(frozen=True)
class Trial:
    command: Sequence[object]
    registry: Namespace  # Whose requests are counted.
    check: Callable[[], None]  # Ends the benchmark unless the command did its whole job.
    stdin: str = ""


@dataclass(frozen=True)
class Contender:
    name: str
    prepare: Callable[[Sandbox], Trial]  # Untimed. Gets a new sandbox, and so an empty store, for every run.
    most_runs: int | None = None


@dataclass(frozen=True)
class Sample:
    seconds: float
    cpu_seconds: float
    requests: int
    peak_bytes: int  # Of the largest single process.


Samples = dict[str, list[Sample]]


class Stopwatch:
    """Collects the times of jobs by their names."""

    def __init__(self) -> None:
        self.seconds: dict[str, list[float]] = {}

    @contextmanager
    def timing(self, name: str) -> Iterator[None]:
        os.sync()  # Or this job would pay for writing out the last one's files.
        start = time.perf_counter()
        yield
        self.seconds.setdefault(name, []).append(time.perf_counter() - start)

    def time(self, name: str, job: Callable[[], None]) -> None:
        with self.timing(name):
            job()

    def medians(self) -> dict[str, float]:
        return {name: median(taken) for name, taken in self.seconds.items()}


def measure(contenders: Sequence[Contender], work: Path, runs: int) -> Samples:
    """Nothing is deleted between runs, since a file system that has just freed inodes is slow to hand them out."""
    samples: Samples = {contender.name: [] for contender in contenders}
    for run in range(runs):
        due = [contender for contender in contenders if run < (contender.most_runs or runs)]
        first = run % max(len(due), 1)  # So that none always goes first.
        for contender in due[first:] + due[:first]:
            sandbox = Sandbox(work / f"run-{run}-contender-{contenders.index(contender)}")
            trial = contender.prepare(sandbox)
            samples[contender.name].append(_sample(trial, sandbox))
            trial.check()
    return samples


def median_seconds(samples: Sequence[Sample]) -> float:
    return median(sample.seconds for sample in samples)


def peak_megabytes(samples: Sequence[Sample]) -> float:
    return max(sample.peak_bytes for sample in samples) / 1e6


def time_starts(commands: Mapping[str, Sequence[object]], sandbox: Sandbox, starts: int) -> dict[str, list[float]]:
    """For commands of a few milliseconds: no wrapper, pipe or search of PATH adds to them and evens out their ratio."""
    silence = [(os.POSIX_SPAWN_OPEN, descriptor, os.devnull, os.O_WRONLY, 0) for descriptor in (1, 2)]
    seconds: dict[str, list[float]] = {name: [] for name in commands}
    os.sync()
    with chdir(sandbox.project):
        for _ in range(starts):
            for name, command in commands.items():
                words = [str(word) for word in command]
                start = time.perf_counter()
                _, status = os.waitpid(os.posix_spawn(words[0], words, sandbox.env, file_actions=silence), 0)
                seconds[name].append(time.perf_counter() - start)
                if status != 0:
                    raise SystemExit(f"{shlex.join(words)} exited {os.waitstatus_to_exitcode(status)}")
    return seconds


def _sample(trial: Trial, sandbox: Sandbox) -> Sample:
    # GNU time reports the memory: a child of this process would start out with this process's peak.
    usage = sandbox.root / "usage"
    with trial.registry.recording() as requests:
        os.sync()  # Or this run would pay for writing out the last one's files.
        start = time.perf_counter()
        sandbox.run("time", "--format=%U %S %M", f"--output={usage}", *trial.command, stdin=trial.stdin)
        seconds = time.perf_counter() - start
    user, system, kibibytes = usage.read_text().split()
    return Sample(seconds, float(user) + float(system), len(requests), int(kibibytes) * 1024)
