"""For using stax as someone does who has neither this checkout nor the executable under test."""

import os
from collections.abc import Mapping
from pathlib import Path

from .paths import CHECKOUT
from .sandbox import Sandbox

# Without them, a commit would depend on who makes it, and when.
GIT_IDENTITY = {f"GIT_{role}_{field}": value for role in ("AUTHOR", "COMMITTER") for field, value in
                {"NAME": "tester", "EMAIL": "tester@example.invalid", "DATE": "2000-01-01T00:00:00Z"}.items()}


def without_stax(sandbox: Sandbox) -> dict[str, str | None]:
    """An `env` in which neither STAX nor PATH leads to a stax. The programs beside an installed one stay."""
    def stand_in(folder: Path) -> Path:
        links = sandbox.root / "without-stax" / folder.relative_to("/")
        if not links.exists():
            links.mkdir(parents=True)
            for name in set(os.listdir(folder)) - {"stax"}:
                (links / name).symlink_to(folder / name)
        return links

    path = [str(stand_in(Path(each).resolve())) if Path(each, "stax").exists() else each for each in os.get_exec_path()]
    return {"STAX": None, "PATH": ":".join(path)}


def commit_checkout(sandbox: Sandbox, repository: Path, replaced: Mapping[str, str] | None = None) -> tuple[str, str]:
    """Makes a git repository of the files as they are now, but for the `replaced` ones. Returns its URL and commit."""
    def git(*arguments: object, stdin: str = "") -> str:
        return sandbox.run("git", f"--git-dir={repository}", f"--work-tree={CHECKOUT}", *arguments, cwd=CHECKOUT,
                           env=GIT_IDENTITY, stdin=stdin).stdout.strip()

    sandbox.run("git", "init", "--bare", repository)
    git("add", "--all")
    for name, text in (replaced or {}).items():
        git("update-index", "--cacheinfo", "100644", git("hash-object", "-w", "--stdin", stdin=text), name)
    git("commit", "--message=stax")
    return f"file://{repository}", git("rev-parse", "HEAD")
