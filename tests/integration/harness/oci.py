"""Layers and manifests made by hand, for packages that `stax push` would never produce."""

import gzip
import hashlib
import io
import json
import tarfile
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from .sandbox import Executable

MANIFEST = "application/vnd.oci.image.manifest.v1+json"
INDEX = "application/vnd.oci.image.index.v1+json"
IMAGE_CONFIG = "application/vnd.oci.image.config.v1+json"
TAR = "application/vnd.oci.image.layer.v1.tar"
TAR_GZIP = TAR + "+gzip"
STAX_ARTIFACT = "application/vnd.stax.package.v1"
STAX_CONFIG = "application/vnd.stax.config.v1+json"
STAX_DEPENDENCIES = "application/vnd.stax.packages.v1+json"
REF_NAME = "org.opencontainers.image.ref.name"
TITLE = "org.opencontainers.image.title"


def sha256(content: bytes) -> str:
    return "sha256:" + hashlib.sha256(content).hexdigest()


@dataclass(frozen=True)
class Blob:
    """Content with its media type. A manifest lists the blobs that it names in `children`."""

    media_type: str
    content: bytes
    annotations: Mapping[str, str] = field(default_factory=dict)
    children: Sequence["Blob"] = ()
    claimed_size: int | None = None

    @property
    def digest(self) -> str:
        return sha256(self.content)

    def descriptor(self) -> dict[str, Any]:
        annotations = {"annotations": self.annotations} if self.annotations else {}
        size = self.claimed_size or len(self.content)
        return {"mediaType": self.media_type, "digest": self.digest, "size": size, **annotations}


@dataclass(frozen=True)
class Member:
    """An entry of an archive that is more than a name and a text."""

    kind: bytes = tarfile.REGTYPE
    mode: int = 0o644
    content: bytes = b""
    target: str = ""


def symlink(target: object) -> Member:
    return Member(tarfile.SYMTYPE, target=str(target))


def hard_link(target: object) -> Member:
    return Member(tarfile.LNKTYPE, target=str(target))


Entries = Mapping[str, str | bytes | Member]


def _member(name: str, value: str | bytes) -> Member:
    if name.endswith("/"):
        return Member(tarfile.DIRTYPE, 0o755)
    return Member(mode=0o755 if isinstance(value, Executable) else 0o644,
                  content=value.encode() if isinstance(value, str) else value)


def tar(entries: Entries) -> bytes:
    """An archive of the entries in order, under exactly the names given. A name that ends in / is a folder."""
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.PAX_FORMAT) as archive:
        for name, value in entries.items():
            member = value if isinstance(value, Member) else _member(name, value)
            header = tarfile.TarInfo(name)
            header.type, header.mode, header.linkname = member.kind, member.mode, member.target
            header.size = len(member.content)
            archive.addfile(header, io.BytesIO(member.content))
    return buffer.getvalue()


def layer(entries: Entries) -> Blob:
    return Blob(TAR_GZIP, gzip.compress(tar(entries), mtime=0))


def json_blob(media_type: str, value: object, children: Sequence[Blob] = ()) -> Blob:
    return Blob(media_type, json.dumps(value).encode(), children=children)


def image(*layers: Blob, config: Blob | None = None, media_type: str = MANIFEST, **fields: object) -> Blob:
    """The manifest of a plain image, or of an artifact if given its `config`."""
    config = config or json_blob(
        IMAGE_CONFIG, {"architecture": "amd64", "os": "linux", "rootfs": {"type": "layers", "diff_ids": []}})
    manifest = {"schemaVersion": 2, "mediaType": media_type, "config": config.descriptor(),
                "layers": [each.descriptor() for each in layers], **fields}
    return json_blob(media_type, manifest, [config, *layers])


def package(*layers: Blob, dependencies: Sequence[object] = (), **description: object) -> Blob:
    """The manifest of a stax package whose dependency list and description nothing has checked."""
    config = json_blob(STAX_CONFIG, {"specVersion": "1.0.0", "kind": "package"} | description)
    if dependencies:
        layers += (json_blob(STAX_DEPENDENCIES, {"specVersion": "1.0.0", "packages": list(dependencies)}),)
    return image(*layers, config=config, artifactType=STAX_ARTIFACT)


def index(manifests: Mapping[str, Blob]) -> Blob:
    """An index of manifests by platform, such as linux/arm64."""
    entries = [{**manifest.descriptor(), "platform": dict(zip(("os", "architecture", "variant"), name.split("/")))}
               for name, manifest in manifests.items()]
    return json_blob(INDEX, {"schemaVersion": 2, "mediaType": INDEX, "manifests": entries}, list(manifests.values()))
