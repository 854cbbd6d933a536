"""Conan 2 from conda-forge, with a recipe for each library and remotes on loopback."""

import json
import os
import subprocess
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path

from eight_libraries import Upstream
from harness import Sandbox
from harness.nginx import Nginx, file_store

STATIC = {"BUILD_SHARED_LIBS": "OFF", "BUILD_TESTING": "OFF", "ZSTD_BUILD_SHARED": "OFF", "CMAKE_INSTALL_LIBDIR": "lib"}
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


class Remote:
    """Files that nginx stores and serves at the paths of Conan's protocol: conda-forge's Conan has no server."""

    def __init__(self, folder: Path, servers: ExitStack) -> None:
        self._files = folder / "files"
        answers = """location = /v1/ping { add_header X-Conan-Server-Capabilities revisions; return 200; }
                     location = /v2/users/check_credentials { return 200; }
                     location ~ /(latest|files)$ { default_type application/json; try_files $uri/index =404; }"""
        self.url = f"http://{servers.enter_context(Nginx(folder, file_store(self._files) + answers)).host}"

    def write_listings(self) -> None:
        """A real server makes these on request."""
        for files in list(self._files.rglob("files")):
            (files / "index").write_text(json.dumps({"files": {file.name: {} for file in files.iterdir()}}))
            latest = files.parents[2] / "latest"
            latest.mkdir()
            (latest / "index").write_text(json.dumps({"revision": files.parent.name, "time": "2000-01-01T00:00:00Z"}))


class Conan:
    """The sandbox's own home has the recipes. One remote has them too, and another also gets the binaries."""

    def __init__(self, sandbox: Sandbox, libraries: Sequence[Upstream], servers: ExitStack) -> None:
        self._sandbox = sandbox
        self._program = install_conan()
        self.version = self._run("--version").split()[-1]
        self._recipes = Remote(sandbox.root / "conan-recipes", servers)
        self._binaries = Remote(sandbox.root / "conan-binaries", servers)
        self._set_up(None, self._recipes)
        for library in libraries:
            self._export(library)
        self._upload(self._recipes)

    def upload_binaries(self) -> None:
        self._upload(self._binaries)

    def new_home(self, folder: Path, with_binaries: bool) -> Path:
        self._set_up(folder, self._binaries if with_binaries else self._recipes)
        return folder

    def install(self, project: Path, folder: Path, home: Path | None) -> Path:
        """Returns the toolchain file."""
        self._run("install", project, "--build=missing", "--output-folder", folder, "-s", "build_type=Debug",
                  "-c", "tools.cmake.cmaketoolchain:generator=Ninja", home=home)
        return folder / "conan_toolchain.cmake"

    def _set_up(self, home: Path | None, remote: Remote) -> None:
        self._run("remote", "remove", "*", home=home)
        self._run("remote", "add", "team", remote.url, home=home)
        self._run("profile", "detect", home=home)

    def _export(self, library: Upstream) -> None:
        recipe = RECIPE.format(name=library.name, folder=str("source" / library.cmake_folder),
                               options={**library.options, **STATIC})
        root = self._sandbox.write({"conanfile.py": recipe}, f"recipes/{library.name}")
        self._sandbox.run("cp", "-R", library.published.folder, root / "source")
        self._run("export", root)

    def _upload(self, remote: Remote) -> None:
        self._run("remote", "update", "team", "--url", remote.url)
        self._run("upload", "--confirm", "--remote=team", "*")
        remote.write_listings()

    def _run(self, *arguments: object, home: Path | None = None) -> str:
        return self._sandbox.run(self._program, *arguments, env={"CONAN_HOME": home}).stdout
