"""Publishes each library unmodified, and builds and runs a program that links it as <name>::<name>."""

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
from harness.cmake import CMake
from harness.libraries import LIBRARIES, RealLibrary, files_of_machine_copy, link_and_run
from report import print_table, print_text

WORKS = "works"
# The most telling first.
CAUSES = [r"has sources, but no CMake files", r"has no CMakeLists.txt in .*", r"Cannot find source file:\s+\S+",
          r"error: .*", r"(?<=:\n  ).*", r".* exited \d+"]


def failure_of(library: RealLibrary, entry: Mapping[str, Any], registry: Namespace, folder: Path) -> str:
    """Empty if it works. All output goes to `folder`/log."""
    sandbox = Sandbox(folder)
    if cache := os.environ.get("CCACHE_DIR"):
        sandbox.env |= {"CCACHE_DIR": cache, "CCACHE_BASEDIR": str(folder), "CMAKE_C_COMPILER_LAUNCHER": "ccache",
                        "CMAKE_CXX_COMPILER_LAUNCHER": "ccache"}
    try:
        (folder / "log").write_text(link_and_run(CMake(sandbox), registry, library, entry))
        return ""
    except AssertionError as failure:
        (folder / "log").write_text(str(failure))
        return next((" ".join(found[0].split()) for cause in CAUSES if (found := re.search(cause, str(failure)))),
                    "see its log")


def try_in_cmake(library: RealLibrary, registry: Namespace, work: Path) -> str:
    start = time.monotonic()
    failure = failure_of(library, {}, registry, work / library.name)
    result = f"fails: {failure}" if failure else WORKS
    if failure and library.entry and not failure_of(library, library.entry, registry, work / f"{library.name}-entry"):
        entry = yaml.safe_dump(library.entry, default_flow_style=True, width=1000).strip()[1:-1]
        result = f"works with `{entry}`"
    print(f"{library.name} ({time.monotonic() - start:.0f} s): {result}", file=sys.stderr)
    return result


def has_machine_copy(library: RealLibrary) -> bool:
    return any(path.is_relative_to("/usr/include") for path in files_of_machine_copy(library.debian))


def survey(libraries: list[RealLibrary], work: Path) -> None:
    with Registry(work / "registry") as server, ThreadPoolExecutor(2) as pool:
        registry = Namespace(server, "upstream")
        publisher = Sandbox(work / "publisher")
        for name in dict.fromkeys(name for library in libraries for name in library.beside):
            LIBRARIES[name].publish(publisher, registry)
        results = list(pool.map(lambda library: try_in_cmake(library, registry, work), libraries))
    print_table([["Library", "Declared beside it", "The machine has a copy", "CMake"],
                 *([f"{library.name} {library.version}", ", ".join(library.beside),
                    "yes" if has_machine_copy(library) else "", result]
                   for library, result in zip(libraries, results))])
    version = subprocess.check_output(["cmake", "--version"], text=True).split()[2]
    print_text(f"{results.count(WORKS)} of {len(results)} work with no entry keys under CMake {version}.")


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/survey", description=__doc__,
                                     epilog="It uses the cmake on PATH, and ccache if CCACHE_DIR is set.")
    parser.add_argument("names", nargs="*", metavar="LIBRARY", help="default: all")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="a new folder to leave the builds and logs in")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(LIBRARIES):
        parser.error(f"not in libraries.yaml: {' '.join(sorted(unknown))}")
    libraries = [LIBRARIES[name] for name in arguments.names or LIBRARIES]
    if arguments.keep:
        survey(libraries, arguments.keep.resolve())
        return
    with tempfile.TemporaryDirectory(prefix="stax-survey-") as folder:
        survey(libraries, Path(folder))


if __name__ == "__main__":
    main()
