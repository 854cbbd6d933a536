"""What packages add to a CMake configure once they are in the store."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from statistics import median, quantiles

from bench import Bench
from harness import Sandbox
from harness.cmake import CMake, cmake_lists
from measure import time_starts
from report import Target, print_section, print_table, print_targets
from trees import describe_file, watching

GENERATORS = ["Ninja", "Unix Makefiles"]
STARTS_PER_RUN = 8
MAIN = "int main() {}\n"


def measure_cmake(bench: Bench, work: Path) -> None:
    sandbox = Sandbox(work)
    _write_projects(bench, sandbox)
    sandbox.stax("build", cwd="with")
    starts = bench.runs * STARTS_PER_RUN
    rows = [["Generator", "Packages", "Median ms", "Middle half", "Time / that with none", "Processes started"]]
    targets = []
    for generator in GENERATORS:
        commands = {}
        for project in ("without", "with"):
            commands[project] = [shutil.which("cmake"), "-S", project, "-B", work / f"{project}-{generator.split()[0]}"]
            sandbox.run(*commands[project], "-G", generator)
        processes = {project: _processes_started(sandbox, command) for project, command in commands.items()}
        seconds = time_starts(commands, sandbox, starts)
        ratios = {project: median(taken) / median(seconds["without"]) for project, taken in seconds.items()}
        for project, packages in (("without", 0), ("with", len(bench.corpus))):
            low, middle, high = (1000 * each for each in quantiles(seconds[project]))
            rows.append([generator, str(packages), f"{middle:.1f}", f"{low:.1f} to {high:.1f}",
                         f"{ratios[project]:.2f}", str(processes[project])])
        targets += [Target(f"{generator}: time / that with no packages", ratios["with"], "at most", 1.15),
                    Target(f"{generator}: processes beyond CMake's own", processes["with"] - processes["without"],
                           "at most", 0)]
    written, copied = _bytes_of_new_build_folder(bench, sandbox)

    print_section("An unchanged CMake reconfigure",
                  f"A C++ program that links the {len(bench.corpus)} libraries, each described by `targets` as an "
                  f"include folder, beside the same program in a project that does not load stax; {starts} configures "
                  "each, in turn.")
    print_table(rows)
    print_targets([*targets, Target(f"Bytes of packages among the {written:,} that a new build folder writes", copied,
                                    "at most", 0)])


def _write_projects(bench: Bench, sandbox: Sandbox) -> None:
    cmake = CMake(sandbox)
    links = [f"{library.name}::{library.name}" for library in bench.corpus]
    cmake.project(cmake.program(MAIN, *links, suffix="cpp", under="with"), languages="CXX", under="with")
    sandbox.manifest([{"ref": library.reference,
                       "targets": {library.name: {"includes": ["include" if (library.folder / "include").is_dir()
                                                               else "src"]}}}
                      for library in bench.corpus], under="with")
    program = cmake.program(MAIN, suffix="cpp", under="without")
    sandbox.write({"CMakeLists.txt": cmake_lists("app", program, languages="CXX")}, "without")


def _processes_started(sandbox: Sandbox, command: Sequence[object]) -> int:
    trace = sandbox.root / "trace"
    sandbox.run("strace", "--follow-forks", "--successful-only", "--trace=execve", f"--output={trace}", *command)
    return trace.read_text().count(" execve(") - 1


def _bytes_of_new_build_folder(bench: Bench, sandbox: Sandbox) -> tuple[int, int]:
    """All that its configure writes, in the store too, and the part of that which repeats a file of a package."""
    with watching(sandbox.root) as changed:
        sandbox.run("cmake", "-S", "with", "-B", sandbox.root / "new", "-G", GENERATORS[0])
    contents = [path.read_bytes() for path in changed if path.is_file() and not path.is_symlink()]
    of_packages = {entry.removesuffix(" executable") for entry in bench.files.values()}
    return sum(map(len, contents)), sum(len(each) for each in contents if describe_file(each) in of_packages)
