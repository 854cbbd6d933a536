"""The commands that people run all day, beside the time that stax takes to start."""

import shutil
from pathlib import Path
from statistics import median, quantiles

from bench import Bench
from harness import Sandbox, stax_executable
from measure import time_starts
from report import Target, print_section, print_table, print_targets
from trees import watching

STARTS_PER_RUN = 20
BARE, VERSION, BUILD = "`true`, a bare process", "`stax --version`", "`stax build`"


def measure_everyday(bench: Bench, work: Path) -> None:
    sandbox = Sandbox(work)
    sandbox.manifest([library.reference for library in bench.corpus])
    sandbox.stax("build")
    commands: dict[str, list[object]] = {BARE: [shutil.which("true")]}
    for words in ["--version", "build", "tree", f"why {bench.corpus[0].name}", "env", "exec -- true"]:
        commands[f"`stax {words}`"] = [stax_executable(), *words.split()]

    requests, writes = {}, {}
    for name, command in commands.items():
        with bench.registry.recording() as requests[name], watching(sandbox.root) as writes[name]:
            time_starts({name: command}, sandbox, starts=3)
    starts = bench.runs * STARTS_PER_RUN
    seconds = time_starts(commands, sandbox, starts)
    ratios = {name: median(taken) / median(seconds[VERSION]) for name, taken in seconds.items()}

    print_section("With nothing to do",
                  f"A current lock and {len(bench.corpus)} packages in the store; {starts} starts each, in turn. "
                  "Requests, and paths changed in the project, the home and the temporary folder, are totals over "
                  "three starts before those.")
    rows = [["Command", "Median ms", "Middle half", "Time / `--version`'s", "Requests", "Paths changed"]]
    for name, taken in seconds.items():
        low, middle, high = (1000 * each for each in quantiles(taken))
        rows.append([name, f"{middle:.2f}", f"{low:.2f} to {high:.2f}", f"{ratios[name]:.2f}",
                     str(len(requests[name])), str(len(writes[name]))])
    print_table(rows)
    print_targets([Target(f"Time of {BUILD} / `--version`'s", ratios[BUILD], "at most", 5),
                   Target("Its requests", len(requests[BUILD]), "at most", 0),
                   Target("Paths that it changes", len(writes[BUILD]), "at most", 0)])
