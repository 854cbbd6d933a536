"""The pages of the manual, and a reader who does what they show."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Any

import pytest

from .paths import CHECKOUT
from .registry import Namespace
from .sandbox import Files, Result, Sandbox

PAGES = [CHECKOUT / "README.md", CHECKOUT / "CONTRIBUTING.md", *sorted(CHECKOUT.glob("docs/**/*.md"))]
FENCED = re.compile(r"^ *```\w*\n(.*?)^ *```$", re.MULTILINE | re.DOTALL)
PUBLIC_HOST = re.compile(r"[\w.-]+\.(?:com|corp|dev|io|net|org)\b")


def blocks_of(page: Path) -> list[str]:
    return FENCED.findall(page.read_text())


def prose_of(page: Path) -> str:
    return FENCED.sub("", page.read_text())


def links_of(page: Path) -> list[str]:
    """The targets of those that stay in the checkout."""
    return re.findall(r"\]\((?!https?:)([^)]+)\)", re.sub(r"`[^`]+`", "", prose_of(page)))


def anchors_of(page: Path) -> list[str]:
    """As GitHub derives them from the headings."""
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def _typed_in(block: str) -> list[str]:
    """Its lines, but not the output that a session shows."""
    lines = block.replace("\\\n", "").splitlines()
    return [line.removeprefix("$ ") for line in lines if line.startswith("$ ")] or lines


def commands_of(page: Path) -> list[str]:
    """What follows `stax` in each command line, in a block or between backticks."""
    lines = [line.partition("#")[0] for block in blocks_of(page) for line in _typed_in(block)]
    lines += [span.replace("\n", " ") for span in re.findall(r"`([^`]+)`", prose_of(page))]
    return [command for line in lines for command in re.findall(r"(?:^|[|&(] ?)stax ([a-z-][^|&)]*)", line)]


@dataclass(frozen=True)
class Block:
    """The one fenced block of a page that holds `clue`."""

    page: str
    clue: str

    @property
    def path(self) -> Path:
        return next(path for path in PAGES if path.stem == self.page)

    @property
    def text(self) -> str:
        found = [block for block in blocks_of(self.path) if self.clue in block]
        assert len(found) == 1, f"{len(found)} blocks of {self.path} hold {self.clue!r}"
        return found[0]


def shown_in(page: str, **clues: str) -> pytest.MarkDecorator:
    """Hands a test blocks of a page, each as the argument of that name, and counts them as run."""
    blocks = [Block(page, clue) for clue in clues.values()]
    return pytest.mark.parametrize(list(clues), [pytest.param(*blocks, id=page)])


@dataclass(frozen=True)
class GuideBlock:
    path: Path
    language: str
    text: str


def blocks_of_guide(name: str) -> tuple[GuideBlock, ...]:
    path = CHECKOUT / f"docs/guides/{name}.md"
    return tuple(GuideBlock(path, block[0].split()[0].strip("`"), block[1])
                 for block in FENCED.finditer(path.read_text()))


def follows(guide: str) -> pytest.MarkDecorator:
    """Hands a test all blocks of a guide, as the argument `guide`, and counts them as run."""
    return pytest.mark.parametrize("guide", [pytest.param(blocks_of_guide(guide), id=guide)])


def blocks_run_by(modules: Iterable[ModuleType]) -> list[Block | GuideBlock]:
    marks = [mark for module in modules for name, test in vars(module).items() if name.startswith("test_")
             for mark in getattr(test, "pytestmark", []) if mark.name == "parametrize"]
    values = [value for mark in marks for case in mark.args[1] for value in getattr(case, "values", [])]
    return [block for value in values for block in (value if isinstance(value, tuple) else [value])
            if isinstance(block, Block | GuideBlock)]


def versions(packages: Mapping[str, Any]) -> dict[str, str]:
    return {name: package["version"] for name, package in packages.items()}


def without_digests(text: str) -> str:
    return re.sub("sha256:[0-9a-f]{64}", "sha256:…", text)


class Help:
    """What `stax WORDS... --help` prints."""

    def __init__(self, sandbox: Sandbox, *words: str) -> None:
        reference, _, self.example = sandbox.stax(*words, "--help").stdout.partition("Example:")
        self.commands = {name: Help(sandbox, *words, name)
                         for name in re.findall(r"^  ([a-z]+)[ ,]", reference.partition("Commands:")[2], re.MULTILINE)}
        names = [re.split(r"\s{2,}|Excl", line)[0] for line in re.findall(r"^ {2,10}(-.*)", reference, re.MULTILINE)]
        self.flags = {flag for name in names for flag in flags_in(name)}

    def unknown_in(self, line: str) -> set[str]:
        """The subcommand or the flags that a command line has, and this command does not."""
        first, _, rest = line.partition(" ")
        if first in self.commands:
            return self.commands[first].unknown_in(rest)
        if self.commands and first.isalpha():
            return {first}
        return flags_in(f" {line}".partition(" -- ")[0]) - self.flags


def flags_in(text: str) -> set[str]:
    return set(re.findall(r"(?<![\w-])--?[A-Za-z][a-z-]*", text))


class Reader:
    """Has stax installed in `prefix`. `stand_ins` replace, in order, what a page names and a test cannot reach."""

    def __init__(self, sandbox: Sandbox, registry: Namespace, prefix: Path, dead_proxy: str) -> None:
        self.sandbox = sandbox
        self.stand_ins = {"ghcr.io": registry.prefix, "/usr/local": str(prefix)}
        # The proxy stops whatever would still leave this machine.
        self.env = {"PATH": f"{prefix}/bin:{sandbox.env['PATH']}", "STAX": None, "no_proxy": ".localhost",
                    "http_proxy": f"http://{dead_proxy}", "https_proxy": f"http://{dead_proxy}"}

    def with_stand_ins(self, text: str) -> str:
        text = re.sub("|".join(map(re.escape, self.stand_ins)), lambda named: self.stand_ins[named[0]], text)
        assert PUBLIC_HOST.findall(text) == [], "each host needs a stand-in"
        return text

    def ref(self, name: str) -> str:
        return self.with_stand_ins(f"ghcr.io/acme/{name}")

    def publish(self, name: str, files: Files | None = None, **keys: Any) -> str:
        return self.sandbox.publish(self.ref(name), files, **keys)

    def save(self, block: Block, name: str | Path, before: str = "", after: str = "") -> None:
        self.sandbox.write({str(name): before + self.with_stand_ins(block.text) + after})

    def type(self, lines: str, **options: Any) -> Result:
        """Runs shell code, which must not fail anywhere."""
        return self.sandbox.run("bash", "-euo", "pipefail", "-c", self.with_stand_ins(lines), env=self.env, **options)

    def run(self, block: Block, **options: Any) -> Result:
        return self.type(block.text, **options)

    def follow(self, session: Block) -> None:
        """Types each line of a block that starts with `$`. It must print the lines that follow."""
        for command, _, shown in (step.partition("\n") for step in session.text.split("$ ")[1:]):
            assert self.type(command).stdout == shown

    def build_and_run(self, program: str = "app") -> str:
        """Builds the CMake project, and returns what a program of it prints."""
        return self.type(f"(cmake -S . -B build -G Ninja && cmake --build build) >&2; build/{program}").stdout
