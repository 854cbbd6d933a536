"""What stax adds when a project builds eight real libraries itself, as subprojects."""

import shutil
from functools import partial
from pathlib import Path
from statistics import median

from bench import Bench
from eight_libraries import Projects
from measure import Stopwatch, time_starts
from report import Target, print_section, print_table, print_targets

STARTS_PER_RUN = 8
PLAIN, STAX = "`add_subdirectory`", "stax"


def measure_subprojects(bench: Bench, work: Path) -> None:
    projects = Projects(bench.registry, work)
    ways = [(PLAIN, projects.with_add_subdirectory()), (STAX, projects.with_stax("subproject"))]
    stopwatch = Stopwatch()
    for run in range(bench.fewer_runs):
        for way, source in reversed(ways) if run % 2 else ways:
            stopwatch.time(way, partial(projects.build_and_run, source, work / f"{source.name}-{run}"))
    starts = bench.runs * STARTS_PER_RUN
    again = time_starts({way: [shutil.which("cmake"), work / f"{source.name}-0"] for way, source in ways},
                        projects.sandbox, starts)

    print_section("The eight libraries as subprojects",
                  "From a new build folder to a running program, with the sources on the disk. "
                  f"A reconfigure is the median of {starts}.")
    print_table([["Way", "Runs", "Median seconds", "Range", "An unchanged reconfigure"],
                 *([way, str(len(taken)), f"{median(taken):.2f}", f"{min(taken):.2f} to {max(taken):.2f}",
                    f"{median(again[way]):.3f}"] for way, taken in stopwatch.seconds.items())])
    medians = stopwatch.medians()
    print_targets([Target(f"{STAX} / {PLAIN}", medians[STAX] / medians[PLAIN], "at most", 1.05),
                   Target("The same for a reconfigure", median(again[STAX]) / median(again[PLAIN]), "at most", 1.1)])
