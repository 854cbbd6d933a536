"""Every command at two sizes, the second ten times the first."""

import sys
from pathlib import Path

from bench import Bench
from harness import Namespace, Sandbox
from measure import Stopwatch
from report import Target, print_section, print_table, print_targets, print_text
from workloads import WORKLOADS, Workload

FACTOR, BOUND = 10, 13


def measure_scaling(bench: Bench, work: Path) -> None:
    print_section("Ten times the size",
                  f"Each command runs {bench.fewer_runs} times at each size, against a registry on loopback.")
    targets = []
    for number, kind in enumerate(WORKLOADS):
        print(f"Measuring ten times the {kind.unit}", file=sys.stderr)
        workloads = [kind(Namespace(bench.registry.server, f"scaling-{number}-{size}"), size)
                     for size in (kind.small, FACTOR * kind.small)]
        small, large = _median_seconds(workloads, work / str(number), bench.fewer_runs)
        ratios = {command: large[command] / small[command] for command in small}
        print_text(kind.__doc__ or "")
        print_table([["Command", *(f"Seconds for {each.size:,} {kind.unit}" for each in workloads), "Ratio"],
                     *([command, f"{small[command]:.3f}", f"{large[command]:.3f}", f"{ratio:.1f}"]
                       for command, ratio in ratios.items())])
        worst = max(ratios, key=ratios.__getitem__)
        targets.append(Target(f"The highest ratio for {kind.unit}: {worst}", ratios[worst], "at most", BOUND))
    print_targets(targets)


def _median_seconds(workloads: list[Workload], work: Path, runs: int) -> list[dict[str, float]]:
    """The sizes take turns, so that a change in the machine's speed falls on both."""
    stopwatches = [Stopwatch() for _ in workloads]
    for run in range(runs):
        for workload, stopwatch in zip(workloads, stopwatches):
            workload.run(Sandbox(work / f"size-{workload.size}-run-{run}"), stopwatch)
    return [stopwatch.medians() for stopwatch in stopwatches]
