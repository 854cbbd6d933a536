"""What stax adds to Bazel's fetch and analysis of eight real libraries, beside the same rules checked in."""

import re
import shutil
import time
from pathlib import Path
from statistics import median

from bench import Bench
from eight_libraries import NAMES, PROGRAM
from harness import CHECKOUT, Sandbox
from harness.bazel import Bazel, bazel_version, has_bzlmod
from harness.libraries import LIBRARIES
from report import Target, print_section, print_table, print_targets


def measure_bazel_libraries(bench: Bench, work: Path) -> None:
    if has_bzlmod():
        raise SystemExit("the checked-in copy is a WORKSPACE, so this needs Bazel 4 on PATH")
    with Bazel(Sandbox(work / "stax")) as with_stax, Bazel(Sandbox(work / "checked-in")) as checked_in:
        sandbox = with_stax.sandbox
        with_stax.load_rules()
        with_stax.declare([LIBRARIES[name].publish(sandbox, bench.registry) for name in NAMES])
        log = sandbox.root / "helper-runs"
        sandbox.env["STAX"] = str(with_stax.logging_helper(log))
        for bazel in (with_stax, checked_in):
            bazel.program(PROGRAM, *(f"@stax//{name}" for name in NAMES), suffix="cpp")
        first = _analysis_seconds(with_stax)
        with_stax.output("--cxxopt=-std=c++17")
        log.write_text("")
        with_stax.output("--cxxopt=-std=c++17")
        helper_runs = len(log.read_text().splitlines())
        _check_in(with_stax, checked_in.sandbox)
        pairs = [(_analysis_seconds(with_stax), _analysis_seconds(checked_in)) for _ in range(bench.runs)]

    warm, plain = (median(seconds) for seconds in zip(*pairs))
    print_section(f"Eight real libraries in Bazel {bazel_version()}",
                  f"The libraries are {', '.join(NAMES)}. Each run is `bazel build --nobuild` after "
                  "`bazel clean --expunge`, so it starts the server and finds the toolchain. The checked-in rules are "
                  f"copies of what stax wrote, as local repositories. Runs: {bench.runs}, and one of the last row.")
    print_table([["Rules", "Median seconds"], ["Checked in", f"{plain:.2f}"], ["stax, warm store", f"{warm:.2f}"],
                 ["stax, empty store", f"{first:.2f}"]])
    print_targets([Target("Warm store / checked in", warm / plain, "at most", 1.5),
                   Target("stax processes in a second build", helper_runs, "at most", 0)])


def _analysis_seconds(bazel: Bazel) -> float:
    bazel("clean", "--expunge")
    start = time.perf_counter()
    bazel("build", "--nobuild", "//app")
    return time.perf_counter() - start


def _check_in(bazel: Bazel, into: Sandbox) -> None:
    places = {"rules_stax": CHECKOUT}
    for folder in (bazel.output_base / "external").iterdir():
        if re.fullmatch(r"stax(_.*)?", folder.name):
            places[folder.name] = shutil.copytree(folder, into.project / "third_party" / folder.name)
    into.write({"WORKSPACE": "".join(f'local_repository(name = "{name}", path = "{path}")\n'
                                     for name, path in places.items())})
