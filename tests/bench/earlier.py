"""The eight libraries through this stax and through an earlier one, in one run."""

import itertools
import sys
from pathlib import Path
from statistics import median

from bench import Bench
from eight_libraries import Projects
from harness import CHECKOUT, stax_executable
from libraries import Cache
from measure import Stopwatch
from report import print_section, print_table

RECONFIGURE = "An unchanged reconfigure"


def measure_against_earlier(bench: Bench, work: Path) -> None:
    if bench.earlier_stax is None:
        print("Skipped: it needs --earlier-stax", file=sys.stderr)
        return
    projects = Projects(bench.registry, work)
    sandbox, source = projects.sandbox, projects.with_stax("cached")
    code = (source / "CMakeLists.txt").read_text()
    folders = (sandbox.root / f"folder-{number}" for number in itertools.count())
    # Each needs the CMake files of its own checkout, in which it is build/bin/stax.
    contenders = {"now": (stax_executable(), CHECKOUT), "earlier": (bench.earlier_stax, bench.earlier_stax.parents[2])}
    stopwatches = {name: Stopwatch() for name in [*(cache.value for cache in Cache), RECONFIGURE]}

    def build(name: str, cache: Cache) -> None:
        executable, checkout = contenders[name]
        (source / "CMakeLists.txt").write_text(code.replace(str(CHECKOUT), str(checkout)))
        env: dict[str, object] = {"STAX": executable, "STAX_CACHE_DIR": sandbox.root / f"store-{name}"}
        folder = next(folders)
        if cache != Cache.WARM:
            env["STAX_CACHE_DIR"] = next(folders)
        if cache == Cache.TEAM:
            env["STAX_BUILD_CACHE"] = bench.registry.ref("builds")
        with stopwatches[cache.value].timing(name):
            projects.build_and_run(source, folder, env=env)
        if cache == Cache.WARM:
            with stopwatches[RECONFIGURE].timing(name):
                sandbox.run("cmake", folder, env=env)

    for name, (executable, checkout) in contenders.items():
        (source / "CMakeLists.txt").write_text(code.replace(str(CHECKOUT), str(checkout)))
        projects.build_and_run(source, next(folders), env={
            "STAX": executable, "STAX_CACHE_DIR": sandbox.root / f"store-{name}",
            "STAX_BUILD_CACHE": bench.registry.ref("builds"), "STAX_BUILD_CACHE_PUSH": 1})
    for cache in Cache:
        for run in range(bench.fewer_runs if cache == Cache.NOTHING else 3 * bench.runs):
            for name in sorted(contenders, reverse=run % 2 == 1):
                build(name, cache)

    print_section("Against an earlier stax",
                  "Configure, build and run, in Debug, for the program with eight libraries.")
    print_table([["The machine has", "stax", "Runs", "Median seconds", "Range"],
                 *([case, name, str(len(taken)), f"{median(taken):.3f}", f"{min(taken):.3f} to {max(taken):.3f}"]
                   for case, stopwatch in stopwatches.items() for name, taken in stopwatch.seconds.items())])
