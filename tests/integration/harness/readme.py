"""The README's example, which has to run however stax was installed."""

import shutil

from .git import Repository
from .libraries import LIBRARIES
from .manual import Block, Reader
from .outside import GIT_IDENTITY

CLUES = {"session": "$ stax init", "lists": "# CMakeLists.txt", "source": "// main.cpp", "build": "build/app"}
SESSION, LISTS, SOURCE, BUILD = (Block("README", clue) for clue in CLUES.values())


def write_example(reader: Reader) -> None:
    """Does all that comes before the build. A local repository with fmt's released sources stands in for GitHub."""
    fmt = Repository(reader.sandbox, "fmtlib/fmt")
    shutil.copytree(LIBRARIES["fmt"].folder, fmt.folder, dirs_exist_ok=True)
    # The commit is the same each time, so a Bazel that several tests share compiles it once.
    for command in (["add", "--all"], ["commit", "--message=fmt"], ["tag", "9.1.0"]):
        fmt.git(*command, env=GIT_IDENTITY)
    reader.stand_ins["https://github.com/fmtlib/fmt"] = fmt.url
    # The example starts in an empty folder, and the `bazel` fixture leaves files there.
    for file in reader.sandbox.project.iterdir():
        file.unlink()
    reader.follow(SESSION)
    reader.save(LISTS, "CMakeLists.txt")
    reader.save(SOURCE, "main.cpp")


def greeting() -> str:
    """What the README says that its program prints."""
    return BUILD.text.split("# prints ")[1]
