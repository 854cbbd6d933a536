"""Follows a guide from top to bottom, in one shell.

What is done with a block depends on its language:

console   Each line after `$ ` is typed, and must print the lines below it, on stdout and stderr together. It must fail
          if and only if they show an error. `…` stands for a word that varies, such as a hash. A line of `...` stands
          for any lines of CMake, Ninja, Bazel or the compiler, and for none of stax.
diff      Edits the file that its first line names. The old lines must be there exactly once.
others    Are saved as the file that the comment in their first line names.
"""

import atexit
import re
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from .git import Repository
from .manual import GuideBlock, Reader
from .paths import CHECKOUT
from .rows import ROWS, Upstream, read_texts

# By Debian's source package: the address, and the tag of that release.
UPSTREAM = {
    "cjson": ("https://github.com/DaveGamble/cJSON", "v1.7.15"),
    "http-parser": ("https://github.com/nodejs/http-parser", "v2.9.4"),
    "pugixml": ("https://github.com/zeux/pugixml", "v1.13"),
    "tinyxml2": ("https://github.com/leethomason/tinyxml2", "9.0.0"),
    "xxhash": ("https://github.com/Cyan4973/xxHash", "v0.8.1"),
    "zlib": ("https://github.com/madler/zlib", "v1.2.13"),
}

STAX_SAYS = r" *(?:-- )?(?:stax\b|(?:error|warning|fix):|(?:compil\w+|fetch\w+|pushed|added|removed|moved) )"
AT_ONCE = re.compile(r"(?:^(?:fetching|compiling|compiled) .*\n)+", re.MULTILINE)

Hooks = Mapping[str, Callable[[GuideBlock], object]]


def serve(reader: Reader, name: str) -> Repository:
    """Has a local repository, with the library as it was released, stand in for its authors'."""
    address, tag = UPSTREAM[name]
    repository = Repository(reader.sandbox, address.rpartition("/")[2])
    released = subprocess.check_output([CHECKOUT / "scripts/upstream-source", name], text=True).rstrip("\n")
    shutil.copytree(released, repository.folder, dirs_exist_ok=True, symlinks=True)
    repository.git("add", "--all", "--force")
    repository.commit({}, tag)
    # How `stax add` lays out an entry depends on its length, so the stand-in must be about as short as the address.
    link = Path(tempfile.mkdtemp()) / repository.folder.name
    atexit.register(shutil.rmtree, link.parent, ignore_errors=True)
    link.symlink_to(repository.folder)
    reader.stand_ins[address] = link.as_uri()
    return repository


def serve_rows(reader: Reader, *names: str) -> dict[str, Path]:
    """Leads the git URLs of built-in rows to Debian 12's sources. Gives the repositories."""
    served = {read_texts(ROWS / f"{name}.yaml")["git"]: Upstream.of(name, "bookworm").repository() for name in names}
    reader.sandbox.configure(rewrites={url: folder.as_uri() for url, folder in served.items()})
    return served


def _normalised(text: str) -> str:
    """Without empty lines, the padding of columns, times, and the order of jobs that run at once."""
    text = "".join(re.sub(r"(?<=\S) +", " ", line.rstrip()) + "\n" for line in text.splitlines() if line.strip())
    text = re.sub(r" in [\d.]+ s$", " in N s", text, flags=re.MULTILINE)
    return AT_ONCE.sub(lambda lines: "".join(sorted(lines[0].splitlines(keepends=True))), text)


def is_as_shown(printed: str, shown: str) -> bool:
    pattern = "".join(rf"(?:(?!{STAX_SAYS}).*\n)*?" if line == "...\n" else re.escape(line).replace("…", r"\S+")
                      for line in _normalised(shown).splitlines(keepends=True))
    return re.fullmatch(pattern, _normalised(printed)) is not None


class Terminal:
    """The reader's shell. It keeps its folder and its variables from one command to the next."""

    def __init__(self, reader: Reader, folder: Path) -> None:
        self.reader = reader
        self.folder = folder
        self._state = reader.sandbox.root / "tmp/terminal.sh"
        self._state.write_text("")

    def follow(self, guide: Sequence[GuideBlock], before: Hooks | None = None, instead: Hooks | None = None) -> None:
        """The key of a hook is a piece of the one block that it is for."""
        before, instead = before or {}, instead or {}
        for clue in [*before, *instead]:
            assert sum(clue in block.text for block in guide) == 1, f"{clue!r} must be in exactly one block"
        for block in guide:
            for hook in (hook for clue, hook in before.items() if clue in block.text):
                hook(block)
            next((hook for clue, hook in instead.items() if clue in block.text), self.do)(block)

    def do(self, block: GuideBlock) -> None:
        if block.language == "console":
            for step in re.split(r"^\$ ", block.text, flags=re.MULTILINE)[1:]:
                command, _, shown = step.partition("\n")
                self.type(command, shown)
        elif block.language == "diff":
            self._edit(block)
        else:
            self.reader.sandbox.write({str(self._file_of(block)): self.reader.with_stand_ins(block.text)})

    def type(self, command: str, shown: str) -> None:
        script = f"""exec 2>&1; source {self._state}; set -eo pipefail
            {self.reader.with_stand_ins(command)}
            export -p >{self._state}; pwd >{self._state}.folder"""
        result = self.reader.sandbox.run("bash", "-c", script, cwd=self.folder, env=self.reader.env, code=None)
        sandbox = self.reader.sandbox
        printed = result.stdout.replace(str(sandbox.project), "/home/me/app").replace(str(sandbox.home), "/home/me")
        self.compare(command, result.code, printed, shown)
        if result.code == 0:
            self.folder = Path(Path(f"{self._state}.folder").read_text().strip())

    def compare(self, command: str, code: int, printed: str, shown: str) -> None:
        for name, stand_in in self.reader.stand_ins.items():
            printed = printed.replace(stand_in, name)
        report = f"$ {command}\n--- exited {code}, and printed\n{printed}--- the page shows\n{shown}"
        assert (code != 0) == bool(re.search("error:|CMake Error", shown)) and is_as_shown(printed, shown), report

    def _file_of(self, block: GuideBlock) -> Path:
        named = re.match(r" ?(?:#|//) (\S+)\n", block.text)
        assert named, f"this block names no file:\n{block.text}"
        return self.folder / named[1]

    def _edit(self, block: GuideBlock) -> None:
        lines = self.reader.with_stand_ins(block.text).splitlines()[1:]
        old, new = ("".join(f"{line[1:]}\n" for line in lines if not line.startswith(sign)) for sign in "+-")
        file = self._file_of(block)
        text = file.read_text()
        assert text.count(old) == 1, f"{file} must hold this once:\n{old}--- it holds\n{text}"
        file.write_text(text.replace(old, new))
