"""The real CMake, on a project that loads stax from the checkout."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .paths import CHECKOUT, TEST_TOOLS, stax_executable
from .sandbox import Result, Sandbox

FROM_CHECKOUT = f'include("{CHECKOUT}/cmake/Stax.cmake")'
CROSS_COMPILER = "aarch64-linux-gnu-gcc"
CROSS_SYSROOT = "/usr/aarch64-linux-gnu"


class CMake:
    """One build folder of the sandbox's project. It lies outside the project."""

    def __init__(self, sandbox: Sandbox, folder: str = "build", generator: str = "Ninja") -> None:
        self.sandbox = sandbox
        self.folder = sandbox.root / folder
        self._generator = generator
        self._launcher: list[str] = []
        sandbox.env["STAX"] = str(stax_executable())

    def obey_file_modes(self) -> None:
        """Takes away root's power to write to read-only files, so that it fares as any other user does."""
        if os.geteuid() == 0:
            self._launcher = ["setpriv", "--bounding-set=-dac_override", "--inh-caps=-dac_override"]

    def project(self, *lines: str, languages: str = "C", way_in: str = FROM_CHECKOUT,
                call: str = "stax_add_packages()", under: str | Path = ".") -> None:
        """Writes a CMakeLists.txt that has `lines` after the call."""
        self.sandbox.write({"CMakeLists.txt": cmake_lists("app", way_in, call, *lines, languages=languages)}, under)

    def program(self, source: str, *links: str, name: str = "app", suffix: str = "c", under: str | Path = ".") -> str:
        """Writes a program's source, and returns the lines that build it."""
        self.sandbox.write({f"{name}.{suffix}": source}, under)
        return f"add_executable({name} {name}.{suffix})\ntarget_link_libraries({name} PRIVATE {' '.join(links)})"

    def __call__(self, *arguments: object, **options: Any) -> Result:
        return self.sandbox.run(*self._launcher, "cmake", *arguments, **options)

    def configure(self, *flags: object, **options: Any) -> Result:
        return self("-S", ".", "-B", self.folder, "-G", self._generator, *flags, **options)

    def refusal(self, *flags: object, **options: Any) -> Result:
        """A configure that must fail, with the lines that CMake wrapped joined again."""
        result = self.configure(*flags, code=1, **options)
        return Result(result.code, result.stdout, " ".join(result.stderr.split()))

    def build(self, *flags: object, **options: Any) -> Result:
        return self("--build", self.folder, *flags, **options)

    def output(self, name: str = "app") -> str:
        """Builds all, and returns what a program prints. It configures only if the folder is new."""
        if not (self.folder / "CMakeCache.txt").exists():
            self.configure()
        self.build()
        return self.sandbox.run(self.folder / name).stdout

    def cache(self) -> dict[str, str]:
        lines = (self.folder / "CMakeCache.txt").read_text().splitlines()
        return {line.partition(":")[0]: line.partition("=")[2] for line in lines if line and line[0] not in "#/"}

    def library(self, source: str, name: str, compiler: str = "cc", flags: Sequence[object] = ()) -> bytes:
        """A prebuilt library from C source: static if `name` ends in .a, else shared with `name` as its soname."""
        work = self.sandbox.root / "prebuilt"
        shutil.rmtree(work, ignore_errors=True)
        self.sandbox.write({"library.c": source}, work)
        if name.endswith(".a"):
            self.sandbox.run(compiler, "-fPIC", "-c", "library.c", *flags, cwd=work)
            self.sandbox.run("ar", "rcs", name, "library.o", cwd=work)
        else:
            self.sandbox.run(compiler, "-fPIC", "-shared", f"-Wl,-soname,{name}", "-o", name, "library.c", *flags,
                             cwd=work)
        return (work / name).read_bytes()


def cmake_lists(name: str, *lines: str, languages: str = "C", minimum: str = "3.25") -> str:
    head = [f"cmake_minimum_required(VERSION {minimum})", f"project({name} LANGUAGES {languages})"]
    return "\n".join([*head, *lines, ""])


def printing(headers: str, *numbers: str, hidden: str = "") -> str:
    """A program that prints numbers with spaces between them. It does not compile if it can see a `hidden` header."""
    includes = "".join(f"#include <{header}>\n" for header in ["stdio.h", *headers.split()])
    form = " ".join("%d" for _ in numbers)
    return f'{includes}{cannot_see(hidden)}int main(void) {{ printf("{form}", {", ".join(numbers)}); }}\n'


def cannot_see(headers: str) -> str:
    return "".join(f"#if __has_include(<{header}>)\n#error {header} is visible\n#endif\n" for header in headers.split())


def expect(condition: str) -> str:
    """CMake code that fails the configure unless the condition holds."""
    return f"if(NOT ({condition}))\n  message(SEND_ERROR [==[untrue: {condition}]==])\nendif()"


def number_header(name: str, number: int) -> dict[str, str]:
    """The files of a package that is just an include folder, and defines its name in capitals."""
    return {f"include/{name}.h": f"#define {name.upper()} {number}\n"}


def function_files(name: str, expression: object, headers: str = "") -> dict[str, str]:
    """A header and a source for `int <name>(void)`."""
    includes = "".join(f"#include <{header}>\n" for header in [f"{name}.h", *headers.split()])
    return {f"include/{name}.h": f"int {name}(void);\n",
            f"{name}.c": f"{includes}int {name}(void) {{ return {expression}; }}\n"}


def compiled(name: str, **keys: object) -> dict[str, Any]:
    """The `targets` that build `function_files`."""
    return {name: {"includes": ["include"], "sources": [f"{name}.c"], **keys}}


def own_project(name: str, *lines: str, minimum: str = "3.25") -> dict[str, str]:
    """The CMakeLists.txt that builds `function_files`, with `lines` at its end."""
    return {"CMakeLists.txt": cmake_lists(name, f"add_library({name} {name}.c)",
                                          f"target_include_directories({name} PUBLIC include)", *lines,
                                          minimum=minimum)}


def config_package(name: str, version: str, number: int, *lines: str, folder: str = "lib/cmake") -> dict[str, str]:
    """An installed, movable config package whose <name>::<name> has `number_header`."""
    way_up = "/.." * (folder.count("/") + 2)
    return number_header(name.lower(), number) | {
        f"{folder}/{name}/{name}Config.cmake": "\n".join([
            f'get_filename_component(_prefix "${{CMAKE_CURRENT_LIST_DIR}}{way_up}" ABSOLUTE)',
            f"if(NOT TARGET {name}::{name})",
            f"  add_library({name}::{name} INTERFACE IMPORTED)",
            f'  set_target_properties({name}::{name} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "${{_prefix}}/include")',
            "endif()", *lines, ""]),
        f"{folder}/{name}/{name}ConfigVersion.cmake": "\n".join([
            f"set(PACKAGE_VERSION {version})",
            "if(NOT PACKAGE_FIND_VERSION VERSION_GREATER PACKAGE_VERSION)",
            "  set(PACKAGE_VERSION_COMPATIBLE TRUE)",
            "endif()", ""]),
    }


def cross_toolchain(sandbox: Sandbox) -> str:
    """The flag for a toolchain file that builds for arm64, and searches nowhere but in its sysroot."""
    folder = sandbox.write({"arm64.cmake": f"""
        set(CMAKE_SYSTEM_NAME Linux)
        set(CMAKE_SYSTEM_PROCESSOR aarch64)
        set(CMAKE_C_COMPILER {CROSS_COMPILER})
        set(CMAKE_CXX_COMPILER aarch64-linux-gnu-g++)
        set(CMAKE_FIND_ROOT_PATH {CROSS_SYSROOT})
        foreach(kind PACKAGE LIBRARY INCLUDE)
          set(CMAKE_FIND_ROOT_PATH_MODE_${{kind}} ONLY)
        endforeach()
        """}, sandbox.root)
    return f"-DCMAKE_TOOLCHAIN_FILE={folder}/arm64.cmake"


def can_cross_compile() -> bool:
    return os.uname().machine == "x86_64" and all(shutil.which(tool) for tool in (CROSS_COMPILER, "qemu-aarch64"))


def find_newest_cmake() -> Path | None:
    """The CMake 4 that tests/run installs from conda-forge."""
    return max(TEST_TOOLS.glob("cmake-4.*/bin/cmake"), default=None)


def can_build_modules() -> bool:
    """C++20 modules need a newer CMake than Debian 12 has, and a compiler that can list a source's imports."""
    return find_newest_cmake() is not None and all(map(shutil.which, ("clang++-19", "clang-scan-deps-19")))
