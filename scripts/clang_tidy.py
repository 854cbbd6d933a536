"""Runs clang-tidy on all cores, skipping the sources that have passed before in any clone.

    clang_tidy.py BUILD_DIR FILE...

A header is checked through the sources that include it, and a module's sources through its unity file.
"""

import subprocess
import sys
from pathlib import Path

from cpp_sources import CHECKOUT, Check, Source, built_sources

CLANG_TIDY = "clang-tidy-22"  # Earlier ones spend most of their time in the system's headers.
CONFIG = CHECKOUT / ".clang-tidy"


def standalone_source(path: Path) -> Source:
    """A source outside the build. One of an example sees the include folders of the packages beside its own."""
    if path.is_relative_to(CHECKOUT / "src"):
        return Source(path, ["-std=c++20", f"-I{CHECKOUT}/include", f"-I{CHECKOUT}/src"])
    project = next(folder for folder in path.parents if folder.parent.name in ("examples", "fixtures", CHECKOUT.name))
    includes = [f"-I{folder}" for folder in sorted(project.rglob("include"))]
    more = [flag for file in project.glob("compile_flags.txt") for flag in file.read_text().splitlines()]
    return Source(path, ["-std=c17" if path.suffix == ".c" else "-std=c++20", *includes, *more])


def command(source: Source) -> list[str]:
    return [CLANG_TIDY, "--quiet", f"--config-file={CONFIG}", str(source.path), "--", *source.flags, "-Wno-error",
            "-Wno-unknown-warning-option"]


def main(build_dir: Path, files: set[Path]) -> int:
    sources = built_sources(build_dir)
    others = files.difference(*(source.inputs() for source in sources))
    # They need the headers of other systems. scripts/check-macos and scripts/check-windows compile them.
    others = {path for path in others if path.name != "os_macos.cpp" and path.parent.name != "windows"}
    sources += [standalone_source(path) for path in sorted(others) if path.suffix != ".h"]
    sources = [source for source in sources if source.inputs() & files]

    version = subprocess.check_output([CLANG_TIDY, "--version"], text=True).splitlines()[0]
    return 0 if Check("clang-tidy", version + CONFIG.read_text(), command).passes(sources, build_dir) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), {Path(name).resolve() for name in sys.argv[2:]}))
