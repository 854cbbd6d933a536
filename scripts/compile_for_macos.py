"""Compiles with zig, skipping what has passed before in any clone.

    compile_for_macos.py ZIG BUILD_DIR [FILE...]

It compiles each module as one unit, as the build does, and each FILE by itself. The target is macOS, except for a FILE
named *_linux.cpp. Nothing is linked.
"""

import hashlib
import os
import subprocess
import sys
import sysconfig
import tempfile
from collections import defaultdict
from pathlib import Path

from cpp_sources import CHECKOUT, Check, Source, built_sources

# The libraries' headers are Debian's. All of /usr/include would bring those of Linux too.
LIBRARY_HEADERS = ["CLI", "archive.h", "archive_entry.h", "curl", "fmt", "isa-l", "nlohmann", "openssl", "yaml-cpp",
                   "zconf.h", "zlib.h", "zstd.h", "zstd_errors.h"]
HEADER_FOLDERS = [Path("/usr/include"), Path("/usr/include") / sysconfig.get_config_var("MULTIARCH")]
# Without the first, libc++'s headers include many that they need not.
FLAGS = ["-D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES", "-Wno-unknown-warning-option", "-g0", "-fno-sanitize=undefined"]

Module = tuple[str, ...]


def link_library_headers(scratch: Path) -> tuple[list[str], str]:
    """Gives the flags that find them, and a digest of them all."""
    flags, digest = [], hashlib.sha256()
    for number, folder in enumerate(HEADER_FOLDERS):
        links = scratch / f"include{number}"
        links.mkdir()
        flags += ["-isystem", str(links)]
        for path in (folder / name for name in LIBRARY_HEADERS if (folder / name).exists()):
            (links / path.name).symlink_to(path)
            for file in filter(Path.is_file, [path, *sorted(path.rglob("*"))]):
                digest.update(file.read_bytes())
    return flags, digest.hexdigest()


def module_of(path: Path) -> Module:
    """The same for a source and for its module's unity file, given each from the top of its tree."""
    return path.parts[:2 if path.parts[0] == "src" else 1]


def write_unit(build_dir: Path, module: Module, files: list[Path]) -> Path:
    unit = build_dir / "macos" / f"{module[-1]}.cpp"
    unit.parent.mkdir(exist_ok=True)
    unit.write_text("".join(f'#include "{file}"\n' for file in files))
    return unit


def sources_of(named: list[Path], build_dir: Path) -> list[Source]:
    """A source that this machine's build leaves out is compiled by itself, with the flags of its module."""
    units = {module_of(unit.path.relative_to(build_dir if unit.path.is_relative_to(build_dir) else CHECKOUT)): unit
             for unit in built_sources(build_dir)}
    by_module: dict[Module, set[Path]] = defaultdict(set)
    for file in (file for top in ("src", "tool") for file in (CHECKOUT / top).rglob("*.cpp")):
        if file.parent.name == "windows":
            continue
        by_module[module_of(file.relative_to(CHECKOUT))].add(file)

    sources = []
    for module, files in sorted(by_module.items()):
        built = files & units[module].inputs()
        whole = write_unit(build_dir, module, sorted(file for file in built if not file.stem.endswith("_linux")))
        # macOS links the libraries that Linux loads on first use.
        kept = [flag for flag in units[module].flags if not flag.startswith(("-O", "-DNDEBUG", "-DSTAX_SONAME"))]
        for file in [whole, *sorted(files - built.difference(named))]:
            target = "x86_64-linux-gnu.2.36" if file.stem.endswith("_linux") else "aarch64-macos"
            sources.append(Source(file, ["-target", target, *kept, *FLAGS]))
    return sources


def main(zig: Path, build_dir: Path, files: list[Path]) -> int:
    sources = sources_of(files, build_dir)
    if unknown := set(files) - {source.path for source in sources}:
        raise SystemExit(f"{unknown.pop()} is not a source of src/ or tool/")
    with tempfile.TemporaryDirectory(prefix="stax-zig-") as scratch:
        # zig would keep every object for good.
        os.environ.update(ZIG_GLOBAL_CACHE_DIR=scratch, ZIG_LOCAL_CACHE_DIR=scratch)
        includes, headers = link_library_headers(Path(scratch))

        def command(source: Source) -> list[str | Path]:
            output = Path(scratch) / f"{sources.index(source)}.o"
            return [zig, "c++", *source.flags, *includes, "-c", source.path, "-o", output]

        check = Check("macos", subprocess.check_output([zig, "version"], text=True) + headers, command)
        return 0 if check.passes(sources, build_dir) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]).resolve(), [Path(name).resolve() for name in sys.argv[3:]]))
