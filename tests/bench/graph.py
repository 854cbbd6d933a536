"""A deep graph of real libraries that are added by name, through stax and through Conan."""

import functools
import itertools
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from pathlib import Path
from statistics import median

from bench import Bench
from conan_peer import Conan
from deep_graph import LOWEST, NAMES, Graph
from graph_machines import ConanMachine, Machine, StaxMachine
from harness.server import ScriptedServer
from measure import Stopwatch
from own_memory import MemoryWatch
from recorded_times import recorded_packages
from report import Target, print_section, print_table, print_targets, print_text
from schedule import longest_chain, predicted_seconds

FIRST, TEAM, PATCH = "The first build", "Only the team's build cache", f"After a patch to {LOWEST}"
STAX, CONAN = "stax", "Conan"
CORES = (2, 4, 16)


class Contest:
    """Times both tools in turn, each time on a new machine."""

    def __init__(self, bench: Bench, work: Path, servers: ExitStack) -> None:
        self.graph = graph = Graph(work, servers.enter_context(ScriptedServer()))
        self.stopwatches = {case: Stopwatch() for case in (FIRST, TEAM, PATCH)}
        self.memory = MemoryWatch()
        self.built: dict[tuple[str, str], list[str]] = {}
        self.programs: dict[str, dict[str, bool]] = {}
        recipes = graph.recipes()
        conan = Conan(graph.sandbox, list(recipes.values()), servers)
        self.conan_version = conan.version
        self._roots = (work / f"machine-{number}" for number in itertools.count())
        self._team_cache = bench.registry.ref("graph-builds")
        self._machines: dict[str, Callable[[bool], Machine]] = {
            STAX: lambda shares: StaxMachine(graph, next(self._roots), self._team_cache, shares),
            CONAN: lambda shares: ConanMachine(graph, next(self._roots), conan, recipes[LOWEST], shares)}

    def build_and_patch(self, run: int) -> None:
        machines = {tool: self._machines[tool](False) for tool in _in_turn(run)}
        for tool, machine in machines.items():
            self._time(FIRST, tool, machine, NAMES)
            if run == 0:
                machine.fill_team_cache()
        if differing := machines[STAX].functions() ^ machines[CONAN].functions():
            raise SystemExit(f"the tools have not built the same: only one has {' '.join(sorted(differing)[:20])}")
        for tool, machine in machines.items():
            machine.patch()
            self._time(PATCH, tool, machine, None)
            self.programs[tool] = machine.programs_with_zlib()

    def build_from_team_cache(self, run: int) -> None:
        for tool in _in_turn(run):
            self._time(TEAM, tool, self._machines[tool](True), [])

    def build_with_one_job(self) -> tuple[StaxMachine, float]:
        machine = StaxMachine(self.graph, next(self._roots), self._team_cache, uses_team_cache=False, jobs=1)
        stopwatch = Stopwatch()
        stopwatch.time(STAX, machine.build_and_run)
        return machine, stopwatch.medians()[STAX]

    def _time(self, case: str, tool: str, machine: Machine, must_build: Sequence[str] | None) -> None:
        with ExitStack() as watching:
            if (case, tool) == (FIRST, STAX):
                watching.enter_context(self.memory)
            self.stopwatches[case].time(tool, machine.build_and_run)
        if must_build is not None and machine.built != sorted(must_build):
            raise SystemExit(f"{case}: {tool} has built {machine.built}, not {sorted(must_build)}")
        machine.check_copies()
        self.built[case, tool] = machine.built


def measure_graph(bench: Bench, work: Path) -> None:
    with ExitStack() as servers:
        contest = Contest(bench, work, servers)
        for run in range(bench.fewer_runs):
            contest.build_and_patch(run)
        for run in range(bench.runs):
            contest.build_from_team_cache(run)
        _print_contest(contest)
        _print_schedule(contest, *contest.build_with_one_job())


def _in_turn(run: int) -> tuple[str, str]:
    return (CONAN, STAX) if run % 2 else (STAX, CONAN)


def _levels(needs: Mapping[str, Sequence[str]]) -> int:
    @functools.cache
    def level(name: str) -> int:
        return 1 + max(map(level, needs[name]), default=0)

    return max(map(level, needs))


def _listed(names: Sequence[str]) -> str:
    return "all" if len(names) == len(NAMES) else ", ".join(names) or "none"


def _print_contest(contest: Contest) -> None:
    needs, memory = contest.graph.needs, contest.memory
    if not memory.own_bytes:
        raise SystemExit("no process of stax was seen while it compiled")
    print_section(f"A graph of {len(needs)} libraries in {_levels(needs)} levels",
                  "Configure, build and run, in Debug, with static libraries. The patch changes one source file, and "
                  f"the build after it uses the same build folder. Conan is {contest.conan_version}, with its default "
                  "modes for package ids.")
    print_table([["Library", "Version", "Needs"],
                 *([name, contest.graph.upstreams[name].version, ", ".join(below)] for name, below in needs.items())])
    print_table([["Case", "Tool", "Runs", "Median seconds", "Range", "Packages built"],
                 *([case, tool, str(len(taken)), f"{median(taken):.2f}", f"{min(taken):.2f} to {max(taken):.2f}",
                    _listed(contest.built[case, tool])]
                   for case, stopwatch in contest.stopwatches.items() for tool, taken in stopwatch.seconds.items())])
    print_table([["Tool", f"The packages' programs with the patched {LOWEST}", "Those that keep the old one"],
                 *([tool, *(_listed([name for name, is_patched in programs.items() if is_patched == wanted])
                            for wanted in (True, False))] for tool, programs in contest.programs.items())])
    print_text(f"In the first build, the stax process peaks at {memory.own_bytes / 1e6:.0f} MB. Up to "
               f"{memory.most_launchers} launchers wait for a job slot or for their compiler. Together they add up to "
               f"{memory.launchers_bytes / 1e6:.0f} MB, with shared pages divided among their users.")
    print_targets([Target(f"Programs that keep the old {LOWEST} under stax",
                          list(contest.programs[STAX].values()).count(False), "at most", 0)])


def _print_schedule(contest: Contest, machine: StaxMachine, with_one_job: float) -> None:
    packages = recorded_packages(machine.said, machine.store, contest.graph.needs)
    work = sum(package.work for package in packages)
    rest = with_one_job - work
    own_cores = len(os.sched_getaffinity(0))
    measured = {own_cores: contest.stopwatches[FIRST].medians()[STAX]}
    print_section("That first build on more cores",
                  f"A simulation of stax's scheduler replays the times of a build with one job. The packages took "
                  f"{work:.1f} s of it. The other {rest:.1f} s went to fetching and to the project itself, and count "
                  "in full for any number of cores. The share of the cores is that while packages build.")
    predicted = {cores: predicted_seconds(packages, cores) for cores in sorted({*CORES, own_cores})}
    print_table([["Cores", "The packages, seconds", "Share of the cores in use", "Predicted seconds",
                  "Measured seconds"],
                 *([str(cores), f"{seconds:.1f}", f"{work / seconds / cores:.0%}", f"{seconds + rest:.1f}",
                    f"{measured[cores]:.1f}" if cores in measured else ""] for cores, seconds in predicted.items())])
    chain = longest_chain(packages)
    print_text(f"The longest chain is {', '.join(chain.names)}. It takes {chain.seconds:.1f} s with a core for every "
               "job, which is the lower limit for the packages.")
