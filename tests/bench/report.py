"""Prints measurements as Markdown."""

import os
import platform
from collections.abc import Mapping, Sequence
from statistics import median, median_high

from measure import Sample
from scenarios import Scenario
from trees import Listing

HEADINGS = ["Contender", "Median seconds", "Range", "Time / stax's", "Requests", "Peak MB"]


def print_report(scenario: Scenario, expected: Listing, samples: Mapping[str, Sequence[Sample]]) -> None:
    stax = samples[scenario.contenders[0].name]
    files = sum(entry.startswith("file") for entry in expected.values())
    compressed = sum(library.layer_size for library in scenario.libraries)
    print(f"## {scenario.title}\n")
    print(f"{len(scenario.libraries)} libraries, {files:,} files, {compressed / 1e6:.0f} MB compressed. "
          f"Runs: {len(stax)}, on {len(os.sched_getaffinity(0))} {platform.machine()} cores. "
          "Every run produced the same files. Peak memory is that of the largest process.\n")
    baseline = median(sample.seconds for sample in stax)
    print_table([HEADINGS, *(_row(name, taken, baseline) for name, taken in samples.items())])


def _row(name: str, samples: Sequence[Sample], baseline: float) -> list[str]:
    seconds = [sample.seconds for sample in samples]
    return [
        name.replace("|", r"\|"),
        f"{median(seconds):.3f}",
        f"{min(seconds):.3f} to {max(seconds):.3f}",
        f"{median(seconds) / baseline:.2f}",
        str(median_high(sample.requests for sample in samples)),
        f"{max(sample.peak_bytes for sample in samples) / 1e6:.0f}",
    ]


def print_table(rows: Sequence[Sequence[str]]) -> None:
    widths = [max(map(len, column)) for column in zip(*rows)]
    for row in [rows[0], ["-" * width for width in widths], *rows[1:]]:
        print("|", " | ".join(cell.ljust(width) for cell, width in zip(row, widths)), "|")
    print()
