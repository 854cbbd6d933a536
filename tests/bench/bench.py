"""What the scenarios share. The costly parts are made when the first one asks for them."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import oras
from corpus import Library, corpus_folders, publish
from harness import Namespace, Sandbox
from trees import Listing, listing


@dataclass
class Bench:
    registry: Namespace
    publisher: Sandbox
    runs: int
    peers: Collection[str]
    earlier_stax: Path | None
    chart: Path

    @property
    def fewer_runs(self) -> int:
        """For what takes many seconds."""
        return (self.runs + 1) // 2

    @cached_property
    def folders(self) -> dict[str, Path]:
        return corpus_folders()

    @cached_property
    def files(self) -> Listing:
        return listing(self.folders)

    @cached_property
    def corpus(self) -> list[Library]:
        return [publish(self.publisher, self.registry, name, folder) for name, folder in self.folders.items()]

    @cached_property
    def oras_corpus(self) -> list[Library]:
        registry = Namespace(self.registry.server, "oras")
        return [oras.publish(self.publisher, registry, name, folder) for name, folder in self.folders.items()]
