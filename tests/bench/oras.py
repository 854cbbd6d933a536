"""The corpus in ORAS's own form, since it unpacks only the folders that it packed itself."""

import shutil
from pathlib import Path

from corpus import Library, published
from harness import Namespace, Sandbox
from trees import Listing, listing


def absolute_links(files: Listing) -> set[str]:
    """`oras pull` fails on these, so its packages go without them."""
    return {path for path, entry in files.items() if entry.startswith("link /")}


def publish(sandbox: Sandbox, registry: Namespace, name: str, folder: Path) -> Library:
    if refused := absolute_links(listing({name: folder})):
        folder = shutil.copytree(folder, sandbox.project / name, symlinks=True)
        for path in refused:
            (sandbox.project / path).unlink()
    sandbox.run("oras", "push", "--plain-http", registry.ref(f"{name}:1"), folder.name, cwd=folder.parent)
    return published(registry, name, folder)
