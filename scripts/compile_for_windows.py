"""Checks the syntax of each module with MinGW, skipping what has passed before in any clone.

    compile_for_windows.py BUILD_DIR

A module has the sources of this machine's build, with those of its windows/ in place of those of its posix/.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

from compile_for_macos import link_library_headers, module_of
from cpp_sources import CHECKOUT, Check, Source, built_sources

COMPILER = "x86_64-w64-mingw32-g++-posix"
# As in CMakeLists.txt.
FLAGS = ["-DNOGDI", "-DNOMINMAX", "-DWIN32_LEAN_AND_MEAN", "-D_WIN32_WINNT=0x0A00"]


def units_of(build_dir: Path) -> list[Source]:
    units = []
    for built in built_sources(build_dir):
        module = module_of(built.path.relative_to(build_dir if built.path.is_relative_to(build_dir) else CHECKOUT))
        if module[0] not in ("src", "tool"):
            continue
        files = [file for file in built.inputs() if file.suffix == ".cpp" and file.parent.name != "posix"]
        unit = build_dir / "windows" / f"{module[-1]}.cpp"
        unit.parent.mkdir(exist_ok=True)
        flags = [flag for flag in built.flags if not flag.startswith(("-O", "-DNDEBUG", "-DSTAX_SONAME"))] + FLAGS
        own = list(CHECKOUT.joinpath(*module).glob("windows/*.cpp"))
        if module == ("tool",):  # There, each is a program.
            units += [Source(file, flags) for file in own]
        else:
            files += own
        unit.write_text("".join(f'#include "{file}"\n' for file in sorted(files)))
        units.append(Source(unit, flags))
    return units


def main(build_dir: Path) -> int:
    with tempfile.TemporaryDirectory(prefix="stax-mingw-") as scratch:
        includes, headers = link_library_headers(Path(scratch))

        def command(source: Source) -> list[str | Path]:
            return [COMPILER, *source.flags, *includes, "-fsyntax-only", source.path]

        version = subprocess.check_output([COMPILER, "--version"], text=True)
        return 0 if Check("windows", version + headers, command).passes(units_of(build_dir), build_dir) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve()))
