"""Checks that a contender produced the right files, and finds what a command wrote."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from harness import sha256

Listing = dict[str, str]


def listing(folders: Mapping[str, Path]) -> Listing:
    """Describes all that is under the named folders: content, run bits and link targets."""
    return {name + entry.path.removeprefix(str(folder)): _describe(entry)
            for name, folder in folders.items() for entry in _walk(folder)}


def listing_of(packages: Mapping[str, Mapping[str, bytes]]) -> Listing:
    """The listing that packages with these files have, once they are unpacked."""
    result = {}
    for name, files in packages.items():
        for path, content in files.items():
            result[f"{name}/{path}"] = describe_file(content)
            while path := os.path.dirname(path):
                result[f"{name}/{path}"] = "folder"
    return result


def count_files(files: Listing) -> int:
    return sum(entry.startswith("file") for entry in files.values())


def require_same(expected: Listing, output: Path) -> None:
    """`output` holds one folder for each package."""
    actual = listing({folder.name: folder for folder in output.iterdir()})
    if different := sorted({path for path, _ in expected.items() ^ actual.items()}):
        raise SystemExit(f"{len(different)} paths are wrong in {output}, such as {different[0]}")


def describe_file(content: bytes, executable: bool = False) -> str:
    return f"file {sha256(content)}{' executable' if executable else ''}"


@contextmanager
def watching(folder: Path) -> Iterator[list[Path]]:
    """A list that, after the block, holds every path under the folder that was made, changed or removed in it.

    A file that came and went shows as a change to its folder.
    """
    def stamps() -> set[tuple[str, int]]:
        return {(entry.path, entry.stat(follow_symlinks=False).st_ctime_ns) for entry in _walk(folder)}

    changed: list[Path] = []
    before = stamps()
    yield changed
    changed += {Path(path) for path, _ in before ^ stamps()}


def _walk(folder: str | Path) -> Iterator[os.DirEntry[str]]:
    for entry in os.scandir(folder):
        yield entry
        if entry.is_dir(follow_symlinks=False):
            yield from _walk(entry.path)


def _describe(entry: os.DirEntry[str]) -> str:
    if entry.is_symlink():
        return f"link {os.readlink(entry)}"
    if entry.is_dir():
        return "folder"
    with open(entry, "rb", buffering=0) as file:
        return describe_file(file.read(), executable=bool(entry.stat().st_mode & 0o100))
