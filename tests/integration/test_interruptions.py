"""A run that is killed, or finds the disk full, at each of its steps in turn."""

import os
import shutil
from signal import SIGINT, SIGKILL

import pytest

from harness import snapshot
from harness.faults import DISK_FULL, at_each_step, leftovers

PATCH = "--- a/lib.h\n+++ b/lib.h\n@@ -1 +1 @@\n-new\n+patched\n"
# A sanitizer has nothing to say about a process that is killed.
KILLED = pytest.param(SIGKILL, 1, id="SIGKILL", marks=pytest.mark.uninstrumented)
CTRL_C = pytest.param(SIGINT, 5, id="Ctrl-C", marks=pytest.mark.uninstrumented)
FULL = pytest.param(DISK_FULL, 1, id="full")


@pytest.fixture
def upgrading(sandbox, registry):
    """A project that was built with one package, and whose manifest now asks for a patched successor."""
    sandbox.publish(registry.ref("base:1"), {"base.h": "base\n"})
    sandbox.publish(registry.ref("lib:1"), {"lib.h": "old\n"})
    sandbox.publish(registry.ref("lib:2"), {"lib.h": "new\n", "sub/more.h": "more\n"}, [registry.ref("base:1")])
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build")
    sandbox.write({"fix.patch": PATCH})
    sandbox.manifest([{"ref": registry.ref("lib:2"), "patches": ["fix.patch"]}])


def installed(sandbox, folder=".stax"):
    return {path.name: snapshot(path) for path in (sandbox.project / folder / "packages").iterdir()}


def outcome_elsewhere(sandbox):
    """The lock and the packages that an undisturbed build gives, in a copy of the project with a store of its own."""
    shutil.copytree(sandbox.project, sandbox.root / "copy", symlinks=True)
    sandbox.stax("build", cwd="../copy", env={"STAX_CACHE_DIR": sandbox.root / "other-store"})
    return sandbox.read("../copy/stax.lock"), installed(sandbox, "../copy/.stax")


@pytest.mark.parametrize("fault, every", [KILLED, CTRL_C, FULL])
def test_a_build(sandbox, saboteur, upgrading, fault, every):
    old_lock, old_packages = sandbox.read("stax.lock"), installed(sandbox)
    new_lock, new_packages = outcome_elsewhere(sandbox)

    for result in at_each_step(sandbox, saboteur, fault, "build", every=every):
        assert sandbox.read("stax.lock") in (old_lock, new_lock)
        for name, files in installed(sandbox).items():
            assert files in (old_packages.get(name), new_packages[name])
        if fault == DISK_FULL and result.code != 0:
            assert result.says("No space left on device", "free some space").code == 2
            assert (sandbox.read("stax.lock"), installed(sandbox)) == (old_lock, old_packages)
            assert not leftovers(sandbox)

        sandbox.stax("build")  # It would not replace a partial entry.
        assert (sandbox.read("stax.lock"), installed(sandbox)) == (new_lock, new_packages)
        assert not leftovers(sandbox)
        sandbox.stax("cache", "verify")


@pytest.mark.parametrize("fault, every", [KILLED, FULL])
def test_a_build_that_copies(sandbox, saboteur, upgrading, fault, every):
    _, new_packages = outcome_elsewhere(sandbox)
    sandbox.stax("build")
    sandbox.write({"out/mine.txt": "kept"})

    for _ in at_each_step(sandbox, saboteur, fault, "build", "--copy", "--out", "out", every=every):
        sandbox.stax("build", "--copy", "--out", "out")
        assert installed(sandbox, "out") == new_packages
        assert sandbox.read("out/mine.txt") == "kept"
        assert not leftovers(sandbox)


@pytest.mark.parametrize("fault, every", [KILLED, FULL])
def test_an_edit(sandbox, registry, saboteur, fault, every):
    sandbox.publish(registry.ref("lib:1"))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build")
    sandbox.manifest([], "util")
    old = sandbox.read("stax.yaml"), sandbox.read("stax.lock")

    for result in at_each_step(sandbox, saboteur, fault, "add", "./util", every=every):
        if fault == DISK_FULL and result.code != 0:
            assert (sandbox.read("stax.yaml"), sandbox.read("stax.lock")) == old
        expected = ["lib"] if sandbox.read("stax.yaml") == old[0] else ["lib", "util"]
        assert list(sandbox.build()) == expected
        assert not leftovers(sandbox)


@pytest.mark.parametrize("fault, every", [KILLED, CTRL_C, FULL])
@pytest.mark.parametrize("flags", [[], ["--layout", "layout"]], ids=["registry", "layout"])
def test_a_push(sandbox, registry, saboteur, flags, fault, every):
    reference = registry.ref("lib:1")
    sandbox.manifest([reference])

    def fetched():
        shutil.rmtree(sandbox.root / "user-store", ignore_errors=True)
        sandbox.stax("build", "--refresh-lock", *flags, env={"STAX_CACHE_DIR": sandbox.root / "user-store"})
        return (sandbox.installed("lib") / "data").read_bytes()

    def change():
        """Content that the registry has not seen, since that is not put back between the runs."""
        content = os.urandom(40_000)
        sandbox.write({"data": content}, sandbox.root / "lib")
        return content

    push = ["push", "--force", reference, sandbox.root / "lib", *flags]
    first = published = change()
    sandbox.stax(*push)
    new = change()

    for _ in at_each_step(sandbox, saboteur, fault, *push, every=min(every, 2)):
        assert fetched() in (first if flags else published, new)
        sandbox.stax(*push)
        assert fetched() == new
        assert not leftovers(sandbox)
        published, new = new, change()


@pytest.mark.parametrize("fault, every", [KILLED, CTRL_C])
def test_a_gc(sandbox, saboteur, upgrading, fault, every):
    sandbox.stax("build")
    needed = installed(sandbox)

    for _ in at_each_step(sandbox, saboteur, fault, "cache", "gc", every=min(every, 2)):
        sandbox.stax("cache", "verify")
        sandbox.stax("build", "--offline")
        assert installed(sandbox) == needed
        assert not leftovers(sandbox)
        sandbox.stax("cache", "gc")
        assert all(package["used"] for package in sandbox.stax("cache", "list", "--json").json()["packages"])


def test_gc_works_on_a_disk_that_is_full(sandbox, saboteur, upgrading):
    sandbox.stax("build")
    sandbox.stax("cache", "gc", env={"LD_PRELOAD": saboteur, "FAULT_STEP": 1})
    assert all(package["used"] for package in sandbox.stax("cache", "list", "--json").json()["packages"])
    assert not leftovers(sandbox)
