"""`stax cache`, and `stax build --no-cache`."""

import fcntl
import os
import shutil
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import snapshot
from harness.cmake import number_header, printing

pytestmark = pytest.mark.sanitized

PATCH = "--- a/lib.h\n+++ b/lib.h\n@@ -1 +1 @@\n-one\n+two\n"


@pytest.fixture
def built(sandbox, registry):
    """A built project that needs `lib`, which needs `base`."""
    sandbox.publish(registry.ref("base:2.0.0"), {"base.h": "base\n"})
    sandbox.publish(registry.ref("lib:1.0.0"), {"lib.h": "one\n"}, packages=[registry.ref("base:2.0.0")])
    sandbox.manifest([registry.ref("lib:1.0.0")])
    sandbox.stax("build")


def cached(sandbox):
    return {Path(package["ref"]).name: package["used"]
            for package in sandbox.stax("cache", "list", "--json").json()["packages"]}


def assert_prints(result, *facts):
    for fact in facts:
        assert fact in result.stdout


def overwrite(file):
    file.chmod(0o644)
    file.write_text("bad\n")


def layer_file(sandbox, registry, name):
    layers = registry.manifest(name)["layers"]
    [digest] = [layer["digest"] for layer in layers if "tar" in layer["mediaType"]]
    return sandbox.store / "v1/blobs/sha256" / digest.removeprefix("sha256:")


def test_an_empty_store(sandbox):
    assert sandbox.stax("cache", "dir").stdout == f"{sandbox.store}\n"
    assert cached(sandbox) == {}
    for command in ("verify", "gc", "clean"):
        assert_prints(sandbox.stax("cache", command), "0 packages")


@pytest.mark.parametrize("damage", [overwrite, Path.unlink, lambda file: file.chmod(0o555),
                                    lambda file: (file.parent / ".git").write_text("")])
def test_verify_evicts_changed_files(sandbox, built, damage):
    assert_prints(sandbox.stax("cache", "verify"), "2 packages")
    damage(sandbox.installed("lib") / "lib.h")
    assert_prints(sandbox.stax("cache", "verify", code=6), "lib:1.0.0")
    assert list(cached(sandbox)) == ["base:2.0.0"]
    sandbox.stax("build")
    assert (sandbox.installed("lib") / "lib.h").read_text() == "one\n"
    sandbox.stax("cache", "verify")


def test_a_damaged_blob_is_fetched_again(sandbox, registry, built):
    blob = layer_file(sandbox, registry, "lib:1.0.0")
    sound = blob.read_bytes()
    overwrite(blob)
    assert len(sandbox.stax("cache", "verify", "--json", code=6).json()["evicted"]) == 2
    sandbox.stax("build", "--offline", code=3)
    sandbox.stax("build")
    assert blob.read_bytes() == sound


def test_patched_git_checkouts_are_kept_and_verified(sandbox):
    folder = sandbox.root / "lib"
    sandbox.write({"lib.h": "one\n"}, folder)
    for command in ("init", "add --all", "-c user.name=tester -c user.email=tester@example.invalid commit -m first"):
        sandbox.run("git", *command.split(), cwd=folder)
    sandbox.write({"fix.patch": PATCH})
    sandbox.manifest([{"git": f"file://{folder}", "patches": ["fix.patch"]}])
    sandbox.stax("build")
    assert_prints(sandbox.stax("cache", "gc"), "removed 0 packages")
    assert_prints(sandbox.stax("cache", "verify"), "2 packages")
    overwrite(sandbox.installed("lib") / "lib.h")
    assert_prints(sandbox.stax("cache", "verify", code=6), "patched")
    sandbox.stax("build", "--offline")
    assert (sandbox.installed("lib") / "lib.h").read_text() == "two\n"


def test_gc_keeps_what_is_reached_and_no_more(sandbox, registry, built):
    assert_prints(sandbox.stax("cache", "gc"), "0 packages")
    sandbox.stax("build", "--offline")
    sandbox.manifest([registry.ref("base:2.0.0")])
    sandbox.stax("build")
    sandbox.write({"left/over": ""}, sandbox.store / "v1/staging")
    assert cached(sandbox) == {"base:2.0.0": True, "lib:1.0.0": False}
    before = snapshot(sandbox.store)
    assert_prints(sandbox.stax("cache", "gc", "--dry-run"), "would remove 1 package", "lib:1.0.0")
    assert snapshot(sandbox.store) == before
    sandbox.stax("cache", "gc")
    assert cached(sandbox) == {"base:2.0.0": True}
    sandbox.stax("cache", "verify")
    shutil.rmtree(sandbox.project / ".stax")
    sandbox.stax("cache", "gc")
    assert [path.name for path in sandbox.store.rglob("*") if path.is_file()] == ["unsynced"]


def test_a_cmake_build_folder_is_a_root(sandbox, registry, cmake):
    sandbox.publish(registry.ref("seven:1"), number_header("seven", 7))
    sandbox.manifest([registry.ref("seven:1")])
    cmake.project(cmake.program(printing("seven.h", "SEVEN"), "seven::seven"))
    cmake.configure()
    assert_prints(sandbox.stax("cache", "gc"), "removed 0 packages")
    shutil.rmtree(cmake.folder)
    assert_prints(sandbox.stax("cache", "gc"), "removed 1 package")


def test_a_build_with_nothing_to_do_writes_nothing_in_the_store(sandbox, built):
    def times():
        return {path: path.lstat().st_mtime_ns for path in sandbox.store.rglob("*")}
    before = times()
    sandbox.stax("build")
    assert times() == before


@pytest.mark.parametrize("held, command", [(fcntl.LOCK_SH, "cache gc"), (fcntl.LOCK_SH, "cache clean"),
                                           (fcntl.LOCK_EX, "build")])
def test_builds_and_clean_ups_wait_for_each_other(sandbox, built, held, command):
    with ThreadPoolExecutor() as pool:
        lock = os.open(sandbox.store / "v1", os.O_RDONLY)
        try:
            fcntl.flock(lock, held)
            run = pool.submit(sandbox.stax, *command.split())
            time.sleep(0.5)
            assert not run.done()
        finally:
            os.close(lock)
        run.result()


@pytest.mark.parametrize("spelling", ["lib", "lib:1.0.0", None])
def test_clean_one_package(sandbox, registry, built, spelling):
    sandbox.stax("cache", "clean", registry.ref(spelling) if spelling else "lib")
    assert list(cached(sandbox)) == ["base:2.0.0"]
    assert not layer_file(sandbox, registry, "lib:1.0.0").exists()
    sandbox.stax("cache", "verify")


def test_clean_everything_but_not_by_mistake(sandbox, built):
    sandbox.stax("cache", "clean", "bsae", code=1).says("base")
    sandbox.stax("cache", "clean", "", code=1)
    assert len(cached(sandbox)) == 2
    assert_prints(sandbox.stax("cache", "clean"), "2 packages")
    sandbox.stax("build", "--offline", code=3)
    sandbox.stax("build")
    assert cached(sandbox) == {"base:2.0.0": True, "lib:1.0.0": True}


def test_no_cache_fetches_anew_and_mends_the_store(sandbox, registry, built):
    overwrite(sandbox.installed("lib") / "lib.h")
    before = snapshot(sandbox.store)
    sandbox.stax("build", "--no-cache", "--offline", code=3)
    assert snapshot(sandbox.store) == before
    with registry.recording() as requests:
        sandbox.stax("build", "--no-cache")
    for name in ("lib:1.0.0", "base:2.0.0"):
        assert any(layer_file(sandbox, registry, name).name in request for request in requests)
    assert (sandbox.installed("lib") / "lib.h").read_text() == "one\n"
    sandbox.stax("cache", "verify")
