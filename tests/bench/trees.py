"""Checks that a contender produced the right files."""

import os
from collections.abc import Mapping
from pathlib import Path

from harness import sha256

Listing = dict[str, str]


def listing(folders: Mapping[str, Path]) -> Listing:
    """Describes all that is under the named folders: content, run bits and link targets."""
    return {f"{name}/{path.relative_to(folder)}": _describe(path)
            for name, folder in folders.items() for path in folder.rglob("*")}


def require_same(contender: str, expected: Listing, output: Path) -> None:
    actual = listing({folder.name: folder for folder in output.iterdir()})
    if different := sorted({path for path, _ in expected.items() ^ actual.items()}):
        raise SystemExit(f"{contender} got {len(different)} paths wrong, such as {different[0]}")


def _describe(path: Path) -> str:
    if path.is_symlink():
        return f"link {os.readlink(path)}"
    if path.is_dir():
        return "folder"
    return f"file {sha256(path.read_bytes())}{' executable' if path.stat().st_mode & 0o100 else ''}"
