"""A project that is loaded with `stax configure`, against the same one with its own call."""

import itertools
from pathlib import Path

from bench import Bench
from eight_libraries import FLAGS, Projects
from measure import Stopwatch
from report import Target, print_section, print_table, print_targets

CALL, CONFIGURE = "stax_add_packages()", "stax configure"


def measure_configure(bench: Bench, work: Path) -> None:
    projects = Projects(bench.registry, work)
    sandbox = projects.sandbox
    folders = (sandbox.root / f"folder-{number}" for number in itertools.count())
    with_call, without_call = projects.with_stax("cached"), projects.with_find_package()

    def build(name: str) -> None:
        folder = next(folders)
        if name == CALL:
            projects.build_and_run(with_call, folder)
        else:
            sandbox.stax("configure", "-S", without_call, "-B", folder, *FLAGS)
            projects.finish(folder)

    stopwatch = Stopwatch()
    build(CALL)
    for run in range(3 * bench.runs):
        for name in sorted((CALL, CONFIGURE), reverse=run % 2 == 1):
            with stopwatch.timing(name):
                build(name)

    medians = stopwatch.medians()
    print_section("A project without a call", "Configure, build and run with a warm store, for eight libraries.")
    print_table([["Loaded by", "Runs", "Median seconds", "Range"],
                 *([name, str(len(taken)), f"{medians[name]:.3f}", f"{min(taken):.3f} to {max(taken):.3f}"]
                   for name, taken in stopwatch.seconds.items())])
    print_targets([Target(f"{CONFIGURE} / {CALL}", medians[CONFIGURE] / medians[CALL], "at most", 1.1)])
