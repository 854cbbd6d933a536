"""Publishes each library unmodified, and builds and runs a program that links it in CMake and in Bazel."""

import argparse
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import yaml

from harness import Namespace, Registry, Sandbox
from harness.bazel import Bazel, bazel_version
from harness.cmake import CMake
from harness.libraries import (LIBRARIES, RealLibrary, files_of_machine_copy, link_and_run, link_and_run_in_bazel,
                               run_from_another_store)
from report import print_table, print_text

WORKS = "works"
MODES = {"subproject": "As a subproject", "cached": "Compiled once", "bazel": "In Bazel"}
# The most telling first.
CAUSES = [r"has sources, but no CMake files", r"has no CMakeLists.txt in .*", r"Cannot find source file:\s+\S+",
          r"Could NOT find \w+", r"missing input file '.*?'", r"error: .*", r"(?<=:\n  ).*", r".* exited \d+"]


def run_in_cmake(library: RealLibrary, entry: Mapping[str, Any], registry: Namespace, mode: str, folder: Path) -> str:
    sandbox = Sandbox(folder)
    if cache := os.environ.get("CCACHE_DIR"):
        sandbox.env |= {"CCACHE_DIR": cache, "CCACHE_BASEDIR": str(folder), "CMAKE_C_COMPILER_LAUNCHER": "ccache",
                        "CMAKE_CXX_COMPILER_LAUNCHER": "ccache"}
    cmake = CMake(sandbox)
    said = link_and_run(cmake, registry, library, entry, mode)
    if mode == "cached":
        run_from_another_store(cmake, library)
    return said


def run_in_bazel(library: RealLibrary, entry: Mapping[str, Any], registry: Namespace, folder: Path) -> str:
    with Bazel(Sandbox(folder)) as bazel:
        bazel.load_rules()
        return link_and_run_in_bazel(bazel, registry, library, entry)


def failure_of(library: RealLibrary, entry: Mapping[str, Any], registry: Namespace, mode: str, folder: Path) -> str:
    """Empty if it works. All output goes to `folder`/log."""
    try:
        said = (run_in_bazel(library, entry, registry, folder) if mode == "bazel"
                else run_in_cmake(library, entry, registry, mode, folder))
        (folder / "log").write_text(said)
        return ""
    except AssertionError as failure:
        (folder / "log").write_text(str(failure))
        return next((" ".join(found[0].split()) for cause in CAUSES if (found := re.search(cause, str(failure)))),
                    "see its log")


def result_of(library: RealLibrary, registry: Namespace, mode: str, work: Path) -> str:
    start = time.monotonic()
    folder = work / mode / library.name
    failure = failure_of(library, {}, registry, mode, folder)
    result = f"fails: {failure}" if failure else WORKS
    entry = {**library.entry, **(library.bazel_entry if mode == "bazel" else {})}
    if failure and entry and not failure_of(library, entry, registry, mode, folder / "with-entry"):
        result = f"works with `{yaml.safe_dump(entry, default_flow_style=True, width=1000).strip()[1:-1]}`"
    print(f"{library.name}, {mode} ({time.monotonic() - start:.0f} s): {result}", file=sys.stderr)
    return result


def has_machine_copy(library: RealLibrary) -> bool:
    return any(path.is_relative_to("/usr/include") for path in files_of_machine_copy(library.debian))


def survey(libraries: list[RealLibrary], modes: list[str], work: Path) -> None:
    with Registry(work / "registry") as server, ThreadPoolExecutor(2) as pool:
        registry = Namespace(server, "upstream")
        publisher = Sandbox(work / "publisher")
        for name in dict.fromkeys(name for library in libraries for name in library.beside):
            LIBRARIES[name].publish(publisher, registry)
        tries = [[pool.submit(result_of, library, registry, mode, work) for library in libraries] for mode in modes]
        columns = [[attempt.result() for attempt in column] for column in tries]
    print_table([["Library", "Declared beside it", "The machine has a copy", *(MODES[mode] for mode in modes)],
                 *([f"{library.name} {library.version}", ", ".join(library.beside),
                    "yes" if has_machine_copy(library) else "", *results]
                   for library, *results in zip(libraries, *columns))])
    version = subprocess.check_output(["cmake", "--version"], text=True).split()[2]
    for mode, results in zip(modes, columns):
        tools = f"Bazel {bazel_version()} with CMake {version}" if mode == "bazel" else f"CMake {version}"
        print_text(f"{MODES[mode]}, {results.count(WORKS)} of {len(results)} work with no entry keys under {tools}.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/survey", description=__doc__,
                                     epilog="It uses the cmake and the bazel on PATH, and ccache if CCACHE_DIR is set.")
    parser.add_argument("names", nargs="*", metavar="LIBRARY", help="default: all")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder to leave the builds and logs in")
    parser.add_argument("--build", choices=MODES, help="default: all")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(LIBRARIES):
        parser.error(f"not in libraries.yaml: {' '.join(sorted(unknown))}")
    libraries = [LIBRARIES[name] for name in arguments.names or LIBRARIES]
    modes = [arguments.build] if arguments.build else list(MODES)
    if arguments.keep:
        survey(libraries, modes, arguments.keep.resolve())
        return
    with tempfile.TemporaryDirectory(prefix="stax-survey-") as folder:
        survey(libraries, modes, Path(folder))


if __name__ == "__main__":
    main()
