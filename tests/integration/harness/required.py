"""What a run insists on through STAX_TEST_REQUIRE, so that a missing tool fails it instead of skipping tests."""

import functools
import os
import shutil
import subprocess
from collections.abc import Callable

from .bazel import bazel_version, has_bzlmod
from .cmake import can_build_modules, can_cross_compile
from .cross import can_build_for_windows, find_zig
from .faults import can_mount
from .signing import find_cosign
from .upkeep import find_cyclonedx_schemas


def _has_cmake_4() -> bool:
    version = subprocess.check_output(["cmake", "--version"], text=True).split()[2]
    return int(version.partition(".")[0]) >= 4


_PROBES: dict[str, Callable[[], object]] = {
    "bazel9": lambda: bazel_version() == 9,
    "bzlmod": has_bzlmod,
    "cmake4": _has_cmake_4,
    "cosign": lambda: all(map(find_cosign, (2, 3))),
    "crane": lambda: shutil.which("crane"),
    # Its tests start from x86-64.
    "cross-compiler": lambda: os.uname().machine != "x86_64" or can_cross_compile(),
    "cyclonedx": find_cyclonedx_schemas,
    "modules": can_build_modules,
    "mounts": can_mount,
    "oras": lambda: shutil.which("oras"),
    "windows-target": lambda: os.uname().machine != "x86_64" or can_build_for_windows(),
    "zig": find_zig,
}


@functools.cache
def required_but_missing() -> list[str]:
    """A name that is not known counts as missing."""
    names = os.environ.get("STAX_TEST_REQUIRE", "").split()
    return [name for name in names if name not in _PROBES or not _PROBES[name]()]
