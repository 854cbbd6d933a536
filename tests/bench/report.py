"""Prints measurements as Markdown."""

import operator
import os
import platform
import re
import subprocess
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median, median_high
from textwrap import fill
from typing import Literal

from measure import Samples, median_seconds, peak_megabytes

COMPARISONS = {"at most": operator.le, "at least": operator.ge, "under": operator.lt}


@dataclass(frozen=True)
class Target:
    name: str
    measured: float
    comparison: Literal["at most", "at least", "under"]
    bound: float

    def row(self) -> list[str]:
        figure = f"{self.measured:,}" if isinstance(self.measured, int) else f"{self.measured:.2f}"
        met = COMPARISONS[self.comparison](self.measured, self.bound)
        return [self.name, figure, f"{self.comparison} {self.bound:g}", "yes" if met else "**no**"]


def print_machine(work: Path, with_oras: bool) -> None:
    def output(*command: str | Path) -> list[str]:
        return subprocess.check_output(command, text=True).split()

    model = re.search(r"^model name\s*: (.+)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE)
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    tools = f"CMake {output('cmake', '--version')[2]}"
    if with_oras:
        tools += f" and ORAS {output('oras', 'version')[1]}"
    print_text(f"Measured on {len(os.sched_getaffinity(0))} cores ({model[1] if model else platform.machine()}) with "
               f"{memory / 2**30:.0f} GiB of memory and {output('df', '--output=fstype', work)[1]}, under "
               f"{platform.freedesktop_os_release()['PRETTY_NAME']}, with {tools}. The registry shares those cores. "
               "CPU seconds leave it out, and peak memory is that of the largest process.")


def print_section(title: str, method: str) -> None:
    print(f"## {title}\n")
    print_text(method)


def print_text(text: str) -> None:
    print(fill(text, 120, break_on_hyphens=False), end="\n\n")


def print_samples(samples: Samples, heading: str = "Contender") -> None:
    rows = [[heading, "Runs", "Median seconds", "Range", "Time / the first", "CPU seconds", "Requests", "Peak MB"]]
    baseline = median_seconds(next(iter(samples.values())))
    for name, taken in samples.items():
        seconds = [sample.seconds for sample in taken]
        rows.append([name, str(len(taken)), f"{median(seconds):.3f}", f"{min(seconds):.3f} to {max(seconds):.3f}",
                     f"{median(seconds) / baseline:.2f}", f"{median(sample.cpu_seconds for sample in taken):.2f}",
                     f"{median_high(sample.requests for sample in taken):,}", f"{peak_megabytes(taken):.0f}"])
    print_table(rows)


def print_targets(targets: Sequence[Target]) -> None:
    print_table([["Target", "Measured", "Bound", "Met"], *(target.row() for target in targets)])


def print_table(rows: Sequence[Sequence[str]]) -> None:
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows]
    print(lines[0], "|---" * len(rows[0]) + "|", *lines[1:], "", sep="\n", flush=True)
