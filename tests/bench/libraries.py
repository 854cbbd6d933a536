"""What a user waits for: from a fresh checkout to a running program, through stax, FetchContent and Conan."""

import itertools
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from enum import Enum
from functools import partial
from pathlib import Path
from statistics import median

from bench import Bench
from chart import bar_chart
from conan_peer import Conan, Recipe
from eight_libraries import NAMES, Projects
from harness import stax_executable
from harness.compiling import wrapper
from harness.nginx import Nginx, file_store
from measure import Stopwatch
from report import Target, print_section, print_table, print_targets

TITLE = "From a fresh checkout to a running program with eight libraries"
PLAIN, FLOOR = "add_subdirectory", "without stax"
QUICK_RUNS_PER_RUN = 3
Build = Callable[[], None]


class Cache(Enum):
    NOTHING = "Nothing cached"
    TEAM = "Only the team's build cache"
    WARM = "A warm store"


class Contenders:
    """Each method sets up a machine that has only the cache named, and returns the job to be timed on it."""

    def __init__(self, bench: Bench, work: Path, servers: ExitStack) -> None:
        self._projects = Projects(bench.registry, work)
        self._sandbox = self._projects.sandbox
        self._folders = (self._sandbox.root / f"folder-{number}" for number in itertools.count())
        self._build_cache = bench.registry.ref("builds")
        self._ccache = servers.enter_context(Nginx(work / "ccache-server", file_store(work / "ccache-files")))
        recipes = [Recipe(each.name, each.published.folder, each.cmake_folder, each.options)
                   for each in self._projects.upstreams]
        self._conan = Conan(self._sandbox, recipes, servers)
        self.conan_version = self._conan.version
        self._stax, self._fetch_content, self._with_conan, self._plain, self._alone = map(self._commit, (
            self._projects.with_stax("cached"), self._projects.with_fetch_content(), self._projects.with_conan(),
            self._projects.with_add_subdirectory(), self._projects.without_packages()))

    def fill_caches(self) -> None:
        self._job(self._stax, {"STAX_BUILD_CACHE": self._build_cache, "STAX_BUILD_CACHE_PUSH": "1"})()
        self._job(self._fetch_content, self._with_ccache(Cache.TEAM) | {"CCACHE_DIR": self._sandbox.root / "ccache"})()
        self.conan(Cache.WARM)()
        self._conan.upload_binaries()

    def stax(self, cache: Cache, **env: object) -> Build:
        if cache != Cache.WARM:
            env["STAX_CACHE_DIR"] = next(self._folders)
        if cache == Cache.TEAM:
            env["STAX_BUILD_CACHE"] = self._build_cache
        return self._job(self._stax, env)

    def fetch_content(self, cache: Cache) -> Build:
        """It keeps nothing outside the build folder, so its users turn to ccache."""
        return self._job(self._fetch_content, {} if cache == Cache.NOTHING else self._with_ccache(cache))

    def conan(self, cache: Cache) -> Build:
        home = None if cache == Cache.WARM else self._conan.new_home(next(self._folders), cache == Cache.TEAM)

        def build() -> None:
            checkout = self._clone(self._with_conan)
            toolchain = self._conan.install(checkout, checkout / "build", home).toolchain
            self._projects.build_and_run(checkout, checkout / "build", f"-DCMAKE_TOOLCHAIN_FILE={toolchain}")

        return build

    def plain_subprojects(self) -> Build:
        return self._job(self._plain, {})

    def without_packages(self) -> Build:
        return self._job(self._alone, {})

    def peak_megabytes(self) -> float:
        """Of stax alone, so while it fetches compiled packages: GNU time would count the compilers too."""
        report = self._sandbox.root / "peak"
        timed = wrapper(self._sandbox, "timed", f'exec /usr/bin/time -a -o {report} -f %M "{stax_executable()}" "$@"')
        self.stax(Cache.TEAM, STAX=timed)()
        return max(map(int, report.read_text().split())) / 1024

    def _with_ccache(self, cache: Cache) -> dict[str, object]:
        env: dict[str, object] = {
            "CMAKE_C_COMPILER_LAUNCHER": "ccache", "CMAKE_CXX_COMPILER_LAUNCHER": "ccache", "CCACHE_NOHASHDIR": "1",
            "CCACHE_BASEDIR": self._sandbox.root, "CCACHE_DIR": self._sandbox.root / "ccache"}
        if cache == Cache.TEAM:
            env |= {"CCACHE_DIR": next(self._folders), "CCACHE_REMOTE_STORAGE": f"http://{self._ccache.host}/"}
        return env

    def _job(self, project: Path, env: Mapping[str, object]) -> Build:
        def build() -> None:
            checkout = self._clone(project)
            self._projects.build_and_run(checkout, checkout / "build", env=env)

        return build

    def _commit(self, project: Path) -> Path:
        for command in (["init"], ["add", "--all", ":!.stax"], ["commit", "--message=start"]):
            self._sandbox.run("git", "-c", "user.name=tester", "-c", "user.email=tester@example.invalid", *command,
                              cwd=project)
        return project

    def _clone(self, project: Path) -> Path:
        """Its program differs from all before it, as a commit's does, so that no cache has that."""
        checkout = next(self._folders)
        self._sandbox.run("git", "clone", project, checkout)
        with (checkout / "app.cpp").open("a") as program:
            program.write(f'const char* checkout = "{checkout.name}";\n')
        return checkout


def measure_libraries(bench: Bench, work: Path) -> None:
    stopwatches = {cache: Stopwatch() for cache in Cache}
    with ExitStack() as servers:
        contenders = Contenders(bench, work, servers)
        contenders.fill_caches()
        for cache, stopwatch in stopwatches.items():
            stax = partial(contenders.stax, cache)
            fetch_content, conan = partial(contenders.fetch_content, cache), partial(contenders.conan, cache)
            if cache == Cache.NOTHING:
                _take_turns(stopwatch, bench.fewer_runs, {"stax": stax, PLAIN: contenders.plain_subprojects,
                                                          "FetchContent": fetch_content, "Conan": conan})
            else:
                # These two take under two seconds, so their ratio needs more runs to be steady.
                _take_turns(stopwatch, QUICK_RUNS_PER_RUN * bench.runs,
                            {"stax": stax, FLOOR: contenders.without_packages})
                _take_turns(stopwatch, bench.runs, {"FetchContent and ccache": fetch_content, "Conan": conan})
        peak = contenders.peak_megabytes()

    print_section(TITLE, f"`git clone`, configure, build and run, in Debug, for a program that calls "
                         f"{', '.join(NAMES)}. It includes no library's header. The project without stax compiles "
                         f"the same program, with stand-ins for the libraries. Conan is {contenders.conan_version}.")
    rows = [(cache.value, tool, taken) for cache, each in stopwatches.items() for tool, taken in each.seconds.items()]
    print_table([["The machine has", "Tool", "Runs", "Median seconds", "Range"],
                 *([cache, tool, str(len(taken)), f"{median(taken):.3f}", f"{min(taken):.3f} to {max(taken):.3f}"]
                   for cache, tool, taken in rows)])
    medians = {cache: stopwatch.medians() for cache, stopwatch in stopwatches.items()}
    print_targets([*_targets(medians), Target("Peak MB of stax", peak, "under", 100)])
    groups = {cache.value: {tool: seconds for tool, seconds in bars.items() if tool != FLOOR}
              for cache, bars in medians.items()}
    bench.chart.write_text(bar_chart(TITLE, groups, "stax"))


def _take_turns(stopwatch: Stopwatch, runs: int, set_ups: Mapping[str, Callable[[], Build]]) -> None:
    names = list(set_ups)
    for run in range(runs):
        first = run % len(names)  # So that none always goes first.
        for name in names[first:] + names[:first]:
            stopwatch.time(name, set_ups[name]())


def _targets(medians: Mapping[Cache, Mapping[str, float]]) -> list[Target]:
    bounds = [(Cache.NOTHING, PLAIN, 0.9), (Cache.TEAM, FLOOR, 1.5), (Cache.WARM, FLOOR, 1.15),
              *((cache, "Conan", 1) for cache in Cache)]
    return [Target(f"{cache.value}: stax / {other}", medians[cache]["stax"] / medians[cache][other], "at most", bound)
            for cache, other, bound in bounds]
