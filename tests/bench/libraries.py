"""Real libraries through stax, beside plain add_subdirectory()."""

import shutil
import time
from pathlib import Path
from statistics import median

from bench import Bench
from harness import Sandbox
from harness.cmake import CMake, cmake_lists
from harness.libraries import LIBRARIES, RealLibrary
from measure import time_starts
from report import Target, print_section, print_table, print_targets

NAMES = ["fmt", "json", "googletest", "yaml-cpp", "libuv", "libexpat", "zstd", "pugixml"]
STARTS_PER_RUN = 8
WAYS = ["plain", "stax"]


def measure_libraries(bench: Bench, work: Path) -> None:
    sandbox = Sandbox(work)
    sandbox.env["PATH"] = f"{Path(shutil.which('cmake') or '').parent}:/usr/bin"  # Version managers' shims are slow.
    libraries = [LIBRARIES[name] for name in NAMES]
    _write_projects(bench, sandbox, libraries)

    first: dict[str, list[float]] = {way: [] for way in WAYS}
    for run in range(bench.fewer_runs):
        for way in WAYS if run % 2 else reversed(WAYS):
            start = time.perf_counter()
            sandbox.run("cmake", "-S", way, "-B", work / f"{way}-{run}", "-G", "Ninja", "-DCMAKE_CXX_STANDARD=17",
                        "-DCMAKE_BUILD_TYPE=Debug")
            sandbox.run("cmake", "--build", work / f"{way}-{run}")
            first[way].append(time.perf_counter() - start)
            for library in libraries:
                sandbox.run(work / f"{way}-{run}" / f"use-{library.name}")
    starts = bench.runs * STARTS_PER_RUN
    again = time_starts({way: [shutil.which("cmake"), "-S", way, "-B", work / f"{way}-0"] for way in WAYS},
                        sandbox, starts)

    print_section("Real libraries as subprojects",
                  f"A program for each of {', '.join(NAMES)}, in Debug and with a full store. The plain project has "
                  "the same options, and builds the same targets. Medians of "
                  f"{bench.fewer_runs} builds in new folders, and of {starts} reconfigures.")
    steps = [("A first configure and build", first, 1.05), ("An unchanged reconfigure", again, 1.1)]
    print_table([["Step", "`add_subdirectory`, seconds", "stax, seconds"],
                 *([step, *(f"{median(seconds[way]):.3f}" for way in WAYS)] for step, seconds, _ in steps)])
    print_targets([Target(f"{step}: stax's time / the plain one", median(seconds["stax"]) / median(seconds["plain"]),
                          "at most", bound) for step, seconds, bound in steps])


def _write_projects(bench: Bench, sandbox: Sandbox, libraries: list[RealLibrary]) -> None:
    cmake = CMake(sandbox)
    sandbox.manifest([library.publish(sandbox, bench.registry) for library in libraries], under="stax")
    sandbox.stax("build", cwd="stax")
    cmake.project(*(cmake.program(library.program, f"{library.name}::{library.name}", name=f"use-{library.name}",
                                  suffix="cpp", under="stax") for library in libraries),
                  languages="C CXX", under="stax")
    lines = ["set(CMAKE_POLICY_VERSION_MINIMUM 3.5)"]
    for library in libraries:
        copy = shutil.copytree(library.folder, sandbox.project / "plain" / library.name, symlinks=True)
        contents = sandbox.stax("inspect", "--json", copy).json()["contents"]
        lines += [f'set({option["name"]} OFF CACHE BOOL "")' for option in contents["options"] if option["extra"]]
        lines += [f"add_subdirectory({(copy / contents['buildFiles'][0]).parent} {library.name} EXCLUDE_FROM_ALL)",
                  cmake.program(library.program, *contents["default"], name=f"use-{library.name}", suffix="cpp",
                                under="plain")]
    lines.append("target_include_directories(use-zstd PRIVATE zstd/lib)")  # Its target gives no folder.
    sandbox.write({"CMakeLists.txt": cmake_lists("app", *lines, languages="C CXX")}, "plain")
