"""Adds each row of the catalogue to a new project, and builds and runs a program with the line that stax prints."""

import argparse
import contextlib
import fcntl
import re
import shutil
import sys
import tempfile
import time
from pathlib import Path

from harness import Sandbox
from harness.bazel import Bazel
from harness.cmake import CMake
from harness.rows import (RELEASES, ROWS, TRIALS, Trial, Upstream, download, has_network, read_texts,
                          rerun_without_network, run_in_bazel, run_in_cmake, run_under_wine, serve, upstreams_for)
from harness.server import ScriptedServer

TOOLS = ("cmake", "bazel", "windows")


def record(name: str, tool: str, version: str, works: bool) -> None:
    """Rewrites the line `tried` of a row, and leaves the rest as it was typed."""
    file = ROWS / f"{name}.yaml"
    with file.open() as held:
        fcntl.flock(held, fcntl.LOCK_EX)
        tried = {one: set(versions) for one, versions in read_texts(file).get("tried", {}).items()}
        tried[tool] = tried.get(tool, set()) - {version} | ({version} if works else set())
        lists = [f"{one}: [{', '.join(sorted(tried[one], key=numbers_in))}]" for one in TOOLS if tried.get(one)]
        text = re.sub(r"^tried:.*\n", "", file.read_text(), flags=re.MULTILINE)
        file.write_text(text + (f"tried: {{{', '.join(lists)}}}\n" if lists else ""))


def numbers_in(version: str) -> list[int]:
    return [int(number) for number in re.findall(r"\d+", version)]


class Checker:
    """All rows share one store, so a library that many need is compiled once. They share one Bazel server too."""

    def __init__(self, work: Path, scratch: Path, stack: contextlib.ExitStack, arguments: argparse.Namespace) -> None:
        self._work = work
        self._scratch = scratch
        self._stack = stack
        self._arguments = arguments
        self._bazel: Bazel | None = None

    def check(self, name: str, tool: str) -> bool:
        start = time.monotonic()
        upstreams = upstreams_for(name, self._arguments.release)
        version = upstreams[name].version
        log = self._work / "logs" / f"{name}-{version}-{tool}.log"
        log.parent.mkdir(parents=True, exist_ok=True)
        notes: list[str] = []
        try:
            log.write_text(self._run(tool, upstreams[name].trial, upstreams, notes))
            works = True
        except AssertionError as failure:
            log.write_text(str(failure))
            works = False
        outcome = "works" if works else f"FAILS, see {log}"
        print("; ".join([f"{name} {version} in {tool} ({time.monotonic() - start:.0f} s): {outcome}", *notes]),
              flush=True)
        if self._arguments.record:
            record(name, tool, version, works)
        return works

    def _run(self, tool: str, trial: Trial, upstreams: dict[str, Upstream], notes: list[str]) -> str:
        with ScriptedServer() as server:
            if tool == "bazel":
                bazel = self._emptied_bazel()
                notes += serve(bazel.sandbox, upstreams, server, self._arguments.built_in)
                return run_in_bazel(bazel, trial, list(upstreams.values()))
            shutil.rmtree(self._scratch / tool, ignore_errors=True)
            sandbox = self._sandbox(tool)
            notes += serve(sandbox, upstreams, server, self._arguments.built_in)
            if tool == "windows":
                return run_under_wine(CMake(sandbox), trial)
            return run_in_cmake(CMake(sandbox), trial, list(upstreams.values()))

    def _sandbox(self, name: str) -> Sandbox:
        sandbox = Sandbox(self._scratch / name)
        sandbox.env["STAX_CACHE_DIR"] = str(self._work / "store")
        return sandbox

    def _emptied_bazel(self) -> Bazel:
        self._bazel = self._bazel or self._stack.enter_context(Bazel(self._sandbox("bazel")))
        self._bazel.start_over()
        return self._bazel


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tests/catalog/check", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="ROW", help="default: all that have a trial")
    parser.add_argument("--tool", action="append", choices=TOOLS,
                        help="`windows` is CMake with MinGW, under Wine; may be repeated; default: all")
    parser.add_argument("--release", choices=RELEASES, default=RELEASES[0],
                        help="the release of Debian to take a library from, if it has it; default: %(default)s")
    parser.add_argument("--keep", type=Path, metavar="FOLDER",
                        help="keeps the store and the logs there, for later runs")
    parser.add_argument("--record", action="store_true", help="writes the outcome into each row's `tried`")
    parser.add_argument("--built-in", action="store_true", help="takes the rows from the executable, not from catalog/")
    arguments = parser.parse_args()
    known = sorted(file.stem for file in TRIALS.glob("*.yaml"))
    if unknown := set(arguments.names) - set(known):
        parser.error(f"{TRIALS} has no trial for {' '.join(sorted(unknown))}")
    arguments.names = arguments.names or known
    return arguments


def main() -> int:
    arguments = parse_arguments()
    if has_network():
        download(one for name in arguments.names for one in upstreams_for(name, arguments.release).values())
        return rerun_without_network()
    all_work = True
    with contextlib.ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="stax-rows-")))
        checker = Checker(arguments.keep.resolve() if arguments.keep else scratch, scratch, stack, arguments)
        for tool in arguments.tool or TOOLS:
            working = sum(checker.check(name, tool) for name in arguments.names)
            print(f"{working} of {len(arguments.names)} work in {tool}")
            all_work = all_work and working == len(arguments.names)
    return 0 if all_work else 1


if __name__ == "__main__":
    sys.exit(main())
