"""Eight real libraries, and the projects of a program that calls them all."""

import shutil
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from corpus import Library, published
from harness import Namespace, Sandbox
from harness.cmake import CMake, cmake_lists
from harness.libraries import LIBRARIES, NO_DOWNLOADS

NAMES = ["fmt", "json", "googletest", "yaml-cpp", "libuv", "libexpat", "zstd", "pugixml"]
TARGETS = [f"{name}::{name}" for name in NAMES]
FLAGS = ["-G", "Ninja", "-DCMAKE_CXX_STANDARD=17", "-DCMAKE_BUILD_TYPE=Debug"]

# It includes no library's header, so that the time is that of getting the libraries. json has nothing to call.
PROGRAM = """
#include <string>
extern "C" const char* XML_ExpatVersion();
extern "C" unsigned uv_version();
extern "C" unsigned ZSTD_versionNumber();
namespace fmt::v9::detail { bool is_printable(unsigned); }
namespace pugi { std::string as_utf8(const wchar_t*); }
namespace testing { std::string TempDir(); }
namespace YAML { bool IsNullString(const std::string&); }
int main() {
  return !(XML_ExpatVersion() && uv_version() && ZSTD_versionNumber() && fmt::v9::detail::is_printable('a') &&
           pugi::as_utf8(L"a") == "a" && !testing::TempDir().empty() && YAML::IsNullString("~"));
}
"""
# The same program with stand-ins for the libraries, so that it takes as long to compile.
PROGRAM_ALONE = PROGRAM + """
const char* XML_ExpatVersion() { return ""; }
unsigned uv_version() { return 1; }
unsigned ZSTD_versionNumber() { return 1; }
bool fmt::v9::detail::is_printable(unsigned) { return true; }
std::string pugi::as_utf8(const wchar_t*) { return "a"; }
std::string testing::TempDir() { return "/"; }
bool YAML::IsNullString(const std::string&) { return true; }
"""


@dataclass(frozen=True)
class Upstream:
    """What the other tools must be told, so that they build what stax builds."""

    published: Library
    cmake_folder: Path  # Below the library's own.
    options: Mapping[str, str]
    targets: Sequence[str]

    @property
    def name(self) -> str:
        return self.published.name


class Projects:
    """Writes each project into a folder of the sandbox's, and builds it."""

    def __init__(self, registry: Namespace, work: Path) -> None:
        self.sandbox = Sandbox(work)
        # Version managers' shims are slow.
        path = f"{Path(shutil.which('cmake') or '').parent}:/usr/bin"
        self.sandbox.env |= NO_DOWNLOADS | {"PATH": path}
        self._cmake = CMake(self.sandbox)
        self._references = [LIBRARIES[name].publish(self.sandbox, registry) for name in NAMES]
        self.upstreams = [self._inspect(name, registry) for name in NAMES]

    def build_and_run(self, source: Path, folder: Path, *flags: object,
                      env: Mapping[str, object] | None = None) -> None:
        self.sandbox.run("cmake", "-S", source, "-B", folder, *FLAGS, *flags, env=env)
        self.finish(folder, env)

    def finish(self, folder: Path, env: Mapping[str, object] | None = None) -> None:
        """Builds a configured folder, and runs its program."""
        self.sandbox.run("cmake", "--build", folder, env=env)
        self.sandbox.run(folder / "app")

    def with_stax(self, build: str) -> Path:
        """With its lock. The store then has the sources."""
        folder = self.sandbox.manifest(self._references, f"stax-{build}", policy={"build": build})
        program = self._cmake.program(PROGRAM, *TARGETS, suffix="cpp", under=folder)
        self._cmake.project(program, languages="C CXX", under=folder)
        self.sandbox.stax("build", cwd=folder)
        return folder

    def with_find_package(self) -> Path:
        """With a lock, and no line for stax."""
        self.sandbox.stax("build", cwd=self.sandbox.manifest(self._references, "find", policy={"build": "cached"}))
        return self._write("find", [f"find_package({name} REQUIRED)" for name in NAMES], PROGRAM, TARGETS)

    def with_add_subdirectory(self) -> Path:
        """The sources lie outside the project, so that a clone of it does not copy them."""
        lines = []
        for each in self.upstreams:
            source = shutil.copytree(each.published.folder, self.sandbox.root / "sources" / each.name, symlinks=True)
            lines.append(f"add_subdirectory({source / each.cmake_folder} {each.name} EXCLUDE_FROM_ALL)")
        return self._with_upstream_targets("plain", lines)

    def with_fetch_content(self) -> Path:
        """It downloads the archives that stax does. Before CMake 3.28, only this form leaves unused targets out."""
        lines = ["include(FetchContent)"]
        for each in self.upstreams:
            layer, source = each.published, f"${{{each.name}_SOURCE_DIR}}"
            lines += [f"FetchContent_Declare({each.name} URL {layer.layer_url} DOWNLOAD_NAME layer.tar.gz"
                      f" URL_HASH SHA256={layer.layer_digest.removeprefix('sha256:')})",
                      f"FetchContent_Populate({each.name})",
                      f"add_subdirectory({source / each.cmake_folder} {each.name} EXCLUDE_FROM_ALL)"]
        return self._with_upstream_targets("fetchcontent", lines)

    def with_conan(self) -> Path:
        requires = "".join(f"{name}/1.0\n" for name in NAMES)
        self.sandbox.write({"conanfile.txt": f"[requires]\n{requires}[generators]\nCMakeDeps\nCMakeToolchain\n"},
                           "conan")
        return self._write("conan", [f"find_package({name} CONFIG REQUIRED)" for name in NAMES], PROGRAM, TARGETS)

    def without_packages(self) -> Path:
        return self._write("none", [], PROGRAM_ALONE, [])

    def _inspect(self, name: str, registry: Namespace) -> Upstream:
        library = LIBRARIES[name]
        contents = self.sandbox.stax("inspect", "--json", library.folder).json()["contents"]
        return Upstream(published(registry, name, library.folder, library.version),
                        Path(contents["buildFiles"][0]).parent,
                        {option["name"]: "OFF" for option in contents["options"] if option["extra"]},
                        contents["default"])

    def _with_upstream_targets(self, name: str, lines: Sequence[str]) -> Path:
        options = [f'set({option} {value} CACHE BOOL "")'
                   for each in self.upstreams for option, value in each.options.items()]
        return self._write(name, ["set(CMAKE_POLICY_VERSION_MINIMUM 3.5)", *options, *lines], PROGRAM,
                           [target for each in self.upstreams for target in each.targets])

    def _write(self, name: str, lines: Sequence[str], source: str, links: Sequence[str]) -> Path:
        program = self._cmake.program(source, *links, suffix="cpp", under=name)
        return self.sandbox.write({"CMakeLists.txt": cmake_lists("app", *lines, program, languages="C CXX")}, name)
