"""The libraries of corpus.txt, published on a registry."""

from dataclasses import dataclass
from pathlib import Path

from harness import Namespace, Sandbox, debian_package


@dataclass(frozen=True)
class Library:
    name: str
    folder: Path
    host: str
    repository: str
    tag: str
    layer_digest: str
    layer_size: int

    @property
    def reference(self) -> str:
        return f"{self.host}/{self.repository}:{self.tag}"

    @property
    def layer_url(self) -> str:
        return f"http://{self.host}/v2/{self.repository}/blobs/{self.layer_digest}"


def corpus_folders() -> dict[str, Path]:
    return {name: debian_package(name) for name in Path(__file__).with_name("corpus.txt").read_text().split()}


def publish(sandbox: Sandbox, registry: Namespace, name: str, folder: Path) -> Library:
    sandbox.push(registry.ref(f"{name}:1"), folder)
    return published(registry, name, folder)


def published(registry: Namespace, name: str, folder: Path, tag: str = "1") -> Library:
    [layer] = registry.manifest(f"{name}:{tag}")["layers"]
    return Library(name, folder, registry.server.host, f"{registry.name}/{name}", tag, layer["digest"], layer["size"])
