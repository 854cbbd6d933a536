"""What the checks of C++ sources share: the build's flags, and a memory of what has passed before in any clone."""

import hashlib
import json
import os
import re
import shlex
import subprocess
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "stax-tests"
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


@dataclass(frozen=True)
class Check:
    name: str
    version: str  # all that decides the outcome, beside a source's flags and inputs
    command: Callable[[Source], Sequence[str | Path]]

    def passes(self, sources: list[Source], build_dir: Path) -> bool:
        """Runs on all cores, for the sources that have not passed before."""
        (CACHE / self.name).mkdir(parents=True, exist_ok=True)
        stamped = [(source, CACHE / self.name / self._fingerprint(source, build_dir)) for source in sources]
        due = [(source, stamp) for source, stamp in stamped if not stamp.exists()]
        print(f"{self.name}: {len(due)} of {len(sources)} sources have not passed before", flush=True)
        with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
            results = list(pool.map(lambda job: self._run(*job), due))
        return all(results)

    def _fingerprint(self, source: Source, build_dir: Path) -> str:
        def portable(text: object) -> str:
            return str(text).replace(str(build_dir), "<build>").replace(str(CHECKOUT), "<checkout>")

        files = sorted((portable(path), hashlib.sha256(portable(path.read_text()).encode()).hexdigest())
                       for path in source.inputs())
        return hashlib.sha256(json.dumps([self.version, portable(source.flags), files]).encode()).hexdigest()

    def _run(self, source: Source, stamp: Path) -> bool:
        done = subprocess.run(self.command(source), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True,
                              check=False)
        if done.returncode == 0:
            stamp.touch()
        else:
            print(done.stdout, end="", flush=True)
        return done.returncode == 0
