"""Replays the recorded times of a build under stax's scheduler, for any number of cores."""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass

MOST_PACKAGES_AT_ONCE = 32


@dataclass(frozen=True)
class Phase:
    """Jobs that may run side by side, once the package's phase before has ended."""

    seconds: Sequence[float]
    takes_slots: bool


@dataclass(frozen=True)
class Package:
    name: str
    needs: Sequence[str]
    phases: Sequence[Phase]

    @property
    def work(self) -> float:
        return sum(sum(phase.seconds) for phase in self.phases)

    @property
    def least_seconds(self) -> float:
        """With a core for every job."""
        return sum(max(phase.seconds) for phase in self.phases)


@dataclass(frozen=True)
class Chain:
    names: Sequence[str]
    seconds: float


def longest_chain(packages: Sequence[Package]) -> Chain:
    """No number of cores builds the packages sooner. Each package must come after those that it needs."""
    chains: dict[str, Chain] = {}
    for package in packages:
        below = max((chains[need] for need in package.needs), key=lambda chain: chain.seconds, default=Chain([], 0))
        chains[package.name] = Chain([*below.names, package.name], below.seconds + package.least_seconds)
    return max(chains.values(), key=lambda chain: chain.seconds)


class _Build:
    """A package that has started."""

    def __init__(self, package: Package) -> None:
        self.name = package.name
        self.phases = deque(package.phases)
        self.unasked: deque[float] = deque()  # The jobs of this phase that its build tool has yet to start.
        self.asked = 0  # Those that run, or wait for a slot.
        self.takes_slots = False


@dataclass(eq=False)
class _Job:
    build: _Build
    seconds_left: float


class _Simulation:
    def __init__(self, packages: Sequence[Package], cores: int) -> None:
        self._cores = cores
        self._unstarted = list(packages)
        self._builds: list[_Build] = []
        self._finished: set[str] = set()
        self._waiting: deque[_Job] = deque()
        self._running: list[_Job] = []

    def run(self) -> float:
        seconds = 0.0
        while self._unstarted or self._builds:
            self._start_packages()
            self._start_jobs()
            seconds += self._finish_a_job()
        return seconds

    def _start_packages(self) -> None:
        room = min(self._cores * 3 // 2, MOST_PACKAGES_AT_ONCE) - len(self._builds)
        for package in [each for each in self._unstarted if self._finished.issuperset(each.needs)][:room]:
            self._unstarted.remove(package)
            self._builds.append(_Build(package))

    def _start_jobs(self) -> None:
        for build in self._builds:
            if not build.unasked and not build.asked:
                phase = build.phases.popleft()
                build.unasked, build.takes_slots = deque(phase.seconds), phase.takes_slots
            while build.unasked and build.asked < self._cores:
                build.asked += 1
                (self._waiting if build.takes_slots else self._running).append(_Job(build, build.unasked.popleft()))
        while self._waiting and sum(job.build.takes_slots for job in self._running) < self._cores:
            self._running.append(self._waiting.popleft())

    def _finish_a_job(self) -> float:
        """Returns the time that passes. Work without a slot still needs a core, so too many jobs slow each other."""
        first = min(self._running, key=lambda job: job.seconds_left)
        progress, slowdown = first.seconds_left, max(1, len(self._running) / self._cores)
        self._running.remove(first)
        for job in self._running:
            job.seconds_left -= progress
        build = first.build
        build.asked -= 1
        if not (build.asked or build.unasked or build.phases):
            self._builds.remove(build)
            self._finished.add(build.name)
        return progress * slowdown


def predicted_seconds(packages: Sequence[Package], cores: int) -> float:
    """The packages come in the order of their priority. There is one job slot for each core."""
    return _Simulation(packages, cores).run()
