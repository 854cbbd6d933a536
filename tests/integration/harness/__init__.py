"""What the integration tests and the benchmarks need to drive the real executable against real servers."""

from .debian import debian_package
from .oci import Blob, hard_link, image, layer, sha256, symlink, tar
from .paths import CHECKOUT, build_folder, stax_executable
from .registry import Namespace, Registry, closed_port
from .sandbox import Executable, Result, Sandbox, snapshot
from .server import Reply, Request, ScriptedServer

__all__ = [
    "Blob", "CHECKOUT", "Executable", "Namespace", "Registry", "Reply", "Request", "Result", "Sandbox",
    "ScriptedServer", "build_folder", "closed_port", "debian_package", "hard_link", "image", "layer", "sha256",
    "snapshot", "stax_executable", "symlink", "tar",
]
