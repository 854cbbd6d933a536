"""Eight real libraries, from a new build folder to a running program: through stax, add_subdirectory() and Conan."""

import itertools
import shutil
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from statistics import median

from bench import Bench
from conan_peer import Conan
from harness import Sandbox, stax_executable
from harness.cmake import CMake, cmake_lists
from harness.compiling import wrapper
from harness.libraries import LIBRARIES
from measure import time_starts
from report import Target, print_section, print_table, print_targets

NAMES = ["fmt", "json", "googletest", "yaml-cpp", "libuv", "libexpat", "zstd", "pugixml"]
STARTS_PER_RUN = 8

# It includes little, so that the time is that of getting the libraries.
PROGRAM = """
#include <expat.h>
#include <fmt/core.h>
#include <nlohmann/json_fwd.hpp>
#include <pugixml.hpp>
#include <uv.h>
#include <yaml-cpp/null.h>
#include <zstd.h>
namespace testing { std::string TempDir(); }
int main() {
  return !(XML_ExpatVersion() && !fmt::format("{}", 1).empty() && pugi::xml_document().load_string("<a/>") &&
           uv_version() && YAML::IsNullString("~") && ZSTD_versionNumber() && !testing::TempDir().empty());
}
"""
PROGRAM_ALONE = "#include <string>\nint main() { return std::to_string(1).empty(); }\n"

NONE = "No packages"
PLAIN = "`add_subdirectory`"
SUBPROJECTS = "stax, as subprojects"
COLD = "stax, nothing compiled"
FETCHED = "stax, empty store and full build cache"
WARM = "stax, warm store"
CONAN_COLD = "Conan, nothing compiled"
CONAN_WARM = "Conan, all compiled"


class Projects:
    def __init__(self, bench: Bench, work: Path) -> None:
        self.sandbox = Sandbox(work)
        # Version managers' shims are slow.
        self.sandbox.env["PATH"] = f"{Path(shutil.which('cmake') or '').parent}:/usr/bin"
        self.conan = Conan(self.sandbox)
        self._folders = (work / f"build-{number}" for number in itertools.count())
        self._cache = f"-DSTAX_BUILD_CACHE={bench.registry.ref('builds')}"
        self._write(bench)

    def build(self, project: str, *flags: object, folder: Path | None = None) -> Path:
        folder = folder or next(self._folders)
        self.sandbox.run("cmake", "-S", project, "-B", folder, "-G", "Ninja", "-DCMAKE_CXX_STANDARD=17",
                         "-DCMAKE_BUILD_TYPE=Debug", *flags)
        self.sandbox.run("cmake", "--build", folder)
        self.sandbox.run(folder / "app")
        return folder

    def with_conan(self) -> Path:
        folder = next(self._folders)
        return self.build("conan", *self.conan.install(folder), folder=folder)

    def compiled(self, *flags: object) -> Path:
        return self.build("stax", "-DSTAX_BUILD=cached", *flags)

    def fill_build_cache(self) -> None:
        self.compiled(self._cache, "-DSTAX_BUILD_CACHE_PUSH=ON")

    def from_build_cache(self) -> Path:
        return self.compiled(self._cache, f"-DSTAX_CACHE_DIR={next(self._folders)}")

    def forget_binaries(self) -> None:
        self.conan.forget_binaries()
        self.sandbox.stax("cache", "clean")
        self.sandbox.stax("build", cwd="stax")

    def peak_megabytes(self) -> float:
        """Of stax alone, so while it fetches the entries: GNU time would count the compilers too."""
        report = self.sandbox.root / "peak"
        timed = wrapper(self.sandbox, "timed", f'exec /usr/bin/time -a -o {report} -f %M "{stax_executable()}" "$@"')
        self.sandbox.env["STAX"] = str(timed)
        self.from_build_cache()
        self.sandbox.env["STAX"] = str(stax_executable())
        return max(map(int, report.read_text().split())) / 1024

    def _write(self, bench: Bench) -> None:
        sandbox, cmake = self.sandbox, CMake(self.sandbox)
        targets = [f"{name}::{name}" for name in NAMES]
        sandbox.manifest([LIBRARIES[name].publish(sandbox, bench.registry) for name in NAMES], under="stax")
        cmake.project(cmake.program(PROGRAM, *targets, suffix="cpp", under="stax"), languages="C CXX", under="stax")

        lines, defaults = ["set(CMAKE_POLICY_VERSION_MINIMUM 3.5)", "include_directories(zstd/lib)"], []
        for name in NAMES:
            copy = shutil.copytree(LIBRARIES[name].folder, sandbox.project / "plain" / name, symlinks=True)
            contents = sandbox.stax("inspect", "--json", copy).json()["contents"]
            folder = Path(contents["buildFiles"][0]).parent
            extras = {option["name"]: "OFF" for option in contents["options"] if option["extra"]}
            lines += [*(f'set({option} OFF CACHE BOOL "")' for option in extras),
                      f"add_subdirectory({copy / folder} {name} EXCLUDE_FROM_ALL)"]
            defaults += contents["default"]
            static = {"BUILD_SHARED_LIBS": "OFF", "BUILD_TESTING": "OFF", "ZSTD_BUILD_SHARED": "OFF",
                      "CMAKE_INSTALL_LIBDIR": "lib"}
            self.conan.export(name, copy, folder, extras | static)
        self._write_plain(cmake, "plain", lines, PROGRAM, defaults)
        self._write_plain(cmake, "conan", [f"find_package({name} CONFIG REQUIRED)" for name in NAMES], PROGRAM, targets)
        self._write_plain(cmake, "none", [], PROGRAM_ALONE, [])

    def _write_plain(self, cmake: CMake, name: str, lines: Sequence[str], source: str, links: Sequence[str]) -> None:
        program = cmake.program(source, *links, suffix="cpp", under=name)
        self.sandbox.write({"CMakeLists.txt": cmake_lists("app", *lines, program, languages="C CXX")}, name)


def measure_libraries(bench: Bench, work: Path) -> None:
    projects = Projects(bench, work)
    seconds: dict[str, list[float]] = {}
    folders: dict[str, Path] = {}

    def measure(way: str, build: Callable[[], Path]) -> None:
        start = time.perf_counter()
        folders[way] = build()
        seconds.setdefault(way, []).append(time.perf_counter() - start)

    slow: list[tuple[str, Callable[[], Path]]] = [
        (PLAIN, lambda: projects.build("plain")), (SUBPROJECTS, lambda: projects.build("stax")),
        (COLD, projects.compiled), (CONAN_COLD, projects.with_conan)]
    for run in range(bench.fewer_runs):
        projects.forget_binaries()
        for way, build in reversed(slow) if run % 2 else slow:
            measure(way, build)
    projects.fill_build_cache()
    for _ in range(bench.runs):
        measure(NONE, lambda: projects.build("none"))
        measure(WARM, projects.compiled)
        measure(FETCHED, projects.from_build_cache)
        measure(CONAN_WARM, projects.with_conan)
    starts = bench.runs * STARTS_PER_RUN
    again = time_starts({way: [shutil.which("cmake"), folders[way]] for way in (PLAIN, SUBPROJECTS, WARM)},
                        projects.sandbox, starts)

    print_section("Eight real libraries",
                  f"From a new build folder to a running program that calls {', '.join(NAMES)}, in Debug. All have "
                  f"the same options, and the sources are on the disk unless the store is empty. Conan is "
                  f"{projects.conan.version}. A reconfigure is the median of {starts}.")
    print_table([["Way", "Runs", "Median seconds", "Range", "An unchanged reconfigure"],
                 *([way, str(len(taken)), f"{median(taken):.2f}", f"{min(taken):.2f} to {max(taken):.2f}",
                    f"{median(again[way]):.3f}" if way in again else ""] for way, taken in seconds.items())])

    def ratio(one: str, other: str) -> tuple[str, float]:
        return f"{one} / {other}", median(seconds[one]) / median(seconds[other])

    print_targets([Target(*ratio(SUBPROJECTS, PLAIN), "at most", 1.05),
                   Target("The same for a reconfigure", median(again[SUBPROJECTS]) / median(again[PLAIN]),
                          "at most", 1.1),
                   Target(*ratio(SUBPROJECTS, WARM), "at least", 15), Target(*ratio(WARM, NONE), "at most", 2),
                   Target(*ratio(WARM, CONAN_WARM), "under", 1), Target(*ratio(FETCHED, NONE), "at most", 3),
                   Target(*ratio(COLD, SUBPROJECTS), "at most", 1.5), Target(*ratio(COLD, CONAN_COLD), "at most", 1),
                   Target("Peak MB of stax, with an empty store", projects.peak_megabytes(), "under", 100)])
