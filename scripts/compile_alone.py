"""Checks the syntax of each source by itself, skipping what has passed before in any clone.

    compile_alone.py BUILD_DIR [FILE...]

BUILD_DIR must be configured with CMAKE_UNITY_BUILD=OFF.
"""

import subprocess
import sys
from pathlib import Path

from cpp_sources import Check, Source, built_sources

COMPILER = "g++"


def command(source: Source) -> list[str | Path]:
    return [COMPILER, *source.flags, "-fsyntax-only", source.path]


def main(build_dir: Path, files: set[Path]) -> int:
    sources = [source for source in built_sources(build_dir) if not files or source.path in files]
    if unknown := files - {source.path for source in sources}:
        raise SystemExit(f"{unknown.pop()} is not a source of the build")
    version = subprocess.check_output([COMPILER, "--version"], text=True)
    return 0 if Check("alone", version, command).passes(sources, build_dir) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), {Path(name).resolve() for name in sys.argv[2:]}))
