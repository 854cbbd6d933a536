"""The libraries of corpus.txt, published on a registry."""

from dataclasses import dataclass
from pathlib import Path

from harness import Namespace, Sandbox, debian_package


@dataclass(frozen=True)
class Library:
    name: str
    folder: Path
    reference: str
    layer_url: str
    layer_size: int


def publish_corpus(sandbox: Sandbox, registry: Namespace) -> list[Library]:
    names = Path(__file__).with_name("corpus.txt").read_text().split()
    return [publish(sandbox, registry, name, debian_package(name)) for name in names]


def publish(sandbox: Sandbox, registry: Namespace, name: str, folder: Path) -> Library:
    reference = registry.ref(f"{name}:1")
    sandbox.push(reference, folder)
    [layer] = registry.manifest(f"{name}:1")["layers"]
    url = f"http://{registry.server.host}/v2/{registry.name}/{name}/blobs/{layer['digest']}"
    return Library(name, folder, reference, url, layer["size"])
