"""What a Bazel build pays for packages that it declares and does not use."""

import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from corpus import Library
from harness import Namespace, Sandbox
from harness.bazel import Bazel, has_bzlmod, printing
from report import print_table

USED = "zlib1g-dev"


@dataclass(frozen=True)
class Build:
    seconds: float
    requests: int
    downloaded: list[str]
    helper_runs: int


def measure_bazel(corpus: Sequence[Library], registry: Namespace, work: Path, runs: int) -> None:
    """Fails unless only the library in use is downloaded, and the second build starts no stax."""
    pairs = [_first_and_second(corpus, registry, Sandbox(work / f"run-{run}")) for run in range(runs)]
    print(f"## Bazel with {'Bzlmod' if has_bzlmod() else 'WORKSPACE'}: {len(corpus)} libraries declared, one used\n")
    print(f"Runs: {runs}. Each starts with an empty store, and a server that has found its toolchain.\n")
    print_table([["Build", "Median seconds", "Requests", "Libraries downloaded", "stax processes"],
                 _row("First", [first for first, _ in pairs]), _row("Second", [second for _, second in pairs])])
    for first, second in pairs:
        if first.downloaded != [USED] or not first.helper_runs or second.requests or second.helper_runs:
            raise SystemExit(f"expected {USED} alone and then nothing, but got {first} and {second}")


def _first_and_second(corpus: Sequence[Library], registry: Namespace, sandbox: Sandbox) -> tuple[Build, Build]:
    with Bazel(sandbox) as bazel:
        bazel.start_over()
        bazel.declare([library.reference for library in corpus])
        bazel.program(printing("zlib.h", "zlibVersion()", form="%s"), f"@stax//{USED}")
        bazel.program(printing("", "0"), name="plain")
        log = sandbox.root / "helper-runs"
        sandbox.env["STAX"] = str(bazel.logging_helper(log))
        bazel("build", "//plain")
        bazel.empty_store()
        # A WORKSPACE has made the hub already, and its cost belongs to the first build.
        sandbox.write({"stax.yaml": sandbox.read("stax.yaml") + "# Edited.\n"})
        return _build(bazel, log, corpus, registry), _build(bazel, log, corpus, registry)


def _build(bazel: Bazel, log: Path, corpus: Sequence[Library], registry: Namespace) -> Build:
    log.write_text("")
    with registry.recording() as requests:
        start = time.perf_counter()
        bazel("build", "//app")
        seconds = time.perf_counter() - start
    urls = {f"http://{registry.server.host}{request.split()[1]}" for request in requests}
    downloaded = [library.name for library in corpus if library.layer_url in urls]
    return Build(seconds, len(requests), downloaded, len(log.read_text().splitlines()))


def _row(name: str, builds: Sequence[Build]) -> list[str]:
    return [name, f"{median(build.seconds for build in builds):.2f}", str(max(build.requests for build in builds)),
            str(max(len(build.downloaded) for build in builds)), str(max(build.helper_runs for build in builds))]
