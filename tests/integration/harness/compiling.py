"""A project whose packages are compiled on their own."""

import json
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .cmake import CMake, function_files, own_project, printing
from .libraries import compiled_entries
from .paths import stax_executable
from .registry import Namespace
from .sandbox import Executable, Files, Result, Sandbox


def compiled_in(result: Result) -> list[str]:
    """The packages that a run has compiled, sorted."""
    return sorted(re.findall(r"^compiling ([^\s;]+)", result.stderr, re.MULTILINE))


def installing(name: str) -> str:
    """CMake code that installs `own_project`, with a config package."""
    return f"""
        set_property(TARGET {name} PROPERTY INTERFACE_INCLUDE_DIRECTORIES
                     $<BUILD_INTERFACE:${{CMAKE_CURRENT_SOURCE_DIR}}/include> $<INSTALL_INTERFACE:include>)
        install(TARGETS {name} EXPORT {name})
        install(DIRECTORY include/ DESTINATION include)
        install(EXPORT {name} NAMESPACE {name}:: FILE {name}Targets.cmake DESTINATION lib/cmake/{name})"""


def wrapper(sandbox: Sandbox, name: str, script: str) -> Path:
    """A shell script outside the project."""
    return sandbox.write({name: Executable(f"#!/bin/sh\n{script}\n")}, sandbox.root / "bin") / name


class CachedProject:
    """Each configure is in a new build folder."""

    def __init__(self, sandbox: Sandbox, registry: Namespace) -> None:
        self.sandbox = sandbox
        self.registry = registry
        self.cmake = CMake(sandbox)
        self.generator = "Ninja"
        self._folders = 0

    def publish(self, name: str, files: Files, **keys: Any) -> str:
        self.sandbox.publish(self.registry.ref(f"{name}:1"), files, **keys)
        return self.registry.ref(f"{name}:1")

    def library(self, name: str, expression: object, *lines: str, headers: str = "", files: Files | None = None,
                **keys: Any) -> str:
        """Publishes a CMake project with the function `name`."""
        return self.publish(name, {**function_files(name, expression, headers), **own_project(name, *lines),
                                   **(files or {})}, **keys)

    def declare(self, packages: Sequence[object], **keys: Any) -> None:
        self.sandbox.manifest(packages, policy={"build": "cached"}, **keys)

    def call(self, name: str, *lines: str, before: str = "", link: str = "", languages: str = "C") -> None:
        """Writes a project whose program prints what the function `name` gives."""
        program = self.cmake.program(printing(f"{name}.h", f"{name}()"), link or f"{name}::{name}")
        self.cmake.project(*lines, program, call=f"{before}\nstax_add_packages()", languages=languages)

    def configure(self, *flags: object, **options: Any) -> Result:
        self._folders += 1
        self.cmake = CMake(self.sandbox, f"build-{self._folders}", self.generator)
        return self.cmake.configure(*flags, **options)

    def refusal(self, *flags: object, **options: Any) -> Result:
        result = self.configure(*flags, code=1, **options)
        return Result(result.code, result.stdout, " ".join(result.stderr.split()))

    def run(self, *flags: object, **options: Any) -> tuple[list[str], str]:
        """What was compiled, and what the program prints."""
        return compiled_in(self.configure(*flags, **options)), self.cmake.output()

    def use_new_store(self) -> None:
        """The old one is gone."""
        self.sandbox.run("rm", "-rf", self.sandbox.store)
        self.sandbox.store = self.sandbox.root / f"store-{self._folders}"
        self.sandbox.env["STAX_CACHE_DIR"] = str(self.sandbox.store)

    @property
    def entries(self) -> list[Path]:
        return compiled_entries(self.sandbox.store)


def with_makefile(commands: str, files: Files | None = None, configure: str = "") -> Files:
    """A package whose script writes no makefile, and whose makefile runs `commands` to get lib.o."""
    return {"configure": Executable(f"#!/bin/sh\n{configure}\n"), "include/lib.h": "int lib(void);\n",
            "Makefile": f"liblib.a:\n\t@{commands}\n\t@$(AR) rcs $@ lib.o\n", **(files or {})}


def exec_program(sandbox: Sandbox, *before: object, name: str = "lib", **options: Any) -> Result:
    """Compiles the packages with no CMake project, and runs a program that prints what the function `name` gives."""
    sandbox.write({"main.c": printing(f"{name}.h", f"{name}()")})
    return sandbox.run(*before, stax_executable(), "exec", "--compile", "--", "sh", "-c",
                       f"gcc main.c $(pkg-config --cflags --libs {name}) && ./a.out", **options)


def outcome(result: Result) -> tuple[list[str], str]:
    return compiled_in(result), result.stdout


def cached_tags(registry: Namespace) -> list[str]:
    """Those of the repository `builds`, sorted."""
    response, body = registry.server.call("GET", f"/v2/{registry.name}/builds/tags/list")
    return sorted(json.loads(body)["tags"]) if response.status == 200 else []
