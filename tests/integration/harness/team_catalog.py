"""A team's own catalogue of small libraries, whose rows name a host that `rewrites` leads to local repositories."""

from collections.abc import Sequence
from typing import Any

import yaml

from .cmake import function_files, own_project
from .git import Repository
from .sandbox import Files, Sandbox

HOST = "https://git.invalid/"


def library_on(name: str, *others: str, lines: Sequence[str] = ()) -> dict[str, str]:
    """A CMake project whose function gives 1 more than those of the libraries that it requires."""
    finding = [f"find_package({other} REQUIRED)\ntarget_link_libraries({name} PRIVATE {other}::{other})"
               for other in others]
    return function_files(name, " + ".join(["1", *(f"{other}()" for other in others)]),
                          " ".join(f"{other}.h" for other in others)) | own_project(name, *finding, *lines)


class TeamCatalog:
    """Every other public address leads to a folder that does not exist, or to a closed port."""

    def __init__(self, sandbox: Sandbox) -> None:
        self.sandbox = sandbox
        self.folder = sandbox.write({}, sandbox.root / "rows")
        self.rewrites = {HOST: f"file://{sandbox.root}/git/", "https://": "http://127.0.0.1:1/"}
        self.configure()
        sandbox.env |= {"https_proxy": "http://127.0.0.1:1", "no_proxy": "127.0.0.1"}
        sandbox.manifest(policy={"build": "cached"})

    def configure(self, **keys: Any) -> None:
        own: dict[str, Any] = {"catalogs": [str(self.folder)], "rewrites": self.rewrites, "network": {"retries": 0}}
        self.sandbox.configure(**own | keys)

    def repository(self, name: str, files: Files | None = None, tags: Sequence[str] = ("v1.0.0",)) -> Repository:
        repository = Repository(self.sandbox, name)
        for tag in tags:
            repository.commit(library_on(name) if files is None else files, tag)
        return repository

    def row(self, name: str, files: Files | None = None, tags: Sequence[str] = ("v1.0.0",), **keys: Any) -> Repository:
        self.write(name, {"git": HOST + name, **keys})
        return self.repository(name, files, tags)

    def write(self, name: str, row: object) -> None:
        self.sandbox.write({f"{name}.yaml": yaml.safe_dump(row, sort_keys=False)}, self.folder)

    def entries(self) -> dict[str, Any]:
        """Those of stax.yaml by name, without the key that only repeats it."""
        written = yaml.load(self.sandbox.read("stax.yaml"), Loader=yaml.BaseLoader)["packages"] or []
        entries = {}
        for entry in ({"ref": one} if isinstance(one, str) else one for one in written):
            source = entry.pop("git") if entry.get("git", "").startswith(HOST) else next(iter(entry.values()))
            entries[entry.pop("as", source.rpartition("/")[2])] = entry
        return entries
