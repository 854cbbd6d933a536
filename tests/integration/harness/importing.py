"""What the tests of `stax import` share."""

from typing import Any

from .cmake import cmake_lists
from .sandbox import Sandbox

FIRST = {"rev": "v1.0.0"}
INDIRECT = FIRST | {"indirect": "true"}
FOR_TESTS = FIRST | {"group": "test"}


def write_project(sandbox: Sandbox, *lines: str) -> None:
    """The first of `lines` is line 3."""
    sandbox.write({"CMakeLists.txt": cmake_lists("app", *lines)})


def untranslated(sandbox: Sandbox, *files: str) -> dict[str, Any]:
    """Imports, and gives the reasons by "file:line name". A second run must change nothing."""
    report = sandbox.stax("import", "--json", *files).json()
    written = [sandbox.read(name) for name in ("stax.yaml", "stax.lock")]
    assert sandbox.stax("import", "--json", *files).json()["added"] == []
    assert [sandbox.read(name) for name in ("stax.yaml", "stax.lock")] == written
    return {f"{one['file']}:{one['line']} {one['name']}".strip(): one["reason"] for one in report["untranslated"]}
