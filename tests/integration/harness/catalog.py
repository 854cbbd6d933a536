"""Many small versions on a real registry, and a project that chooses among them."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from . import oci
from .registry import Namespace
from .sandbox import Result, Sandbox

Entry = str | Mapping[str, Any]


class Catalog:
    """References are given without the registry's prefix, as in "lib:^1"."""

    def __init__(self, sandbox: Sandbox, registry: Namespace) -> None:
        self.sandbox = sandbox
        self.registry = registry
        self.ref = registry.ref

    def put(self, name: str, *needs: Entry, **keys: object) -> str:
        """Publishes by hand, so what it needs may be absent or at odds. Returns the digest."""
        repository, tag = name.split(":")
        entries = [self.ref(each) if isinstance(each, str) else {**each, "ref": self.ref(each["ref"])}
                   for each in needs]
        return self.registry.put(name, oci.package(oci.layer({"tag": tag}), dependencies=entries,
                                                   name=repository.rpartition("/")[2], **keys))

    def stock(self, repository: str, tags: str) -> dict[str, str]:
        return {tag: self.put(f"{repository}:{tag}") for tag in tags.split()}

    def declare(self, *entries: Entry, policy: Mapping[str, str] | None = None, **keys: Any) -> None:
        self.sandbox.manifest(entries, registry=self.registry.prefix,
                              policy={"floating": "allow", **(policy or {})}, **keys)

    def chosen(self, *flags: object) -> dict[str, str]:
        """Builds, and returns the tag that each package's files came from, in result order."""
        packages = self.sandbox.build(*flags)
        return {name: (self.sandbox.project / Path(package["path"]) / "tag").read_text()
                for name, package in packages.items()}

    def locked(self, *flags: object) -> dict[str, str]:
        """As `chosen`, and asserts that the lock then gives the same without a change or a request."""
        chosen = self.chosen(*flags)
        lock = self.sandbox.read("stax.lock")
        with self.registry.recording() as requests:
            for again in (self.chosen(), self.chosen("--frozen")):
                assert list(again.items()) == list(chosen.items())
        assert requests == []
        assert self.sandbox.read("stax.lock") == lock
        return chosen

    def refusal(self, *flags: object, code: int = 4) -> Result:
        """A build that must fail, and leave the lock as it was."""
        lock = self.sandbox.project / "stax.lock"
        before = lock.exists() and lock.read_text()
        result = self.sandbox.stax("build", *flags, code=code)
        assert (lock.exists() and lock.read_text()) == before
        return result

    def follow_override(self, result: Result) -> None:
        """Pastes the first `overrides` line of an error into the manifest."""
        line = re.search(rf"^ +({re.escape(self.registry.prefix)}/[\w/]+: \S+)$", result.stderr, re.MULTILINE)
        assert line, result.stderr
        self.sandbox.write({"stax.yaml": f"{self.sandbox.read('stax.yaml')}overrides:\n  {line[1]}\n"})
