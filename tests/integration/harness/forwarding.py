"""A scripted server in front of a real registry, which answers whatever no script does."""

import urllib.parse

from .registry import Namespace
from .server import Reply, Request, ScriptedServer

FIELDS = ("Accept", "Content-Type", "Content-Range", "Host", "Location", "Docker-Content-Digest", "Content-Length")


class Forwarder:
    def __init__(self, server: ScriptedServer, registry: Namespace) -> None:
        self._registry = registry
        self.prefix = f"{server.host}/{registry.name}"
        server.on(".*", self.forward)

    def ref(self, name: str) -> str:
        return f"{self.prefix}/{name}"

    def forward(self, request: Request) -> Reply:
        query = urllib.parse.urlencode(request.query, doseq=True)
        response, body = self._registry.server.call(
            request.method, f"{request.path}?{query}" if query else request.path, request.body,
            {name: request.headers[name] for name in FIELDS if name in request.headers})
        fields = {name: response.headers[name] for name in FIELDS if name in response.headers}
        return Reply(response.status, body, fields)
