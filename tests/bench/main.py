"""Measures stax beside other ways to get the same files, on real libraries from Debian's packages."""

import argparse
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from bazel_laziness import measure_bazel
from corpus import Library, publish_corpus
from everyday import measure_everyday
from harness import Namespace, Registry, Sandbox, build_folder
from measure import measure
from memory import measure_memory
from report import print_report
from scenarios import SCENARIOS
from trees import listing

NAMES = [*SCENARIOS, "bazel", "everyday", "memory", "resolve"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/bench/run", description=__doc__,
                                     epilog="Works under TMPDIR, and needs about 700 MB there for each run, "
                                            "or 6 GB for memory.")
    parser.add_argument("--runs", type=int, default=5, help="how often each contender runs (default: 5)")
    parser.add_argument("--scenario", action="append", choices=NAMES, help="may be repeated (default: all)")
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    return arguments


def measure_resolver() -> None:
    print("## Resolving from memory, with 50 versions of each package\n", flush=True)
    subprocess.run([build_folder() / "tests/bench/stax_bench_resolve"], check=True)


def main() -> None:
    arguments = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="stax-bench-") as folder, Registry(Path(folder, "registry")) as server:
        registry = Namespace(server, "corpus")
        corpus: Sequence[Library] = []
        for name in dict.fromkeys(arguments.scenario or NAMES):
            print(f"Measuring: {name}", file=sys.stderr)
            work = Path(folder, name)
            if name == "memory":
                measure_memory(registry, work)
                continue
            if name == "resolve":
                measure_resolver()
                continue
            corpus = corpus or publish_corpus(Sandbox(Path(folder, "publisher")), registry)
            if name in ("bazel", "everyday"):
                (measure_bazel if name == "bazel" else measure_everyday)(corpus, registry, work, arguments.runs)
                continue
            scenario = SCENARIOS[name](corpus, Sandbox(work / "scratch"))
            expected = listing({library.name: library.folder for library in scenario.libraries})
            print_report(scenario, expected, measure(scenario, expected, registry, work, arguments.runs))


if __name__ == "__main__":
    main()
