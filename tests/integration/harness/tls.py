"""Certificate authorities made on the spot, and a real registry that speaks TLS."""

import http.client
import ssl
import subprocess
from dataclasses import dataclass
from pathlib import Path

from .registry import PATIENCE_SECONDS, Registry

# libcurl takes every name under localhost for this machine without asking DNS. To stax it is a host like any other.
ELSEWHERE = "registry.localhost"


@dataclass(frozen=True)
class Pair:
    certificate: Path
    key: Path


def _make_pair(folder: Path, name: str, *options: str | Path) -> Pair:
    pair = Pair(folder / f"{name}.pem", folder / f"{name}.key")
    subprocess.run(["openssl", "req", "-x509", "-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256", "-nodes",
                    "-days", "2", "-subj", f"/CN={folder.name}-{name}", "-out", pair.certificate, "-keyout", pair.key,
                    *options], check=True, capture_output=True)
    return pair


class Authority:
    """A root, with a certificate for loopback servers and one for a client."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._root = _make_pair(folder, "root")
        self.file = str(self._root.certificate)
        self.server = self.issue("server", f"IP:127.0.0.1,DNS:{ELSEWHERE}")
        self.client = self.issue("client", "DNS:client.test")

    def issue(self, name: str, subjects: str) -> Pair:
        return _make_pair(self._folder, name, "-CA", self._root.certificate, "-CAkey", self._root.key,
                          "-addext", f"subjectAltName={subjects}", "-addext", "basicConstraints=CA:FALSE")


class TlsRegistry(Registry):
    """With `mutual`, it serves only clients that have a certificate from the same authority."""

    def __init__(self, folder: Path, authority: Authority, mutual: bool = False) -> None:
        super().__init__(folder)
        self._authority = authority
        self._mutual = mutual

    def http_settings(self) -> dict[str, object]:
        pair = self._authority.server
        tls: dict[str, object] = {"certificate": str(pair.certificate), "key": str(pair.key)}
        if self._mutual:
            tls["clientcas"] = [self._authority.file]
        return {"tls": tls}

    def connect(self) -> http.client.HTTPConnection:
        context = ssl.create_default_context(cafile=self._authority.file)
        context.verify_flags &= ~ssl.VERIFY_X509_STRICT
        context.load_cert_chain(self._authority.client.certificate, self._authority.client.key)
        return http.client.HTTPSConnection(self.host, timeout=PATIENCE_SECONDS, context=context)
