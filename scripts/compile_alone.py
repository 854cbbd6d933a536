"""Compiles sources one by one with zig, skipping those that have passed before in any clone.

    compile_alone.py ZIG BUILD_DIR [FILE...]

The target is macOS, except for *_linux.cpp. Nothing is linked.
"""

import hashlib
import os
import subprocess
import sys
import sysconfig
import tempfile
from pathlib import Path

from cpp_sources import CHECKOUT, Check, Source, built_sources

# The libraries' headers are Debian's. All of /usr/include would bring those of Linux too.
LIBRARY_HEADERS = ["CLI", "archive.h", "archive_entry.h", "curl", "fmt", "isa-l", "nlohmann", "openssl", "yaml-cpp",
                   "zconf.h", "zlib.h", "zstd.h", "zstd_errors.h"]
HEADER_FOLDERS = [Path("/usr/include"), Path("/usr/include") / sysconfig.get_config_var("MULTIARCH")]
# Without the first, libc++'s headers include many that they need not.
FLAGS = ["-D_LIBCPP_REMOVE_TRANSITIVE_INCLUDES", "-Wno-unknown-warning-option", "-g0", "-fno-sanitize=undefined"]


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


def module_of(path: Path) -> tuple[str, ...]:
    """The same for a source and for its module's unity file, given each from the top of its tree."""
    return path.parts[:2 if path.parts[0] == "src" else 1]


def sources_of(files: list[Path], build_dir: Path) -> list[Source]:
    """Each gets the flags of its module, also if this machine's build leaves it out."""
    flags = {module_of(unit.path.relative_to(build_dir if unit.path.is_relative_to(build_dir) else CHECKOUT)):
             unit.flags for unit in built_sources(build_dir)}
    sources = []
    for file in files:
        target = "x86_64-linux-gnu.2.36" if file.stem.endswith("_linux") else "aarch64-macos"
        # macOS links the libraries that Linux loads on first use.
        kept = [flag for flag in flags[module_of(file.relative_to(CHECKOUT))]
                if not flag.startswith(("-O", "-DNDEBUG", "-DSTAX_SONAME"))]
        sources.append(Source(file, ["-target", target, *kept, *FLAGS]))
    return sources


def main(zig: Path, build_dir: Path, files: list[Path]) -> int:
    files = files or sorted(file for top in ("src", "tool") for file in (CHECKOUT / top).rglob("*.cpp"))
    with tempfile.TemporaryDirectory(prefix="stax-zig-") as scratch:
        # zig would keep every object for good.
        os.environ.update(ZIG_GLOBAL_CACHE_DIR=scratch, ZIG_LOCAL_CACHE_DIR=scratch)
        includes, headers = link_library_headers(Path(scratch))

        def command(source: Source) -> list[str | Path]:
            output = Path(scratch) / f"{files.index(source.path)}.o"
            return [zig, "c++", *source.flags, *includes, "-c", source.path, "-o", output]

        check = Check("compile-alone", subprocess.check_output([zig, "version"], text=True) + headers, command)
        return 0 if check.passes(sources_of(files, build_dir), build_dir) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]), Path(sys.argv[2]).resolve(), [Path(name).resolve() for name in sys.argv[3:]]))
