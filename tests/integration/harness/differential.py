"""What a user of a library gets from a build, in a form that can be compared between two builds."""

import re
import shlex
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from .sandbox import Sandbox

FOLDER_FLAGS = ("-iquote", "-I", "-isystem", "-idirafter")  # They stand in the order in which the compiler searches.
BOOKKEEPING = {"-o": 1, "-c": 0, "-MD": 0, "-MT": 1, "-MF": 1}  # Each has the number of its arguments.
WARNING = re.compile(r"-W(?![alp],).*|-w|-pedantic(-errors)?")


@dataclass
class Compilation:
    """How one source is compiled."""

    defines: dict[str, str] = field(default_factory=dict)
    options: list[str] = field(default_factory=list)
    standard: str = "the compiler's default"
    forced_includes: list[str] = field(default_factory=list)
    include_folders: list[Path] = field(default_factory=list)

    def headers(self) -> dict[str, bytes]:
        """The text that each `#include` would reach."""
        return {str(file.relative_to(folder)): file.read_bytes()
                for folder in reversed(self.include_folders) for file in folder.rglob("*.h") if file.is_file()}


@dataclass
class Outcome:
    """What became of one user of a library."""

    compilations: dict[str, Compilation]
    prints: str = ""
    failure: str = ""  # Why there is no program to run.


def without_folders(text: str, root: Path) -> str:
    """Each build keeps a package's files somewhere else under `root`, so only their names can be compared."""
    return re.sub(rf"{re.escape(str(root))}[^\s\"',;]*/", "<folder>/", text)


def forced_includes(file: Path, root: Path) -> list[str]:
    """CMake lists precompiled headers in a header of its own, which is replaced by that list."""
    if not file.name.startswith("cmake_pch."):
        return [file.name]
    return [without_folders(name, root) for name in re.findall(r"^#include (.*)", file.read_text(), re.MULTILINE)]


def read_flags(flags: Iterable[str], folder: Path, root: Path) -> Compilation:
    """Reads the flags of a compiler that runs in `folder`."""
    compilation = Compilation()
    folders: dict[str, list[Path]] = {flag: [] for flag in FOLDER_FLAGS}
    words = iter(flags)
    for word in words:
        flag = next((flag for flag in ("-D", "-U", "-include", *FOLDER_FLAGS) if word.startswith(flag)), "")
        value = (word.removeprefix(flag) or next(words)) if flag else ""
        if flag == "-D":
            name, equals, text = value.partition("=")
            compilation.defines[name] = without_folders(text, root) if equals else "1"
        elif flag == "-U":
            compilation.defines[value] = "<undefined>"
        elif flag == "-include" and Path(value).match("defines-*.h"):
            # stax passes in a header those defines that CMake would alter.
            lines = re.findall(r"^#define (\S+) ?(.*?)(?: ?/\*\*/)?$", (folder / value).read_text(), re.MULTILINE)
            compilation.defines |= {name: without_folders(text, root) for name, text in lines}
        elif flag == "-include":
            compilation.forced_includes += forced_includes(folder / value, root)
        elif flag:
            folders[flag].append(folder / value)
        elif word.startswith("-std="):
            compilation.standard = word.removeprefix("-std=")
        elif word in BOOKKEEPING:
            for _ in range(BOOKKEEPING[word]):
                next(words)
        else:
            compilation.options.append(without_folders(word, root))
    compilation.include_folders = [one for flag in FOLDER_FLAGS for one in folders[flag]]
    return compilation


def compilations_in(sandbox: Sandbox, build: Path) -> dict[str, dict[str, Compilation]]:
    """For each target of the top folder of a Ninja build, how each of its sources is compiled."""
    targets: dict[str, dict[str, Compilation]] = {}
    # CMake's own compile_commands.json has a `$` as Ninja's file spells it, and not as the compiler gets it.
    for step in sandbox.run("ninja", "-C", build, "-t", "compdb").json():
        if found := re.fullmatch(r"CMakeFiles/([^/]+)\.dir/.*\.o", step["output"]):
            words = shlex.split(step["command"].replace("\\$", "$"))
            flags = words[2 if Path(words[0]).name == "ccache" else 1:-1]
            targets.setdefault(found[1], {})[Path(step["file"]).name] = read_flags(flags, build, sandbox.root)
    return targets


def unlike(what: str, expected: object, actual: object) -> Iterator[str]:
    if expected != actual:
        yield f"{what}: {actual!r}, not {expected!r}"


def only_in(one: Mapping[str, str], other: Mapping[str, str]) -> list[str]:
    return [f"{name}={value}" for name, value in sorted(one.items()) if other.get(name) != value]


def flag_differences(expected: Compilation, actual: Compilation, warnings: bool) -> Iterator[str]:
    """Warning flags count only if `warnings` is true."""
    def options(compilation: Compilation) -> list[str]:
        return [option for option in compilation.options if warnings or not WARNING.fullmatch(option)]

    yield from unlike("defines", only_in(expected.defines, actual.defines), only_in(actual.defines, expected.defines))
    yield from unlike("options", options(expected), options(actual))
    yield from unlike("standard", expected.standard, actual.standard)
    yield from unlike("forced includes", expected.forced_includes, actual.forced_includes)


def header_differences(expected: Compilation, actual: Compilation, known: Sequence[str]) -> Iterator[str]:
    """stax may offer a header under a longer path too, but a `known` name must not reach one that was hidden."""
    wanted, reached = expected.headers(), actual.headers()
    # A target with no public include folder passes on the folder of its headers, on purpose.
    for name in sorted({*wanted, *(known if expected.include_folders else [])}):
        if wanted.get(name) != reached.get(name):
            yield f"<{name}> " + ("is visible" if name not in wanted else
                                  "is missing" if name not in reached else "is another file")


def differences(expected: Outcome, actual: Outcome, known_headers: Sequence[str], warnings: bool) -> list[str]:
    """A difference that several sources share is given once."""
    if not actual.compilations:
        return [actual.failure]
    sources: dict[str, list[str]] = {}
    for source in sorted(expected.compilations.keys() & actual.compilations.keys()):
        pair = expected.compilations[source], actual.compilations[source]
        for difference in (*flag_differences(*pair, warnings), *header_differences(*pair, known_headers)):
            sources.setdefault(difference, []).append(source)
    return [*unlike("sources", sorted(expected.compilations.keys() - actual.compilations.keys()),
                    sorted(actual.compilations.keys() - expected.compilations.keys())),
            *(difference if len(names) == len(expected.compilations) else f"{difference} (in {', '.join(names)})"
              for difference, names in sources.items()),
            *([actual.failure] if actual.failure else unlike("prints", expected.prints, actual.prints))]
