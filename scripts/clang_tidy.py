"""Runs clang-tidy on all cores, skipping the sources that have passed before in any clone.

    clang_tidy.py BUILD_DIR FILE...

A header is checked through the sources that include it, and a module's sources through its unity file.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

CLANG_TIDY = "clang-tidy-19"
CHECKOUT = Path(__file__).resolve().parents[1]
CONFIG = CHECKOUT / ".clang-tidy"
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "stax-tests" / "clang-tidy"
INCLUDE = re.compile(rb'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)


@dataclass(frozen=True)
class Source:
    path: Path
    flags: list[str]

    def inputs(self) -> set[Path]:
        """The source and the project's files that it includes. A conditional include counts as taken."""
        folders = [Path(flag[2:]) for flag in self.flags if flag.startswith("-I")]
        found, pending = {self.path}, [self.path]
        while pending:
            file = pending.pop()
            candidates = {(folder / os.fsdecode(name)).resolve()
                          for name in INCLUDE.findall(file.read_bytes()) for folder in [file.parent, *folders]}
            headers = {path for path in candidates - found if path.is_file()}
            found |= headers
            pending += headers
        return found


def built_sources(build_dir: Path) -> list[Source]:
    sources = []
    for entry in json.loads((build_dir / "compile_commands.json").read_text()):
        words = shlex.split(entry["command"])
        sources.append(Source(Path(entry["file"]).resolve(), words[1:words.index("-o")]))
    return sources


def standalone_source(path: Path) -> Source:
    """A source outside the build. One of an example sees the include folders of the packages beside its own."""
    if path.is_relative_to(CHECKOUT / "src"):
        return Source(path, ["-std=c++20", f"-I{CHECKOUT}/include", f"-I{CHECKOUT}/src"])
    project = next(folder for folder in path.parents if folder.parent.name in ("examples", "fixtures", CHECKOUT.name))
    includes = [f"-I{folder}" for folder in sorted(project.rglob("include"))]
    more = [flag for file in project.glob("compile_flags.txt") for flag in file.read_text().splitlines()]
    return Source(path, ["-std=c17" if path.suffix == ".c" else "-std=c++20", *includes, *more])


def fingerprint(source: Source, build_dir: Path, version: str) -> str:
    def portable(text: object) -> str:
        return str(text).replace(str(build_dir), "<build>").replace(str(CHECKOUT), "<checkout>")

    files = sorted((portable(path), hashlib.sha256(portable(path.read_text()).encode()).hexdigest())
                   for path in source.inputs() | {CONFIG})
    return hashlib.sha256(json.dumps([version, portable(source.flags), files]).encode()).hexdigest()


def check(source: Source, stamp: Path) -> bool:
    command = [CLANG_TIDY, "--quiet", f"--config-file={CONFIG}", str(source.path), "--", *source.flags, "-Wno-error",
               "-Wno-unknown-warning-option"]
    done = subprocess.run(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True, check=False)
    if done.returncode == 0:
        stamp.touch()
    else:
        print(done.stdout, end="", flush=True)
    return done.returncode == 0


def main(build_dir: Path, files: set[Path]) -> int:
    sources = built_sources(build_dir)
    others = files.difference(*(source.inputs() for source in sources))
    sources += [standalone_source(path) for path in sorted(others) if path.suffix != ".h"]
    sources = [source for source in sources if source.inputs() & files]

    PASSED.mkdir(parents=True, exist_ok=True)
    version = subprocess.check_output([CLANG_TIDY, "--version"], text=True).splitlines()[0]
    stamped = [(source, PASSED / fingerprint(source, build_dir, version)) for source in sources]
    due = [(source, stamp) for source, stamp in stamped if not stamp.exists()]
    print(f"{len(due)} of {len(sources)} sources have not passed before", flush=True)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        results = list(pool.map(lambda job: check(*job), due))
    return 0 if all(results) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).resolve(), {Path(name).resolve() for name in sys.argv[2:]}))
