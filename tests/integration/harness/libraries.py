"""Real libraries as their authors ship them, each with a program that calls into it."""

import functools
import hashlib
import re
import shutil
import subprocess
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from .bazel import Bazel, has_real_cc_rules
from .cmake import FROM_CHECKOUT, CMake, cmake_lists
from .differential import compilations_in, flag_differences
from .paths import CHECKOUT
from .registry import Namespace
from .sandbox import Sandbox

# No library gets to download anything.
NO_DOWNLOADS = {"http_proxy": "http://127.0.0.1:1", "https_proxy": "http://127.0.0.1:1",
                "no_proxy": "127.0.0.1,localhost"}
STANDARD = "-DCMAKE_CXX_STANDARD=17"


class NoReference(Exception):
    """Says why plain add_subdirectory gives nothing to compare with."""


@dataclass(frozen=True)
class RealLibrary:
    name: str
    version: str
    headers: str
    check: str
    debian: str
    code: str = ""
    static: str = ""
    beside: Sequence[str] = ()
    entry: Mapping[str, Any] = field(default_factory=dict)
    bazel_entry: Mapping[str, Any] = field(default_factory=dict)

    @property
    def folder(self) -> Path:
        printed = subprocess.check_output([CHECKOUT / "scripts/upstream-source", self.debian], text=True)
        return Path(printed.rstrip("\n"))

    @property
    def program(self) -> str:
        includes = "".join(f"#include <{header}>\n" for header in self.headers.split())
        return f"{includes}{self.code}\nint main() {{ return ({self.check}) ? 0 : 1; }}\n"

    def publish(self, sandbox: Sandbox, registry: Namespace) -> str:
        """Unmodified, and only once to a registry. Returns the reference."""
        reference = registry.ref(f"{self.name}:{self.version}")
        if sandbox.stax("inspect", "--metadata-only", reference, code=None).code != 0:
            sandbox.push(reference, self.folder)
        return reference


LIBRARIES = {name: RealLibrary(name=name, **{"debian": name} | keys)
             for name, keys in yaml.safe_load(Path(__file__).with_suffix(".yaml").read_text()).items()}


@functools.cache
def files_of_machine_copy(source_package: str) -> frozenset[Path]:
    """Of all that Debian has built from it and installed here."""
    installed = subprocess.check_output(["dpkg-query", "--show", "--showformat=${source:Package} ${binary:Package}\n"],
                                        text=True)
    packages = [package for source, package in map(str.split, installed.splitlines()) if source == source_package]
    listed = subprocess.check_output(["dpkg-query", "--listfiles", *packages], text=True) if packages else ""
    return frozenset(path.resolve() for path in map(Path, listed.splitlines()) if path.is_file())


def machine_files_in(sandbox: Sandbox, program: Path, words: str, source_packages: Iterable[str]) -> set[Path]:
    """`words` are the program's commands and the headers that they read."""
    used = {Path(path).resolve() for path in set(re.findall(r"(?<!\S)/usr/\S+", words))}
    by_name = {f"lib{name}.{ending}" for name in re.findall(r"\s-l(\S+)", words) for ending in ("a", "so")}
    used |= {path.resolve() for name in by_name for path in Path("/usr/lib").glob(f"*-linux-*/{name}")}
    loaded = sandbox.run("ldd", program).stdout
    needed = re.findall(r"NEEDED +(\S+)", sandbox.run("objdump", "-p", program).stdout)
    used |= {Path(path).resolve() for name, path in re.findall(r"(\S+) => (/\S+)", loaded) if name in needed}
    return {path for package in source_packages for path in used & files_of_machine_copy(package)}


def machine_files_in_build(cmake: CMake, source_packages: Iterable[str]) -> set[Path]:
    """The machine's copies of these libraries' files that the build of `app` has included or linked."""
    def ninja(*tool: str) -> str:
        return cmake.sandbox.run("ninja", "-C", cmake.folder, "-t", *tool).stdout

    return machine_files_in(cmake.sandbox, cmake.folder / "app", ninja("commands", "app") + ninja("deps"),
                            source_packages)


def machine_files_in_bazel(bazel: Bazel, source_packages: Mapping[str, str]) -> set[Path]:
    """The same for //app. The keys are the names of the libraries in the project."""
    built = bazel.sandbox.project / "bazel-bin"
    folders = [built / "app", *(folder for name in source_packages for folder in built.glob(f"external/*stax_{name}"))]
    records = [file for folder in folders for ending in ("d", "params") for file in folder.rglob(f"*.{ending}")]
    assert any(file.name.startswith("main.") for file in records)
    return machine_files_in(bazel.sandbox, built / "app/app", " ".join(map(Path.read_text, records)),
                            source_packages.values())


def compiled_entries(store: Path) -> list[Path]:
    return sorted((store / "v1/packages").glob("*-compiled*"))


def machine_files_in_entries(sandbox: Sandbox, libraries: Sequence[RealLibrary]) -> set[Path]:
    """The same for the builds of compiled packages."""
    records = "".join((entry / "stax-record.txt").read_text() for entry in compiled_entries(sandbox.store))
    return {path for library in libraries for path in files_of_machine_copy(library.debian)
            if path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest()[:32] in records}


def run_from_another_store(cmake: CMake, library: RealLibrary) -> None:
    """After `link_and_run` under `cached`. Asserts that nothing is compiled when project and store move."""
    other = Sandbox(cmake.sandbox.root / "elsewhere")
    other.env["PATH"] = cmake.sandbox.env["PATH"]
    shutil.copytree(cmake.sandbox.project, other.project, dirs_exist_ok=True)
    other.store.parent.mkdir()
    cmake.sandbox.store.rename(other.store)
    shutil.rmtree(cmake.folder)
    second = CMake(other)
    said = second.configure(STANDARD, env=NO_DOWNLOADS).stderr
    assert "compiling" not in said, f"error: {library.name} has another key in another folder\n{said}"
    second.output()


def link_and_run(cmake: CMake, registry: Namespace, library: RealLibrary, entry: Mapping[str, Any],
                 build: str = "subproject") -> str:
    """Asserts that its program runs with the locked copies. It is declared before what it uses. Gives the warnings."""
    sandbox = cmake.sandbox
    beside = [LIBRARIES[name] for name in library.beside]
    sandbox.manifest([{"ref": library.publish(sandbox, registry), **entry},
                      *(other.publish(sandbox, registry) for other in beside)], policy={"build": build})
    cmake.project(cmake.program(library.program, f"{library.name}::{library.name}", suffix="cpp"), languages="C CXX")
    warnings = cmake.configure(STANDARD, env=NO_DOWNLOADS).stderr
    built = cmake.build(env=NO_DOWNLOADS, code=None)
    assert built.code == 0, f"{warnings}{built.stdout}{built.stderr}"
    sandbox.run(cmake.folder / "app")
    strays = machine_files_in_build(cmake, [one.debian for one in (library, *beside)])
    strays |= machine_files_in_entries(sandbox, [library, *beside])
    assert not strays, f"error: it uses the machine's {min(strays)}"
    return warnings


def options_of_stax(sandbox: Sandbox, library: RealLibrary, contents: Mapping[str, Any]) -> dict[str, str]:
    """What stax sets in a library's own build. Only the text of `inspect` has the value that turns an extra off."""
    extras = {option["name"] for option in contents["options"] if option["extra"]}
    shown = sandbox.stax("inspect", library.name).stdout.partition("extras off")[2]
    return {"BUILD_SHARED_LIBS": "OFF", "BUILD_TESTING": "OFF", "CMAKE_POLICY_VERSION_MINIMUM": "3.5",
            "CMAKE_POLICY_DEFAULT_CMP0077": "NEW",
            **{name: value for name, value in re.findall(r"(\S+)=(\S+)", shown) if name in extras}}


def configure_with_add_subdirectory(sandbox: Sandbox, registry: Namespace, library: RealLibrary,
                                    entry: Mapping[str, Any]) -> Path:
    """Gives the build folder. The libraries beside it still come from stax, and each has a comparison of its own."""
    contents = sandbox.stax("inspect", "--json", library.name).json()["contents"]
    lists = [Path(file) for file in contents["buildFiles"] if Path(file).name == "CMakeLists.txt"]
    if not lists:
        raise NoReference("it has no CMake files")
    targets = [library.static] if library.static else contents["default"]
    if not targets:
        raise NoReference("it defines no library target")
    options = options_of_stax(sandbox, library, contents) | entry.get("cmake", {}).get("options", {})
    project = sandbox.write({"app.cpp": library.program, "CMakeLists.txt": cmake_lists(
        "app", *([FROM_CHECKOUT, "stax_add_packages()"] if library.beside else []), f"""
        add_subdirectory(upstream/{lists[0].parent} upstream EXCLUDE_FROM_ALL)
        # Some libraries force these into the cache. That is a side effect, and not what their targets pass on.
        set(CMAKE_BUILD_TYPE "")
        set(CMAKE_CXX_FLAGS "")
        set(CMAKE_POSITION_INDEPENDENT_CODE OFF)
        add_executable(app app.cpp)
        foreach(target {" ".join(targets)})
          if(TARGET ${{target}})
            target_link_libraries(app PRIVATE ${{target}})
          else()
            message(STATUS "no target ${{target}}")
          endif()
        endforeach()""", languages="C CXX")}, sandbox.root / "reference")
    shutil.copytree(library.folder, project / "upstream", symlinks=True)  # Some write to their source folder.
    sandbox.manifest([LIBRARIES[name].publish(sandbox, registry) for name in library.beside], project,
                     policy={"build": "cached"})
    cmake = CMake(sandbox, "reference-build")
    configured = cmake.configure(STANDARD, *(f"-D{name}={value}" for name, value in options.items()), cwd=project,
                                 env=NO_DOWNLOADS, code=None)
    if configured.code != 0:
        error = textwrap.shorten(configured.stderr.partition("CMake Error")[2], 120, placeholder=" ...")
        raise NoReference(f"as a subdirectory, it has an error {error}")
    if all(f"-- no target {target}\n" in configured.stdout for target in targets):
        raise NoReference(f"as a subdirectory, it does not define {targets[0]}")
    return cmake.folder


def differences_from_add_subdirectory(cmake: CMake, registry: Namespace, library: RealLibrary,
                                      entry: Mapping[str, Any]) -> list[str]:
    """After `link_and_run` under `cached`. To spare a second compile, the reference is only configured."""
    reference = configure_with_add_subdirectory(cmake.sandbox, registry, library, entry)
    expected, actual = (compilations_in(cmake.sandbox, build)["app"]["app.cpp"] for build in (reference, cmake.folder))
    return list(flag_differences(expected, actual, warnings=False))


def link_and_run_in_bazel(bazel: Bazel, registry: Namespace, library: RealLibrary, entry: Mapping[str, Any]) -> str:
    """The same as `link_and_run`, with @stax//<name>. Gives all that Bazel has said."""
    sandbox = bazel.sandbox
    beside = [LIBRARIES[name] for name in library.beside]
    bazel.declare([{"ref": library.publish(sandbox, registry), **entry},
                   *(other.publish(sandbox, registry) for other in beside)], policy={"build": "cached"})
    bazel.program(library.program, f"@stax//{library.name}", suffix="cpp")
    said = bazel("run", "--cxxopt=-std=c++17", "//app", env=NO_DOWNLOADS).stderr
    packages = {one.name: one.debian for one in (library, *beside)}
    strays = machine_files_in_bazel(bazel, packages) if has_real_cc_rules() else set()
    assert not strays, f"error: it uses the machine's {min(strays)}"
    return said
