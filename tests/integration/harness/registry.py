"""A real registry (CNCF Distribution) on a loopback port."""

import http.client
import json
import os
import re
import socket
import subprocess
import time
import urllib.parse
import uuid
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from .oci import INDEX, MANIFEST, Blob

ACCESS_LINE = re.compile(r'\] "([A-Z]+ \S+) HTTP/')
PATIENCE_SECONDS = 60


@contextmanager
def closed_port() -> Iterator[str]:
    """A loopback host:port that refuses connections, and that nobody else can take meanwhile."""
    with socket.socket() as holder:
        holder.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{holder.getsockname()[1]}"


class Registry:
    """Runs for the length of a `with` block. `settings` are further top-level keys of its configuration."""

    def __init__(self, folder: Path, **settings: object) -> None:
        self.folder = folder
        self.host = ""
        self._settings = settings
        self._log = folder / "registry.log"

    def __enter__(self) -> "Registry":
        self.folder.mkdir(parents=True, exist_ok=True)
        with closed_port() as self.host:
            config = self.folder / "config.yml"
            config.write_text(json.dumps({
                "version": "0.1",
                "log": {"level": "error"},
                "storage": {"filesystem": {"rootdirectory": str(self.folder / "data")}, "delete": {"enabled": True}},
                "http": {"addr": self.host, "secret": "test", **self.http_settings()},
                **self._settings,
            }))
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(["docker-registry", "serve", config], stdout=log, stderr=log,
                                             env={"PATH": os.environ["PATH"]})
        try:
            self._catch_up()
        except BaseException:
            self.stop()
            raise
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def http_settings(self) -> dict[str, object]:
        return {}

    def connect(self) -> http.client.HTTPConnection:
        return http.client.HTTPConnection(self.host, timeout=PATIENCE_SECONDS)

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()

    def call(self, method: str, path: str, body: bytes | None = None,
             headers: Mapping[str, str] | None = None) -> tuple[http.client.HTTPResponse, bytes]:
        with closing(self.connect()) as connection:
            connection.request(method, path, body, dict(headers or {}))
            response = connection.getresponse()
            return response, response.read()

    def requests(self) -> list[str]:
        """Every request so far, as "GET /v2/..."."""
        return [request for request in ACCESS_LINE.findall(self._catch_up()) if "?marker=" not in request]

    def blob_file(self, digest: str) -> Path:
        """Where the registry keeps a blob, which all its repositories share."""
        digits = digest.removeprefix("sha256:")
        return self.folder / "data/docker/registry/v2/blobs/sha256" / digits[:2] / digits / "data"

    def _catch_up(self) -> str:
        """The log, once it shows a request made now: a line is written only after its reply has gone out."""
        marker = f"/v2/?marker={uuid.uuid4().hex}"
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            try:
                self.call("GET", marker)
            except ConnectionError:
                time.sleep(0.02)
            if marker in (log := self._log.read_text(errors="replace")):
                return log
        raise RuntimeError(f"the registry does not answer:\n{self._log.read_text(errors='replace')}")


class Namespace:
    """The repositories under one prefix of a registry. Names are given without it, as in "fmt:1.0"."""

    def __init__(self, server: Registry, name: str) -> None:
        self.server = server
        self.name = name
        self.prefix = f"{server.host}/{name}"

    def ref(self, name: str) -> str:
        return f"{self.prefix}/{name}"

    def requests(self) -> list[str]:
        return [request for request in self.server.requests() if f"/v2/{self.name}/" in request]

    @contextmanager
    def recording(self) -> Iterator[list[str]]:
        """A list that, after the block, holds every request that the registry got during it."""
        recorded: list[str] = []
        start = len(self.server.requests())
        yield recorded
        recorded += self.server.requests()[start:]

    def put(self, name: str, manifest: Blob) -> str:
        """Publishes a hand-made manifest or index with all that it names, and returns its digest."""
        repository, tag = name.split(":")
        self._put_manifest(repository, tag, manifest)
        return manifest.digest

    def tag(self, name: str, manifest: Blob) -> None:
        """Gives one more tag to a manifest that the repository has."""
        repository, tag = name.split(":")
        self._put_manifest(repository, tag, Blob(manifest.media_type, manifest.content))

    def manifest_bytes(self, name: str) -> bytes:
        repository, selector = re.split("[:@]", name, maxsplit=1)
        return self._expect(200, "GET", f"{repository}/manifests/{selector}", Accept=f"{MANIFEST}, {INDEX}")[1]

    def manifest(self, name: str) -> Any:
        return json.loads(self.manifest_bytes(name))

    def blob(self, repository: str, digest: str) -> bytes:
        return self._expect(200, "GET", f"{repository}/blobs/{digest}")[1]

    def delete(self, repository: str, digest: str) -> None:
        """Removes a manifest and its tags."""
        self._expect(202, "DELETE", f"{repository}/manifests/{digest}")

    def _put_manifest(self, repository: str, selector: str, manifest: Blob) -> None:
        for child in manifest.children:
            if child.children:
                self._put_manifest(repository, child.digest, child)
            else:
                self._put_blob(repository, child)
        self._expect(201, "PUT", f"{repository}/manifests/{selector}", manifest.content,
                     **{"Content-Type": manifest.media_type})

    def _put_blob(self, repository: str, blob: Blob) -> None:
        started, _ = self._expect(202, "POST", f"{repository}/blobs/uploads/")
        location = urllib.parse.urlsplit(started.headers["Location"])
        path = location.path.removeprefix(f"/v2/{self.name}/")
        self._expect(201, "PUT", f"{path}?{location.query}&digest={blob.digest}", blob.content)

    def _expect(self, status: int, method: str, path: str, body: bytes | None = None,
                **headers: str) -> tuple[http.client.HTTPResponse, bytes]:
        response, content = self.server.call(method, f"/v2/{self.name}/{path}", body, headers)
        assert response.status == status, f"{method} {path} gave {response.status}: {content!r}"
        return response, content
