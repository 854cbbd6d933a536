"""A loopback HTTP server whose answers a test scripts."""

import re
import threading
import urllib.parse
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from email.message import Message
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from .oci import Blob


@dataclass(frozen=True)
class Request:
    method: str
    path: str
    query: Mapping[str, list[str]]
    headers: Message
    body: bytes
    client_port: int  # Tells connections apart.


@dataclass(frozen=True)
class Reply:
    status: int = 200
    body: bytes = b""
    headers: Mapping[str, str] = field(default_factory=dict)
    cut_after: int | None = None  # Hang up after this many bytes of the body.
    endless: bool = False  # Repeat the body until the client hangs up.


Script = Callable[[Request], Reply | None]


class ScriptedServer:
    """Runs for the length of a `with` block. The newest matching script answers; None leaves it to the older ones."""

    def __init__(self) -> None:
        self.requests: list[Request] = []
        self._scripts: list[tuple[str, Reply | Script]] = []
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _handler_class(self._answer), bind_and_activate=False)
        self._server.request_queue_size = 128
        self._server.server_bind()
        self._server.server_activate()
        self.host = f"127.0.0.1:{self._server.server_port}"

    def __enter__(self) -> "ScriptedServer":
        threading.Thread(target=self._server.serve_forever, args=[0.01], daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._server.shutdown()
        self._server.server_close()

    def on(self, path_pattern: str, answer: Reply | Script) -> None:
        self._scripts.insert(0, (path_pattern, answer))

    def serve(self, name: str, manifest: Blob) -> str:
        """Answers pulls of "repository:tag" as a registry would, and returns the full reference."""
        repository, tag = name.split(":")
        self._serve(repository, f"({re.escape(tag)}|{manifest.digest})", manifest)
        return f"{self.host}/{name}"

    def _serve(self, repository: str, selector: str, blob: Blob) -> None:
        kind = "manifests" if blob.children else "blobs"
        headers = {"Content-Type": blob.media_type, "Docker-Content-Digest": blob.digest}
        self.on(f"/v2/{re.escape(repository)}/{kind}/{selector}", Reply(200, blob.content, headers))
        for child in blob.children:
            self._serve(repository, child.digest, child)

    def _answer(self, request: Request) -> Reply:
        self.requests.append(request)
        for pattern, answer in self._scripts:
            if re.fullmatch(pattern, request.path):
                if reply := answer if isinstance(answer, Reply) else answer(request):
                    return reply
        return Reply(404)


def _handler_class(answer: Callable[[Request], Reply]) -> type[BaseHTTPRequestHandler]:
    class Handler(BaseHTTPRequestHandler):
        protocol_version = "HTTP/1.1"
        disable_nagle_algorithm = True

        def respond(self) -> None:
            url = urllib.parse.urlsplit(self.path)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            reply = answer(Request(self.command, url.path, urllib.parse.parse_qs(url.query), self.headers, body,
                                   self.client_address[1]))
            self.send_response(reply.status)
            length = {"Connection": "close"} if reply.endless else {"Content-Length": str(len(reply.body))}
            for name, value in {**length, **reply.headers}.items():
                self.send_header(name, value)
            self.end_headers()
            if self.command != "HEAD":
                self.wfile.write(reply.body[:reply.cut_after])
            while reply.endless:
                self.wfile.write(reply.body)
            self.close_connection |= reply.cut_after is not None

        do_GET = do_HEAD = do_POST = do_PUT = do_PATCH = do_DELETE = respond

        def handle(self) -> None:
            try:
                super().handle()
            except ConnectionError:
                pass  # A client that has seen enough may hang up.

        def log_message(self, format: str, *arguments: object) -> None:
            pass

    return Handler
