"""Conan 2 from conda-forge, with a recipe for each library and no remote."""

import os
import subprocess
from collections.abc import Mapping, Sequence
from pathlib import Path

from harness import Sandbox

RECIPE = """
from conan import ConanFile
from conan.tools.cmake import CMake, cmake_layout
from conan.tools.files import collect_libs

class Recipe(ConanFile):
    name = {name!r}
    version = "1.0"
    settings = "os", "arch", "compiler", "build_type"
    exports_sources = "source/*"
    generators = "CMakeToolchain"

    def layout(self):
        cmake_layout(self)

    def build(self):
        cmake = CMake(self)
        cmake.configure({options!r}, build_script_folder={folder!r})
        cmake.build()

    def package(self):
        CMake(self).install()

    def package_info(self):
        self.cpp_info.libs = collect_libs(self)
"""


def install_conan() -> Path:
    tools = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "stax-tests/conan"
    if not (tools / "bin/conan").exists():
        subprocess.run(["micromamba", "create", "--yes", "--quiet", "--prefix", tools, "--override-channels",
                        "--channel", "conda-forge", "conan>=2"], check=True)
    return tools / "bin/conan"


class Conan:
    def __init__(self, sandbox: Sandbox) -> None:
        self._sandbox = sandbox
        self._program = install_conan()
        self._references: list[str] = []
        self._run("remote", "remove", "*")
        self._run("profile", "detect")
        self.version = self._run("--version").split()[-1]

    def export(self, name: str, source: Path, folder: Path, options: Mapping[str, str]) -> None:
        """`folder` is that of its CMakeLists.txt, below `source`."""
        recipe = RECIPE.format(name=name, folder=str("source" / folder), options=dict(options))
        root = self._sandbox.write({"conanfile.py": recipe}, f"recipes/{name}")
        self._sandbox.run("cp", "-R", source, root / "source")
        self._run("export", root)
        self._references.append(f"--requires={name}/1.0")

    def forget_binaries(self) -> None:
        self._run("remove", "--confirm", "*:*")

    def install(self, folder: Path) -> Sequence[str]:
        """Gives the flags for CMake."""
        self._run("install", *self._references, "--build=missing", "--output-folder", folder, "-g", "CMakeDeps",
                  "-g", "CMakeToolchain", "-s", "build_type=Debug", "-c", "tools.cmake.cmaketoolchain:generator=Ninja")
        return [f"-DCMAKE_TOOLCHAIN_FILE={folder}/conan_toolchain.cmake"]

    def _run(self, *arguments: object) -> str:
        return self._sandbox.run(self._program, *arguments).stdout
