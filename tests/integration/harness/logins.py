"""Real registries that want a login, and the places where users keep one."""

import base64
import json
import subprocess
import time
import urllib.parse
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from .registry import Registry
from .sandbox import Executable, Sandbox
from .server import Reply, Request, ScriptedServer

USER = "builder"
PASSWORD = "s3cret: with \"quotes\" & ü"
IDENTITY_TOKEN = "refresh+me/&="

HELPER = """#!/usr/bin/env python3
import json, os, pathlib, sys
vault, text = pathlib.Path(sys.argv[0] + ".json"), sys.stdin.read()
entries = json.loads(vault.read_text())
with open(sys.argv[0] + ".log", "a") as log:
    print(*sys.argv[1:], os.environ.get("STAX_PASSWORD", ""), file=log)
if sys.argv[1] == "store":
    entries[json.loads(text)["ServerURL"]] = json.loads(text)
elif text not in entries:
    print("credentials not found in native keychain")
    sys.exit(1)
elif sys.argv[1] == "get":
    print(json.dumps(entries[text]))
else:
    del entries[text]
vault.write_text(json.dumps(entries))
"""


def auth(password: str = PASSWORD) -> str:
    return base64.b64encode(f"{USER}:{password}".encode()).decode()


def variables(host: str, password: str = PASSWORD) -> dict[str, str]:
    return {"STAX_REGISTRY": host, "STAX_USERNAME": USER, "STAX_PASSWORD": password}


def docker_config(sandbox: Sandbox, **keys: object) -> Path:
    return sandbox.write({"config.json": json.dumps(keys)}, sandbox.home / ".docker") / "config.json"


class Helper:
    """A credential helper on the sandbox's PATH."""

    def __init__(self, sandbox: Sandbox, name: str, host: str = "", user: str = USER, secret: str = PASSWORD) -> None:
        program = f"docker-credential-{name}"
        entries = {host: {"ServerURL": host, "Username": user, "Secret": secret}} if host else {}
        files = {program: Executable(HELPER), f"{program}.json": json.dumps(entries), f"{program}.log": ""}
        self.program = sandbox.write(files, sandbox.root / "bin") / program
        sandbox.env["PATH"] = f"{self.program.parent}:{sandbox.env['PATH']}"

    def calls(self) -> list[str]:
        """Every word of every command line so far, and STAX_PASSWORD if the helper could see it."""
        return self.program.with_suffix(".log").read_text().split()

    def entries(self) -> dict[str, dict[str, str]]:
        return dict(json.loads(self.program.with_suffix(".json").read_text()))


def htpasswd_registry(folder: Path) -> Registry:
    subprocess.run(["htpasswd", "-ciB", "-C4", folder / "users", USER], input=PASSWORD.encode(), check=True,
                   capture_output=True)
    return Registry(folder, auth={"htpasswd": {"realm": "test", "path": str(folder / "users")}})


class TokenService:
    """Signs JWTs. USER may do anything, and anyone may pull what is under public/."""

    def __init__(self, folder: Path, server: ScriptedServer) -> None:
        self.server = server
        self.key, self.certificate = folder / "token.key", folder / "token.crt"
        subprocess.run(["openssl", "req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", "/CN=tokens",
                        "-keyout", self.key, "-out", self.certificate], check=True, capture_output=True)
        server.on("/token", self._answer)

    def sign(self, scopes: list[str]) -> str:
        def encode(data: bytes) -> str:
            return base64.urlsafe_b64encode(data).decode().rstrip("=")

        header = {"typ": "JWT", "alg": "RS256", "x5c": ["".join(self.certificate.read_text().splitlines()[1:-1])]}
        access = [{"type": kind, "name": name, "actions": actions.split(",")}
                  for kind, name, actions in (scope.split(":") for scope in scopes)]
        claims = {"iss": "tokens", "aud": "registry", "sub": USER, "exp": int(time.time()) + 3600, "nbf": 0,
                  "jti": uuid.uuid4().hex, "access": access}
        signed = ".".join(encode(json.dumps(part).encode()) for part in (header, claims))
        signature = subprocess.run(["openssl", "dgst", "-sha256", "-sign", self.key], input=signed.encode(),
                                   check=True, capture_output=True).stdout
        return f"{signed}.{encode(signature)}"

    def _answer(self, request: Request) -> Reply:
        if request.method == "POST":
            form = dict(urllib.parse.parse_qsl(request.body.decode()))
            scopes = form.pop("scope", "").split()
            if form != {"grant_type": "refresh_token", "refresh_token": IDENTITY_TOKEN, "service": "registry",
                        "client_id": "stax"}:
                return Reply(400, b'{"error": "invalid_grant"}')
            return Reply(200, json.dumps({"access_token": self.sign(scopes)}).encode())
        scopes = request.query.get("scope", [])
        if "Authorization" not in request.headers:
            scopes = [scope for scope in scopes if scope.startswith("repository:public/") and scope.endswith(":pull")]
        elif request.headers["Authorization"] != f"Basic {auth()}":
            return Reply(401)
        return Reply(200, json.dumps({"token": self.sign(scopes)}).encode())


@contextmanager
def token_registry(folder: Path) -> Iterator[tuple[Registry, TokenService]]:
    with ScriptedServer() as server:
        tokens = TokenService(folder, server)
        settings = {"realm": f"http://{server.host}/token", "service": "registry", "issuer": "tokens",
                    "rootcertbundle": str(tokens.certificate)}
        with Registry(folder, auth={"token": settings}) as registry:
            yield registry, tokens


def publish_with_login(folder: Path, host: str, *names: str) -> None:
    publisher = Sandbox(folder)
    publisher.env |= variables(host)
    for name in names:
        publisher.publish(f"{host}/{name}", {"include/lib.h": f"// {name}\n"})
