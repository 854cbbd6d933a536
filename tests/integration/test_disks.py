"""Disks that are full, read-only, or have lost power."""

import os
import shutil

import pytest

from harness import snapshot, stax_executable
from harness.cmake import number_header, printing
from harness.faults import after_restart, can_mount, leftovers, with_mounts

pytestmark = [pytest.mark.skipif(not can_mount(), reason="needs user and mount namespaces"), pytest.mark.sanitized]

CHECKING = "checking what was cached"


@pytest.fixture
def built(sandbox, registry):
    for name in ("lib", "other"):
        sandbox.publish(registry.ref(f"{name}:1"), {"a.h": name, "sub/b.h": "b"})
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build")


def read_only(folder):
    return with_mounts(f"mount --bind -o ro '{folder}' '{folder}'; cd \"$PWD\"", stax_executable())


def test_a_store_that_runs_full(sandbox, registry, built):
    sandbox.publish(registry.ref("large:1"), {f"{number}.bin": os.urandom(20_000) for number in range(100)})
    sandbox.manifest([registry.ref("large:1")])
    before = snapshot(sandbox.project)
    script = f"""
        mount -t tmpfs -o size=1m tmpfs '{sandbox.store}'
        "$1" build || echo "exit $?"
        find '{sandbox.store}/v1/packages' '{sandbox.store}/v1/staging' -mindepth 1
        mount -o remount,size=20m '{sandbox.store}'
        cp -a . ../again"""

    result = sandbox.run(*with_mounts(script, stax_executable(), "build", "-C", "../again"))

    assert result.says("No space left on device", "free some space").stdout == "exit 2\n"
    assert snapshot(sandbox.project) == before
    assert list(sandbox.lock("../again")) == [registry.ref("large:1")]


def test_a_read_only_store_serves_what_it_has(sandbox, registry, built):
    sandbox.manifest([registry.ref("lib:1")], "second")
    sandbox.run(*read_only(sandbox.store), "build", cwd="second")
    assert sandbox.read("second/.stax/packages/lib/a.h") == "lib"

    sandbox.manifest([registry.ref("other:1")])
    before = snapshot(sandbox.project)
    sandbox.run(*read_only(sandbox.store), "build", code=2).says(sandbox.store, "Read-only file system")
    assert snapshot(sandbox.project) == before


def test_a_read_only_project(sandbox, registry, built):
    stax = read_only(sandbox.project)
    sandbox.run(*stax, "build")
    shutil.rmtree(sandbox.project / ".stax")
    sandbox.run(*stax, "build", code=2).says(".stax", "Read-only file system")
    sandbox.run(*stax, "build", "--out", sandbox.root / "out")
    assert (sandbox.root / "out/packages/lib/a.h").read_text() == "lib"

    sandbox.manifest([registry.ref("other:1")])
    sandbox.run(*stax, "build", "--out", sandbox.root / "out", code=2).says("stax.lock", "Read-only file system")
    assert [path.name for path in (sandbox.root / "out/packages").iterdir()] == ["lib"]
    assert not leftovers(sandbox)


def tear(file, content=b""):
    """What a power cut does to a file whose data had not reached the disk."""
    file.chmod(0o644)
    file.write_bytes(content)
    file.chmod(0o444)


def tear_all(folder):
    files = [file for file in folder.rglob("*") if file.is_file() and not file.is_symlink()]
    assert files
    for file in files:
        tear(file, bytes(file.stat().st_size))


@pytest.mark.parametrize("damage", [
    lambda sandbox: tear(sandbox.installed("lib") / "a.h"),
    lambda sandbox: tear(sandbox.installed("lib") / "a.h", bytes(3)),
    lambda sandbox: shutil.rmtree(sandbox.installed("lib") / "sub"),
    lambda sandbox: [tear(file) for file in sandbox.store.glob("v1/*/**/*") if file.is_file()],
], ids=["empty", "zeros", "lost", "everything"])
def test_what_a_power_cut_has_torn_is_repaired(sandbox, built, damage):
    files = snapshot(sandbox.installed("lib"))
    damage(sandbox)

    sandbox.run(*after_restart(sandbox), "build").says(CHECKING, "dropped")

    assert snapshot(sandbox.installed("lib")) == files
    sandbox.stax("cache", "verify")


@pytest.mark.parametrize("flags", [[], ["--copy"]], ids=["links", "copies"])
def test_torn_records_are_written_again(sandbox, built, flags):
    sandbox.stax("build", *flags)
    for file in (sandbox.project / ".stax").iterdir():
        if file.is_file():
            tear(file)

    sandbox.run(*after_restart(sandbox), "build", *flags)

    assert sandbox.read(".stax/packages/lib/a.h") == "lib"
    assert sandbox.read(".stax/.gitignore") == "*\n"
    sandbox.stax("check")


def test_a_reconfigure_mends_it_too(sandbox, registry, cmake):
    sandbox.publish(registry.ref("one:1"), number_header("one", 1))
    sandbox.manifest([registry.ref("one:1")])
    cmake.project(cmake.program(printing("one.h", "ONE"), "one::one"))
    cmake.configure()
    tear(next(sandbox.store.glob("v1/packages/*/include/one.h")))
    tear_all(cmake.folder / "_stax")

    sandbox.run(*after_restart(sandbox, "cmake", cmake.folder))

    assert cmake.output() == "1"


def test_a_restart_checks_only_what_is_new_and_only_once(sandbox, registry, built):
    stax = after_restart(sandbox)
    lib = sandbox.installed("lib").stat()
    assert "dropped" not in sandbox.run(*stax, "build", "--offline").says(CHECKING).stderr
    assert CHECKING not in sandbox.run(*stax, "build").stderr
    assert sandbox.installed("lib").stat().st_ctime_ns == lib.st_ctime_ns

    sandbox.manifest([registry.ref("lib:1"), registry.ref("other:1")])
    sandbox.run(*stax, "build")
    for name in ("lib", "other"):
        tear(sandbox.installed(name) / "a.h")
    sandbox.stax("build", "--offline")  # The real boot is yet another.

    assert [sandbox.read(f".stax/packages/{name}/a.h") for name in ("lib", "other")] == ["", "other"]


def test_a_copy_of_the_store_is_not_checked(sandbox, built):
    restored = sandbox.root / "restored"
    sandbox.run("cp", "-a", sandbox.store, restored)
    result = sandbox.run(*after_restart(sandbox), "build", "--offline", env={"STAX_CACHE_DIR": restored})
    assert CHECKING not in result.stderr


@pytest.mark.uninstrumented
def test_without_a_boot_id_packages_are_synced(sandbox, registry):
    sandbox.publish(registry.ref("lib:1"))
    sandbox.manifest([registry.ref("lib:1")])
    trace = ["strace", "-f", "-e", "trace=syncfs", stax_executable(), "build", "--no-cache"]

    assert "syncfs(" not in sandbox.run(*trace).stderr
    sandbox.run(*with_mounts("mount --bind /dev/null /proc/sys/kernel/random/boot_id", *trace)).says("syncfs(")
