"""Reads the times of a build with one job from stax's messages and logs."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from deep_graph import name_in_logs
from schedule import Package, Phase

COMMAND = re.compile(r"^stax: that took ([\d.]+) s(.*)$", re.MULTILINE)


def recorded_packages(said: str, store: Path, needs: Mapping[str, Sequence[str]]) -> list[Package]:
    """In the order in which they started. With one job, that is the order of their priority."""
    totals = dict(re.findall(r"^compiled (\S+) .* in ([\d.]+) s", said, re.MULTILINE))
    texts = [file.read_text(errors="replace") for file in store.glob("v1/logs/*-compiled.log")]
    logs = {name: text for name in needs for text in texts if f"\npackage: {name_in_logs(name)}\n" in text}
    if untimed := [name for name in needs if name not in totals or not COMMAND.search(logs.get(name, ""))]:
        raise SystemExit(f"stax has recorded no times for {', '.join(untimed)}")
    return [Package(name, needs[name], list(_phases(logs[name], float(total)))) for name, total in totals.items()]


def _phases(log: str, total: float) -> Iterator[Phase]:
    """The log does not say which link waits for which compile, so a command's links follow all its compiles."""
    commands = [(float(seconds), details) for seconds, details in COMMAND.findall(log)]
    for seconds, details in commands:
        lists = [[float(job) for job in jobs.split()]
                 for jobs in re.findall(r"(?:compiles|links) of ([\d. ]+) s", details)]
        yield Phase([max(0, seconds - sum(sum(jobs) for jobs in lists))], takes_slots="as one job" in details)
        yield from (Phase(jobs, takes_slots=True) for jobs in lists)
    yield Phase([max(0, total - sum(seconds for seconds, _ in commands))], takes_slots=False)  # stax's own work.
