"""A real nginx on a loopback port, to stand in front of a registry."""

import os
import shutil
import socket
import subprocess
import time
from pathlib import Path

from .registry import PATIENCE_SECONDS, closed_port
from .tls import Pair


def forward_to(host: str) -> str:
    return f"""location / {{
        proxy_pass http://{host};
        proxy_set_header Host $http_host;
        proxy_set_header X-Forwarded-Proto $scheme;
    }}"""


def file_store(folder: Path) -> str:
    """Serves what was sent to it with PUT."""
    return f"root {folder}; dav_methods PUT DELETE; create_full_put_path on; log_not_found off;"


class Nginx:
    """Runs for the length of a `with` block. `directives` fill its one server block. With `tls` it offers HTTP/2."""

    def __init__(self, folder: Path, directives: str, tls: Pair | None = None) -> None:
        self.host = ""
        self._folder = folder
        self._directives = directives
        self._tls = tls

    def __enter__(self) -> "Nginx":
        self._folder.mkdir(parents=True)
        with closed_port() as self.host:
            (self._folder / "nginx.conf").write_text(self._configuration())
        program = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin") or "nginx"
        self._process = subprocess.Popen([program, "-p", self._folder, "-c", "nginx.conf", "-e", "stderr"])
        deadline = time.monotonic() + PATIENCE_SECONDS
        while self._process.poll() is None and time.monotonic() < deadline:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", int(self.host.partition(":")[2]))) == 0:
                    return self
            time.sleep(0.02)
        self.__exit__()
        raise RuntimeError("nginx does not answer")

    def __exit__(self, *_: object) -> None:
        self._process.terminate()
        self._process.wait()

    def requests(self) -> list[str]:
        """Each as "GET /v2/... HTTP/2.0". The list is whole once the block has ended."""
        return (self._folder / "access.log").read_text().splitlines()

    def _configuration(self) -> str:
        listen = f"listen {self.host};"
        if self._tls:
            listen = (f"listen {self.host} ssl http2; ssl_certificate {self._tls.certificate};"
                      f"ssl_certificate_key {self._tls.key};")
        folders = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        return f"""daemon off; master_process off; pid nginx.pid; events {{}}
            http {{
                {folders} client_max_body_size 0; log_format plain $request; access_log access.log plain;
                server {{ {listen} {self._directives} }}
            }}"""
