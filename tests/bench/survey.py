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
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import yaml

from harness import Namespace, Registry, Sandbox
from harness.bazel import Bazel, bazel_version
from harness.cmake import CMake
from harness.libraries import (LIBRARIES, NoReference, RealLibrary, differences_from_add_subdirectory,
                               files_of_machine_copy, link_and_run, link_and_run_in_bazel, run_from_another_store)
from report import print_table, print_text

WORKS = "works"
SAME = "yes"
DIFFERS = "no: "
MODES = {"subproject": "As a subproject", "cached": "Compiled once", "bazel": "In Bazel"}
# The most telling first.
CAUSES = [r"has sources, but no CMake files", r"has no CMakeLists.txt in .*", r"Cannot find source file:\s+\S+",
          r"Could NOT find \w+", r"missing input file '.*?'", r"error: .*", r"(?<=:\n  ).*", r".* exited \d+"]


@dataclass(frozen=True)
class Cells:
    """What the table says of one library in one mode."""

    result: str
    likeness: str = ""  # Only a library that works when compiled once is compared with add_subdirectory.


def likeness_of(cmake: CMake, library: RealLibrary, entry: Mapping[str, Any], registry: Namespace) -> str:
    try:
        found = differences_from_add_subdirectory(cmake, registry, library, entry)
    except NoReference as reason:
        return f"no reference: {reason}"
    return DIFFERS + "; ".join(found) if found else SAME


def run_in_cmake(library: RealLibrary, entry: Mapping[str, Any], registry: Namespace, mode: str,
                 folder: Path) -> tuple[str, str]:
    """Gives the warnings, and the likeness."""
    sandbox = Sandbox(folder)
    if cache := os.environ.get("CCACHE_DIR"):
        sandbox.env |= {"CCACHE_DIR": cache, "CCACHE_BASEDIR": str(folder), "CMAKE_C_COMPILER_LAUNCHER": "ccache",
                        "CMAKE_CXX_COMPILER_LAUNCHER": "ccache"}
    cmake = CMake(sandbox)
    said = link_and_run(cmake, registry, library, entry, mode)
    if mode != "cached":
        return said, ""
    likeness = likeness_of(cmake, library, entry, registry)
    run_from_another_store(cmake, library)
    return said, likeness


def run_in_bazel(library: RealLibrary, entry: Mapping[str, Any], registry: Namespace, folder: Path) -> str:
    with Bazel(Sandbox(folder)) as bazel:
        bazel.load_rules()
        return link_and_run_in_bazel(bazel, registry, library, entry)


def try_once(library: RealLibrary, entry: Mapping[str, Any], registry: Namespace, mode: str, folder: Path) -> Cells:
    """All output goes to `folder`/log."""
    try:
        said, likeness = ((run_in_bazel(library, entry, registry, folder), "") if mode == "bazel"
                          else run_in_cmake(library, entry, registry, mode, folder))
        (folder / "log").write_text(said)
        return Cells(WORKS, likeness)
    except AssertionError as failure:
        (folder / "log").write_text(str(failure))
        causes = (" ".join(found[0].split()) for cause in CAUSES if (found := re.search(cause, str(failure))))
        return Cells(f"fails: {next(causes, 'see its log')}")


def result_of(library: RealLibrary, registry: Namespace, mode: str, work: Path) -> Cells:
    start = time.monotonic()
    folder = work / mode / library.name
    cells = try_once(library, {}, registry, mode, folder)
    entry = {**library.entry, **(library.bazel_entry if mode == "bazel" else {})}
    if cells.result != WORKS and entry:
        second = try_once(library, entry, registry, mode, folder / "with-entry")
        if second.result == WORKS:
            keys = yaml.safe_dump(entry, default_flow_style=True, width=1000).strip()[1:-1]
            cells = Cells(f"works with `{keys}`", second.likeness)
    likeness = f"; same as add_subdirectory: {cells.likeness}" if cells.likeness else ""
    print(f"{library.name}, {mode} ({time.monotonic() - start:.0f} s): {cells.result}{likeness}", file=sys.stderr)
    return cells


def has_machine_copy(library: RealLibrary) -> bool:
    return any(path.is_relative_to("/usr/include") for path in files_of_machine_copy(library.debian))


def survey(libraries: list[RealLibrary], modes: list[str], work: Path) -> None:
    with Registry(work / "registry") as server, ThreadPoolExecutor(2) as pool:
        registry = Namespace(server, "upstream")
        publisher = Sandbox(work / "publisher")
        for name in dict.fromkeys(name for library in libraries for name in library.beside):
            LIBRARIES[name].publish(publisher, registry)
        tries = [[pool.submit(result_of, library, registry, mode, work) for library in libraries] for mode in modes]
        cells = {mode: [attempt.result() for attempt in column] for mode, column in zip(modes, tries)}
    columns = {}
    for mode in modes:
        columns[MODES[mode]] = [one.result for one in cells[mode]]
        if mode == "cached":
            columns["Same as `add_subdirectory`"] = [one.likeness for one in cells[mode]]
    print_table([["Library", "Declared beside it", "The machine has a copy", *columns],
                 *([f"{library.name} {library.version}", ", ".join(library.beside),
                    "yes" if has_machine_copy(library) else "", *results]
                   for library, *results in zip(libraries, *columns.values()))])
    version = subprocess.check_output(["cmake", "--version"], text=True).split()[2]
    for mode in modes:
        results = columns[MODES[mode]]
        tools = f"Bazel {bazel_version()} with CMake {version}" if mode == "bazel" else f"CMake {version}"
        print_text(f"{MODES[mode]}, {results.count(WORKS)} of {len(results)} work with no entry keys under {tools}.")
    if compared := [one.likeness for one in cells.get("cached", []) if one.likeness.startswith((SAME, DIFFERS))]:
        print_text(f"{compared.count(SAME)} of the {len(compared)} that have a reference give what "
                   "`add_subdirectory` gives.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/survey", description=__doc__,
                                     epilog="It uses the cmake and the bazel on PATH, and ccache if CCACHE_DIR is set.")
    parser.add_argument("names", nargs="*", metavar="LIBRARY", help="default: all")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder to leave the builds and logs in")
    parser.add_argument("--build", action="append", choices=MODES, help="may be given more than once; default: all")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(LIBRARIES):
        parser.error(f"not in libraries.yaml: {' '.join(sorted(unknown))}")
    libraries = [LIBRARIES[name] for name in arguments.names or LIBRARIES]
    modes = list(dict.fromkeys(arguments.build or MODES))
    if arguments.keep:
        survey(libraries, modes, arguments.keep.resolve())
        return
    with tempfile.TemporaryDirectory(prefix="stax-survey-") as folder:
        survey(libraries, modes, Path(folder))


if __name__ == "__main__":
    main()
