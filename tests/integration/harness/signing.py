"""Keys, real cosign, and signatures made by hand for what cosign would never write."""

import base64
import json
import subprocess
from collections.abc import Sequence
from pathlib import Path

from .oci import INDEX, Blob, image, json_blob
from .paths import TEST_TOOLS
from .sandbox import Result, Sandbox

BUNDLE = "application/vnd.dev.sigstore.bundle.v0.3+json"
EMPTY = Blob("application/vnd.oci.empty.v1+json", b"{}")
PREDICATE = "https://sigstore.dev/cosign/sign/v1"
ALGORITHMS = {
    "p256": ["EC", "-pkeyopt", "ec_paramgen_curve:P-256"],
    "p384": ["EC", "-pkeyopt", "ec_paramgen_curve:P-384"],
    "ed25519": ["ED25519"],
    "rsa": ["RSA", "-pkeyopt", "rsa_keygen_bits:2048"],
    "rsa1024": ["RSA", "-pkeyopt", "rsa_keygen_bits:1024"],
}


class Key:
    """`name` is that of the public key, which lies in the project. The private one lies outside."""

    def __init__(self, sandbox: Sandbox, stem: str, algorithm: str = "p256") -> None:
        self.name = f"keys/{stem}.pub"
        self.private = sandbox.root / f"{stem}.pem"
        self.public = sandbox.write({}, "keys") / f"{stem}.pub"
        sandbox.run("openssl", "genpkey", "-algorithm", *ALGORITHMS[algorithm], "-out", self.private)
        sandbox.run("openssl", "pkey", "-in", self.private, "-pubout", "-out", self.public)

    @property
    def secret(self) -> str:
        """A line that only the private key has."""
        return self.private.read_text().splitlines()[1]

    def bundle(self, digest: str, predicate: str = PREDICATE) -> Blob:
        statement = json.dumps({"_type": "https://in-toto.io/Statement/v1", "predicateType": predicate,
                                "subject": [{"digest": {"sha256": digest.removeprefix("sha256:")}}]}).encode()
        signed = b"DSSEv1 28 application/vnd.in-toto+json %d %s" % (len(statement), statement)
        value = subprocess.check_output(["openssl", "dgst", "-sha256", "-sign", self.private], input=signed)
        envelope = {"payload": base64.b64encode(statement).decode(), "payloadType": "application/vnd.in-toto+json",
                    "signatures": [{"sig": base64.b64encode(value).decode()}]}
        return json_blob(BUNDLE, {"mediaType": BUNDLE, "dsseEnvelope": envelope})


def fallback_tag(digest: str) -> str:
    return digest.replace(":", "-")


def referrers(bundles: Sequence[Blob]) -> Blob:
    """An index with a manifest for each."""
    manifests = [image(bundle, config=EMPTY, artifactType=BUNDLE) for bundle in bundles]
    entries = [manifest.descriptor() | {"artifactType": BUNDLE} for manifest in manifests]
    return json_blob(INDEX, {"schemaVersion": 2, "mediaType": INDEX, "manifests": entries}, manifests)


def find_cosign(major: int) -> Path | None:
    """Where tests/run installs it."""
    return max(TEST_TOOLS.glob(f"cosign-{major}.*/bin/cosign"), default=None)


class Cosign:
    """Its flags keep it from every host but the registry."""

    def __init__(self, sandbox: Sandbox, program: Path, major: int) -> None:
        self._sandbox, self._program, self._major = sandbox, program, major
        self._folder = sandbox.write({
            "signing.json": '{"mediaType":"application/vnd.dev.sigstore.signingconfig.v0.2+json"}',
            "root.json": '{"mediaType":"application/vnd.dev.sigstore.trustedroot+json;version=0.1"}',
        }, sandbox.root / "cosign")

    def _run(self, *arguments: object, code: int = 0) -> Result:
        return self._sandbox.run(self._program, *arguments, cwd=self._folder, env={"COSIGN_PASSWORD": ""}, code=code)

    def sign(self, reference: str, key: Key) -> None:
        """In this version's own form."""
        self._run("import-key-pair", "--yes", "--key", key.private, "--output-key-prefix", "imported")
        offline = (["--signing-config", "signing.json", "--trusted-root", "root.json"] if self._major == 3
                   else ["--tlog-upload=false"])
        self._run("sign", "--key", "imported.key", *offline, reference)

    def verify(self, reference: str, key: Key, code: int = 0, legacy: bool = False) -> None:
        offline = [] if self._major == 3 else ["--offline", "--trusted-root", "root.json"]
        form = ["--new-bundle-format"] if self._major == 2 and not legacy else []
        self._run("verify", "--key", key.public, "--insecure-ignore-tlog", *offline, *form, reference, code=code)
