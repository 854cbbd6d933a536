"""The README's example, which has to run however stax was installed."""

from .guides import serve_rows
from .manual import Block, Reader

CLUES = {"session": "$ stax init", "lists": "# CMakeLists.txt", "source": "// main.cpp", "build": "build/app"}
SESSION, LISTS, SOURCE, BUILD = (Block("README", clue) for clue in CLUES.values())


def write_example(reader: Reader) -> None:
    """Does all that comes before the build."""
    serve_rows(reader, "libpng", "zlib")
    # The example starts in an empty folder, and the `bazel` fixture leaves files there.
    for file in reader.sandbox.project.iterdir():
        file.unlink()
    reader.follow(SESSION)
    reader.save(LISTS, "CMakeLists.txt")
    reader.save(SOURCE, "main.cpp")


def greeting() -> str:
    """What the README says that its program prints."""
    return BUILD.text.split("# prints ")[1]
