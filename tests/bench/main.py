"""Measures stax against its speed targets, beside other tools, on real libraries from Debian's packages."""

import argparse
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from bazel_laziness import measure_bazel
from bazel_libraries import measure_bazel_libraries
from bench import Bench
from cold import measure_cold, measure_latency, measure_tls
from conan_peer import install_conan
from configure import measure_configure
from corpus import corpus_folders
from deep_graph import upstreams
from earlier import measure_against_earlier
from eight_libraries import NAMES
from everyday import measure_everyday
from graph import measure_graph
from harness import CHECKOUT, Namespace, Registry, Sandbox, build_folder
from harness.libraries import LIBRARIES
from harness.rows import download, has_network, rerun_without_network
from libraries import measure_libraries
from memory import measure_memory
from push import measure_push
from reconfigure import measure_cmake
from report import print_machine
from round_trips import measure_round_trips
from scaling import measure_scaling
from shared_layer import measure_shared_layer
from subprojects import measure_subprojects

PEERS = ["cp", "curl", "oras", "fetchcontent"]


def measure_resolver() -> None:
    program = build_folder() / "tests/bench/stax_bench_resolve"
    if not program.exists():
        print(f"Skipped: {program} is not built", file=sys.stderr)
        return
    print("## Resolving from memory, with 50 versions of each package\n", flush=True)
    subprocess.run([program], check=True)


SCENARIOS: dict[str, Callable[[Bench, Path], None]] = {
    "libraries": measure_libraries,
    "graph": measure_graph,
    "configure": measure_configure,
    "earlier": measure_against_earlier,
    "subprojects": measure_subprojects,
    "cold": measure_cold,
    "tls": measure_tls,
    "latency": measure_latency,
    "round-trips": measure_round_trips,
    "everyday": measure_everyday,
    "cmake": measure_cmake,
    "shared-layer": measure_shared_layer,
    "push": measure_push,
    "scaling": measure_scaling,
    "resolve": lambda bench, work: measure_resolver(),
    "bazel": lambda bench, work: measure_bazel(bench.corpus, bench.registry, work, bench.runs),
    "bazel-libraries": measure_bazel_libraries,
    "memory": lambda bench, work: measure_memory(bench.registry, work),
}
ON_REQUEST = ["bazel", "bazel-libraries", "earlier", "memory"]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        prog="tests/bench/run", description=__doc__,
        epilog="Works under TMPDIR, where it needs about 15 GB, and deletes nothing until the end. ext4 can be slow to "
               "create files for some minutes after that: use --keep if another timing follows. A missed target shows "
               "in its table; only wrong files or a failed command change the exit code.")
    parser.add_argument("--runs", type=int, default=5, help="how often each contender runs; slow ones run half as "
                                                            "often, the quickest three times as often, and "
                                                            "FetchContent in `cold` once (default: 5)")
    parser.add_argument("--scenario", action="append", choices=SCENARIOS,
                        help=f"may be repeated (default: all but {', '.join(ON_REQUEST)})")
    parser.add_argument("--peer", action="append", choices=PEERS,
                        help="may be repeated (default: all, oras only if it is on PATH)")
    parser.add_argument("--earlier-stax", type=lambda path: Path(path).resolve(), metavar="EXECUTABLE",
                        help="another version: a contender in `cold` and `earlier`, and whose digests push must "
                             "reproduce")
    parser.add_argument("--chart", type=Path, default=CHECKOUT / "docs/performance.svg", metavar="FILE",
                        help="where `libraries` draws its chart (default: docs/performance.svg, for the README)")
    parser.add_argument("--keep", action="store_true", help="leave the work folder behind")
    arguments = parser.parse_args()
    if arguments.runs < 1:
        parser.error("--runs must be at least 1")
    if arguments.earlier_stax and not shutil.which(arguments.earlier_stax):
        parser.error(f"{arguments.earlier_stax} is not an executable")
    if not shutil.which("oras"):
        if "oras" in (arguments.peer or []):
            parser.error("oras is not on PATH")
        if not arguments.peer:
            if has_network():  # Or the second start would say it again.
                print("oras is not on PATH, so the targets that compare with it are left out", file=sys.stderr)
            arguments.peer = [peer for peer in PEERS if peer != "oras"]
    arguments.scenario = arguments.scenario or [name for name in SCENARIOS if name not in ON_REQUEST]
    return arguments


def _download(scenarios: set[str]) -> None:
    """Gets what the scenarios need while there is still a network."""
    if scenarios & {"graph", "libraries"}:
        install_conan()
    if "graph" in scenarios:
        download(upstreams().values())
    if scenarios - {"graph"}:
        corpus_folders()
        assert all(LIBRARIES[name].folder.is_dir() for name in NAMES)


def _remove(folder: Path) -> None:
    subprocess.run(["chmod", "-R", "u+w", folder], check=True)  # Stores are read-only.
    shutil.rmtree(folder)


def main() -> int:
    arguments = parse_arguments()
    if has_network():
        _download(set(arguments.scenario))
        return rerun_without_network()
    with ExitStack() as cleanup:
        folder = Path(tempfile.mkdtemp(prefix="stax-bench-"))
        if arguments.keep:
            print(f"Working in {folder}", file=sys.stderr)
        else:
            cleanup.callback(_remove, folder)
        registry = Namespace(cleanup.enter_context(Registry(folder / "registry")), "corpus")
        bench = Bench(registry, Sandbox(folder / "publisher"), arguments.runs, arguments.peer or PEERS,
                      arguments.earlier_stax, arguments.chart)
        print_machine(folder, with_oras="oras" in bench.peers)
        for name in dict.fromkeys(arguments.scenario):
            start = time.monotonic()
            SCENARIOS[name](bench, folder / name)
            print(f"Measured {name} in {time.monotonic() - start:.0f} s", file=sys.stderr)
    return 0


if __name__ == "__main__":
    sys.exit(main())
