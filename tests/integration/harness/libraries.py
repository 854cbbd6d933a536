"""Real libraries as their authors ship them, each with a program that calls into it."""

import functools
import json
import re
import shutil
import subprocess
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import yaml

from .bazel import Bazel, has_real_cc_rules
from .cmake import CMake
from .paths import CHECKOUT
from .registry import Namespace
from .sandbox import Sandbox

# No library gets to download anything.
NO_DOWNLOADS = {"http_proxy": "http://127.0.0.1:1", "https_proxy": "http://127.0.0.1:1",
                "no_proxy": "127.0.0.1,localhost"}


@dataclass(frozen=True)
class RealLibrary:
    name: str
    version: str
    headers: str
    check: str
    debian: str
    code: str = ""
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


def machine_files_in(sandbox: Sandbox, program: Path, words: str, libraries: Sequence[RealLibrary]) -> set[Path]:
    """`words` are the program's commands and the headers that they read."""
    used = {Path(path).resolve() for path in set(re.findall(r"(?<!\S)/usr/\S+", words))}
    by_name = {f"lib{name}.{ending}" for name in re.findall(r"\s-l(\S+)", words) for ending in ("a", "so")}
    used |= {path.resolve() for name in by_name for path in Path("/usr/lib").glob(f"*-linux-*/{name}")}
    loaded = sandbox.run("ldd", program).stdout
    needed = re.findall(r"NEEDED +(\S+)", sandbox.run("objdump", "-p", program).stdout)
    used |= {Path(path).resolve() for name, path in re.findall(r"(\S+) => (/\S+)", loaded) if name in needed}
    return {path for library in libraries for path in used & files_of_machine_copy(library.debian)}


def machine_files_in_build(cmake: CMake, libraries: Sequence[RealLibrary]) -> set[Path]:
    """The machine's copies of these libraries' files that the build of `app` has included or linked."""
    def ninja(*tool: str) -> str:
        return cmake.sandbox.run("ninja", "-C", cmake.folder, "-t", *tool).stdout

    return machine_files_in(cmake.sandbox, cmake.folder / "app", ninja("commands", "app") + ninja("deps"), libraries)


def machine_files_in_bazel(bazel: Bazel, libraries: Sequence[RealLibrary]) -> set[Path]:
    """The same for //app."""
    built = bazel.sandbox.project / "bazel-bin"
    folders = [built / "app", *(folder for one in libraries for folder in built.glob(f"external/*stax_{one.name}"))]
    records = [file for folder in folders for ending in ("d", "params") for file in folder.rglob(f"*.{ending}")]
    assert any(file.name.startswith("main.") for file in records)
    return machine_files_in(bazel.sandbox, built / "app/app", " ".join(map(Path.read_text, records)), libraries)


def compiled_entries(store: Path) -> list[Path]:
    return sorted((store / "v1/packages").glob("*-compiled*"))


def machine_files_in_entries(sandbox: Sandbox, libraries: Sequence[RealLibrary]) -> set[Path]:
    """The same for the builds of compiled packages."""
    used = {Path(file).resolve() for entry in compiled_entries(sandbox.store)
            for file in json.loads((entry / "stax-result.json").read_text())["machine"]["files"]}
    return {path for library in libraries for path in used & files_of_machine_copy(library.debian)}


def run_from_another_store(cmake: CMake, library: RealLibrary) -> None:
    """After `link_and_run` under `cached`. Asserts that nothing is compiled when project and store move."""
    other = Sandbox(cmake.sandbox.root / "elsewhere")
    other.env["PATH"] = cmake.sandbox.env["PATH"]
    shutil.copytree(cmake.sandbox.project, other.project, dirs_exist_ok=True)
    other.store.parent.mkdir()
    cmake.sandbox.store.rename(other.store)
    shutil.rmtree(cmake.folder)
    second = CMake(other)
    said = second.configure("-DCMAKE_CXX_STANDARD=17", env=NO_DOWNLOADS).stderr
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
    warnings = cmake.configure("-DCMAKE_CXX_STANDARD=17", env=NO_DOWNLOADS).stderr
    built = cmake.build(env=NO_DOWNLOADS, code=None)
    assert built.code == 0, f"{warnings}{built.stdout}{built.stderr}"
    sandbox.run(cmake.folder / "app")
    strays = machine_files_in_build(cmake, [library, *beside])
    strays |= machine_files_in_entries(sandbox, [library, *beside])
    assert not strays, f"error: it uses the machine's {min(strays)}"
    return warnings


def link_and_run_in_bazel(bazel: Bazel, registry: Namespace, library: RealLibrary, entry: Mapping[str, Any]) -> str:
    """The same as `link_and_run`, with @stax//<name>. Gives all that Bazel has said."""
    sandbox = bazel.sandbox
    beside = [LIBRARIES[name] for name in library.beside]
    bazel.declare([{"ref": library.publish(sandbox, registry), **entry},
                   *(other.publish(sandbox, registry) for other in beside)], policy={"build": "cached"})
    bazel.program(library.program, f"@stax//{library.name}", suffix="cpp")
    said = bazel("run", "--cxxopt=-std=c++17", "//app", env=NO_DOWNLOADS).stderr
    strays = machine_files_in_bazel(bazel, [library, *beside]) if has_real_cc_rules() else set()
    assert not strays, f"error: it uses the machine's {min(strays)}"
    return said
