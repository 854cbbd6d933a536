"""Fifteen rows of the catalogue, and a program that calls them all: as a stax project, and as a Conan project."""

import difflib
import shutil
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import yaml

from conan_peer import Recipe
from harness import Sandbox
from harness.cmake import CMake, cmake_lists
from harness.libraries import NO_DOWNLOADS
from harness.rows import RELEASES, ROWS, Upstream, printed_between, read_texts, serve
from harness.server import ScriptedServer

NAMES = ["zlib", "libpng", "brotli", "freetype", "libjpeg-turbo", "libwebp", "xz", "libdeflate", "libtiff", "libzip",
         "libxml2", "libxslt", "libogg", "libvorbis", "lz4"]
LOWEST = "zlib"
PATCH_MARK = "-patched-for-the-benchmark"

# These replace the checks of the rows' trials, and fail unless the optional dependencies were built in.
CHECKS = {
    "libtiff": " && ".join(f"TIFFIsCODECConfigured(COMPRESSION_{codec})"
                           for codec in ("ADOBE_DEFLATE", "JPEG", "LZMA", "WEBP")),
    "libzip": "zip_compression_method_supported(ZIP_CM_DEFLATE, 1) && zip_compression_method_supported(ZIP_CM_XZ, 1)"}
# Both tools get these. The program cwebp reads PNG and JPEG, which gives the graph its fourth level. The programs of
# the other two would make stax build their shared variants too.
OPTIONS = {"libwebp": {"WEBP_BUILD_CWEBP": "ON"}, "libpng": {"PNG_SHARED": "OFF"},
           "libjpeg-turbo": {"ENABLE_SHARED": "OFF"}}
# stax leaves out unused shared variants and fuzzers without being told. A recipe needs options for that.
LEFT_OUT = {"libdeflate": "LIBDEFLATE_BUILD_SHARED_LIB", "libzip": "BUILD_OSSFUZZ"}
# zlib has no such option.
EDITS = {"zlib": {"zlib SHARED ${ZLIB_SRCS} ${ZLIB_DLL_SRCS}": "zlib SHARED EXCLUDE_FROM_ALL ${ZLIB_SRCS}",
                  "TARGETS zlib zlibstatic": "TARGETS zlibstatic"}}
INCLUDES = {"freetype": ["include/freetype2"], "libxml2": ["include/libxml2"]}
LINKED_LAST = {"brotli": ["brotlicommon"], "libwebp": ["sharpyuv"]}


def upstreams() -> dict[str, Upstream]:
    return {name: Upstream.of(name, RELEASES[0]) for name in NAMES}


class Graph:
    """Writes both projects into folders of the sandbox's. The recipes follow what stax says of its own project."""

    def __init__(self, work: Path, server: ScriptedServer) -> None:
        self.sandbox = Sandbox(work)
        # Version managers' shims are slow.
        self.sandbox.env |= NO_DOWNLOADS | {"PATH": f"{Path(shutil.which('cmake') or '').parent}:/usr/bin"}
        self.upstreams = upstreams()
        self._cmake = CMake(self.sandbox)
        serve(self.sandbox, self.upstreams, server, built_in=False)
        self.with_stax = self._add_by_name()
        self.needs: dict[str, list[str]] = {
            name: package["dependencies"] for name, package in self.sandbox.build(cwd=self.with_stax).items()}
        self.with_conan = self._write_for_conan()

    def recipes(self) -> dict[str, Recipe]:
        contents = {name: self.sandbox.stax("inspect", "--json", name, cwd=self.with_stax).json()["contents"]
                    for name in NAMES}
        return {name: self._recipe(name, contents) for name in NAMES}

    def patch(self) -> str:
        """It changes what zlibVersion() returns, and the program prints that."""
        before = (self.upstreams[LOWEST].files / "zutil.c").read_text()
        after = before.replace("return ZLIB_VERSION;", f'return ZLIB_VERSION "{PATCH_MARK}";')
        return "".join(difflib.unified_diff(before.splitlines(True), after.splitlines(True), "a/zutil.c", "b/zutil.c"))

    def declare_patch(self, project: Path) -> None:
        manifest = read_texts(project / "stax.yaml")
        _entry(manifest, LOWEST)["patches"] = ["version.patch"]
        self.sandbox.write({"stax.yaml": yaml.safe_dump(manifest), "version.patch": self.patch()}, project)

    def _add_by_name(self) -> Path:
        folder = self.sandbox.write({}, "stax")
        self.sandbox.stax("init", cwd=folder)
        printed = self.sandbox.stax("add", *NAMES, cwd=folder).stdout
        manifest = read_texts(folder / "stax.yaml")
        manifest["policy"]["undeclared"] = "deny"
        for name, options in OPTIONS.items():
            _entry(manifest, name).setdefault("cmake", {}).setdefault("options", {}).update(options)
        _entry(manifest, "libwebp")["needs"] = ["zlib", "libpng", "libjpeg-turbo"]
        self.sandbox.write({"stax.yaml": yaml.safe_dump(manifest)}, folder)
        targets = printed_between("target_link_libraries(<target> PRIVATE ", ")", printed)
        self._cmake.project(self._cmake.program(self._program(), targets, suffix="cpp", under=folder),
                            languages="C CXX", under=folder)
        return folder

    def _write_for_conan(self) -> Path:
        program = self._cmake.program(self._program(), *(f"{name}::{name}" for name in NAMES), suffix="cpp",
                                      under="conan")
        requires = "".join(f"{name}/1.0\n" for name in NAMES)
        return self.sandbox.write({
            "conanfile.txt": f"[requires]\n{requires}[generators]\nCMakeDeps\nCMakeToolchain\n",
            "CMakeLists.txt": cmake_lists("app", *(f"find_package({name} CONFIG REQUIRED)" for name in NAMES), program,
                                          languages="C CXX")}, "conan")

    def _program(self) -> str:
        trials = [upstream.trial for upstream in self.upstreams.values()]
        includes = "".join(f"#include <{header}>\n" for trial in trials for header in trial.headers.split())
        checks = "".join(f"namespace check{number} {{\n{trial.code}\n"
                         f"bool passes() {{ return {CHECKS.get(trial.name, trial.check)}; }}\n}}\n"
                         for number, trial in enumerate(trials))
        calls = "".join(f'  if (!check{number}::passes()) return puts("{trial.name} fails"), 1;\n'
                        for number, trial in enumerate(trials))
        return f"#include <stdio.h>\n{includes}{checks}int main() {{\n{calls}  puts(zlibVersion());\n}}\n"

    def _recipe(self, name: str, contents: Mapping[str, Any]) -> Recipe:
        own = contents[name]
        declared = {alias.lower() for need in self.needs[name] for alias in contents[need]["names"]}
        options = {
            "CMAKE_POSITION_INDEPENDENT_CODE": "ON",
            # stax hides the machine's optional libraries from a build, so a recipe must not find them either.
            **{f"CMAKE_DISABLE_FIND_PACKAGE_{lookup['name']}": "ON" for lookup in own["lookups"]
               if not lookup["required"] and lookup["name"].lower() not in declared},
            **{option["name"]: "OFF" for option in own["options"]
               if option["extra"] or option["name"] == LEFT_OUT.get(name)},
            **_entry(read_texts(self.with_stax / "stax.yaml"), name).get("cmake", {}).get("options", {})}
        return Recipe(name, self.upstreams[name].files, Path(own["buildFiles"][0]).parent, options, self.needs[name],
                      INCLUDES.get(name, ()), LINKED_LAST.get(name, ()), EDITS.get(name, {}))


def name_in_logs(name: str) -> str:
    """A log has the name of the package's repository, not the project's name for it."""
    return Path(read_texts(ROWS / f"{name}.yaml")["git"]).name


def _entry(manifest: Mapping[str, Any], name: str) -> Any:
    source = read_texts(ROWS / f"{name}.yaml")["git"]
    return next(entry for entry in manifest["packages"] if entry["git"] == source)
