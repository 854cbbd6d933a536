"""Conan 2 from conda-forge, with a recipe for each library and remotes on loopback."""

import json
import os
import subprocess
from collections.abc import Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass, field
from pathlib import Path

from harness import Sandbox
from harness.nginx import Nginx, file_store

# Without its type, CMake would make the folder absolute for libjpeg-turbo.
STATIC = {"BUILD_SHARED_LIBS": "OFF", "BUILD_TESTING": "OFF", "ZSTD_BUILD_SHARED": "OFF",
          "CMAKE_INSTALL_LIBDIR:PATH": "lib"}
RECIPE = """
from conan import ConanFile
from conan.tools.cmake import CMake, CMakeToolchain, cmake_layout
from conan.tools.files import collect_libs, replace_in_file

class Recipe(ConanFile):
    name = {name!r}
    version = "1.0"
    package_type = "static-library"
    settings = "os", "arch", "compiler", "build_type"
    exports_sources = "source/*"
    requires = {requires!r}

    def layout(self):
        cmake_layout(self)

    def generate(self):
        # The library's own find modules search the installed trees, so its sources need no patch for Conan.
        toolchain = CMakeToolchain(self)
        toolchain.blocks.remove("find_paths")
        toolchain.variables["CMAKE_PREFIX_PATH"] = ";".join(
            each.package_folder for each in self.dependencies.host.values())
        toolchain.generate()

    def build(self):
        for old, new in {edits!r}.items():
            replace_in_file(self, self.source_folder + "/{folder}/CMakeLists.txt", old, new)
        cmake = CMake(self)
        cmake.configure({options!r}, build_script_folder={folder!r})
        cmake.build()

    def package(self):
        CMake(self).install()

    def package_info(self):
        self.cpp_info.libs = sorted(collect_libs(self), key=lambda name: name in {linked_last!r})
        self.cpp_info.includedirs += {includes!r}
"""


@dataclass(frozen=True)
class Recipe:
    name: str
    sources: Path
    cmake_folder: Path  # Below the sources.
    options: Mapping[str, str]
    requires: Sequence[str] = ()
    includes: Sequence[str] = ()  # Besides `include`.
    linked_last: Sequence[str] = ()  # Those of its libraries that its others use.
    edits: Mapping[str, str] = field(default_factory=dict)  # Texts to replace in its CMakeLists.txt.


@dataclass(frozen=True)
class Installed:
    toolchain: Path
    built: Mapping[str, Path]  # The build folder of each package that had no binary.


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

    def __init__(self, sandbox: Sandbox, recipes: Sequence[Recipe], servers: ExitStack) -> None:
        self._sandbox = sandbox
        self._program = install_conan()
        self.version = self._run("--version").split()[-1]
        self._recipes = Remote(sandbox.root / "conan-recipes", servers)
        self._binaries = Remote(sandbox.root / "conan-binaries", servers)
        self._set_up(None, self._recipes)
        for recipe in recipes:
            self._run("export", self.write_recipe(recipe, sandbox.project / "recipes" / recipe.name))
        self._upload(self._recipes, None)

    def upload_binaries(self, home: Path | None = None) -> None:
        self._upload(self._binaries, home)

    def new_home(self, folder: Path, with_binaries: bool) -> Path:
        self._set_up(folder, self._binaries if with_binaries else self._recipes)
        return folder

    def write_recipe(self, recipe: Recipe, folder: Path) -> Path:
        """The folder gets a copy of the sources, as `source`."""
        text = RECIPE.format(name=recipe.name, folder=str("source" / recipe.cmake_folder),
                             options={**recipe.options, **STATIC}, includes=list(recipe.includes),
                             requires=tuple(f"{name}/1.0" for name in recipe.requires),
                             linked_last=list(recipe.linked_last), edits=dict(recipe.edits))
        self._sandbox.write({"conanfile.py": text}, folder)
        self._sandbox.run("cp", "-R", recipe.sources, folder / "source")
        return folder

    def export(self, recipe: Path, home: Path) -> None:
        """A folder that has changed becomes a new revision of its recipe."""
        self._run("export", recipe, home=home)

    def install(self, project: Path, folder: Path, home: Path | None) -> Installed:
        printed = self._run("install", project, "--build=missing", "--output-folder", folder, "-s", "build_type=Debug",
                            "-c", "tools.cmake.cmaketoolchain:generator=Ninja", "--format=json", home=home)
        nodes = json.loads(printed)["graph"]["nodes"].values()
        return Installed(folder / "conan_toolchain.cmake",
                         {node["name"]: Path(node["build_folder"]) for node in nodes if node["binary"] == "Build"})

    def _set_up(self, home: Path | None, remote: Remote) -> None:
        self._run("remote", "remove", "*", home=home)
        self._run("remote", "add", "team", remote.url, home=home)
        self._run("profile", "detect", home=home)

    def _upload(self, remote: Remote, home: Path | None) -> None:
        self._run("remote", "update", "team", "--url", remote.url, home=home)
        self._run("upload", "--confirm", "--remote=team", "*", home=home)
        remote.write_listings()

    def _run(self, *arguments: object, home: Path | None = None) -> str:
        return self._sandbox.run(self._program, *arguments, env={"CONAN_HOME": home}).stdout
