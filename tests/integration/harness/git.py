"""A real git repository to take packages from."""

import os
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from .cmake import number_header
from .sandbox import Files, Sandbox


class Repository:
    def __init__(self, sandbox: Sandbox, name: str, *flags: str) -> None:
        self.sandbox = sandbox
        self.folder = sandbox.root / "git" / name
        self.url = f"file://{self.folder}"
        shutil.rmtree(self.folder, ignore_errors=True)
        self.folder.mkdir(parents=True)
        self.git("init", "--initial-branch=main", *flags)

    def git(self, *arguments: object, **options: Any) -> str:
        return self.sandbox.run("git", "-c", "user.name=tester", "-c", "user.email=tester@example.invalid", *arguments,
                                cwd=self.folder, **options).stdout.strip()

    def commit(self, files: Files, tag: str | None = None, packages: Sequence[object] = ()) -> str:
        self.sandbox.write(files, self.folder)
        if packages:
            self.sandbox.manifest(packages, self.folder)
        self.git("add", "--all")
        self.git("commit", "--allow-empty", "--message=change")
        if tag:
            self.git("tag", "--force", "--annotate", "--message=release", tag)
        return self.git("rev-parse", "HEAD")

    def release(self, tag: str, number: int, packages: Sequence[object] = ()) -> str:
        return self.commit(number_header(self.folder.name, number), tag, packages)

    def entry(self, **keys: object) -> dict[str, object]:
        return {"git": self.url, **keys}

    def add_submodule(self, path: str, url: str, commit: str, **settings: str) -> None:
        """Commits it at `commit`, without cloning it."""
        for key, value in {"path": path, "url": url, **settings}.items():
            self.git("config", "--file=.gitmodules", f"submodule.{path}.{key}", value)
        (self.folder / path).mkdir(parents=True, exist_ok=True)
        self.git("update-index", "--add", "--cacheinfo", f"160000,{commit},{path}")
        self.commit({})

    # These make by hand what no working tree could hold. An object is "<mode> <type> <id>".

    def blob(self, content: str, mode: str = "100644") -> str:
        return f"{mode} blob {self.git('hash-object', '-w', '--stdin', stdin=content)}"

    def tree(self, *children: tuple[str, str]) -> str:
        return "040000 tree " + self.git("mktree", stdin="".join(f"{child}\t{name}\n" for name, child in children))

    def commit_tree(self, tree: str) -> None:
        self.git("update-ref", "HEAD", self.git("commit-tree", "-m", "made by hand", tree.split()[-1]))


def redirect_git(sandbox: Sandbox, *addresses: str) -> None:
    """Has git take the sandbox's repositories for all URLs that start so. It can then reach nothing else."""
    sandbox.env["GIT_ALLOW_PROTOCOL"] = "file"
    for address in addresses:
        sandbox.run("git", "config", "--global", "--add", f"url.file://{sandbox.root}/git/.insteadOf", address)


def hide_program(sandbox: Sandbox, name: str) -> dict[str, str]:
    """An environment whose PATH has every program but this one."""
    folder = sandbox.write({}, sandbox.root / f"without-{name}")
    for place in map(Path, reversed(sandbox.env["PATH"].split(os.pathsep))):
        for program in place.glob("*"):
            if program.name != name:
                (folder / program.name).unlink(missing_ok=True)
                (folder / program.name).symlink_to(program)
    return {"PATH": str(folder)}
