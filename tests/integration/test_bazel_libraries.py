"""Real libraries, unmodified and with no entry keys."""

import re
import shutil

import pytest

from harness import Sandbox
from harness.bazel import Bazel
from harness.libraries import LIBRARIES, link_and_run_in_bazel, machine_files_in_bazel
from harness.nginx import Nginx, file_store

pytestmark = pytest.mark.uninstrumented  # The time goes to their own builds.

# One library of each kind is enough for the other versions of Bazel.
TRANSLATED = ["cjson", *(pytest.param(name, marks=pytest.mark.release) for name in ("fmt", "lz4", "libexpat"))]
WITH_BUILD_FILES = [pytest.param("brotli", marks=[pytest.mark.release, pytest.mark.bazel, pytest.mark.newest_tools]),
                    pytest.param("googletest", marks=pytest.mark.release)]


@pytest.mark.parametrize("name", TRANSLATED + WITH_BUILD_FILES)
def test_it_links_and_runs_with_the_locked_copies(bazel, registry, name):
    assert "warning" not in link_and_run_in_bazel(bazel, registry, LIBRARIES[name], {})


@pytest.mark.rules_cc
def test_the_machines_copy_would_be_noticed(bazel):
    zlib = LIBRARIES["zlib"]
    bazel.declare([])
    bazel.program(zlib.program, suffix="cpp", linkopts=["-lz"])
    bazel.output()

    assert {path.name.partition(".")[0] for path in machine_files_in_bazel(bazel, {zlib.name: zlib.debian})} == {
        "zlib", "zconf", "libz"}


@pytest.mark.release
@pytest.mark.rules_cc
def test_with_a_remote_cache_another_checkout_with_another_store_compiles_nothing(bazel, sandbox, registry, tmp_path):
    libpng = LIBRARIES["libpng"]
    bazel.declare([library.publish(sandbox, registry) for library in (libpng, LIBRARIES["zlib"])])
    bazel.program(libpng.program, "@stax//libpng", suffix="cpp")
    other = Sandbox(tmp_path / "elsewhere")
    shutil.copytree(sandbox.project, other.project, dirs_exist_ok=True)

    def processes(checkout):
        said = checkout("run", f"--remote_cache=http://{cache.host}", "//app").stderr
        counts = re.search(r"\d+ processes: (.*)\.", said)[1]
        return {kind: int(count) for count, kind in re.findall(r"(\d+) ([^,]+)", counts) if kind != "internal"}

    with Nginx(tmp_path / "cache", file_store(tmp_path / "blobs")) as cache:
        bazel("clean")
        first = processes(bazel)
        with Bazel(other) as second:
            assert processes(second) == {"remote cache hit": sum(first.values())}
    assert sum(first.values()) > 30
