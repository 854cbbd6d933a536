"""Files and folders whose modes would stop any user but root."""

import os
import tarfile

import pytest

from harness import image, layer, snapshot
from harness.faults import leftovers
from harness.oci import Member

pytestmark = pytest.mark.sanitized

PATCH = "--- a/closed/file\n+++ b/closed/file\n@@ -1 +1 @@\n-one\n+two\n"
not_root = pytest.mark.skipif(os.geteuid() == 0, reason="modes do not stop root; test_unprivileged.py runs this")


@pytest.fixture
def built(sandbox, registry):
    sandbox.publish(registry.ref("lib:1"), {"sub/deep/file": "text"})
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build")


@pytest.mark.parametrize("mode", [0o000, 0o111, 0o444, 0o555], ids=oct)
def test_the_modes_of_an_archive_stop_nothing(sandbox, registry, mode):
    folder, file = Member(tarfile.DIRTYPE, mode), Member(mode=mode, content=b"one\n")
    lower = layer({".": folder, "closed": folder, "closed/file": file, "closed/replaced": file, "gone": folder,
                   "gone/file": file})
    registry.put("lib:1", image(lower, layer({"closed": folder, "closed/replaced": "new", ".wh.gone": file})))
    sandbox.write({"fix.patch": PATCH})
    for patches, text in (([], b"one\n"), (["fix.patch"], b"two\n")):
        sandbox.manifest([{"ref": registry.ref("lib:1"), "patches": patches}])
        for flags in (["--copy"], [], ["--no-cache"]):
            sandbox.stax("build", *flags)
            assert snapshot(sandbox.installed("lib")) == {"closed": None, "closed/file": text,
                                                          "closed/replaced": b"new"}
    sandbox.stax("cache", "verify")
    sandbox.stax("cache", "clean")
    assert [*sandbox.store.glob("v1/packages/*"), *leftovers(sandbox)] == []


def close(root, mode):
    for path in [*sorted(root.rglob("*"), reverse=True), root]:
        path.chmod(mode)


@pytest.mark.parametrize("mode", [0o000, 0o444, 0o555], ids=oct)
@pytest.mark.parametrize("command", ["cache clean", "cache clean lib", "cache gc"])
def test_a_package_whose_modes_were_changed_can_be_removed(sandbox, built, mode, command):
    close(sandbox.installed("lib").resolve(), mode)
    sandbox.manifest()
    for step in ("build", "cache list", command):
        sandbox.stax(*step.split())
    assert [*sandbox.store.glob("v1/packages/*"), *leftovers(sandbox)] == []


@not_root
@pytest.mark.parametrize("entries, mode", [("packages/*/sub/deep/file", 0o000), ("packages/*/sub", 0o000),
                                           ("packages/*/sub", 0o444), ("blobs/sha256/*", 0o000)])
@pytest.mark.parametrize("command, code", [("cache verify", 6), ("build --no-cache", 0)])
def test_what_cannot_be_read_is_repaired(sandbox, built, entries, mode, command, code):
    for path in list(sandbox.store.glob(f"v1/{entries}")):
        path.chmod(mode)
    sandbox.stax(*command.split(), code=code)
    sandbox.stax("build")
    assert sandbox.read(".stax/packages/lib/sub/deep/file") == "text"
    sandbox.stax("cache", "verify")


@pytest.mark.parametrize("command", ["build", "prune"])
def test_a_copy_that_was_made_read_only_can_be_removed(sandbox, built, command):
    sandbox.stax("build", "--copy")
    close(sandbox.installed("lib"), 0o555)
    sandbox.manifest()
    sandbox.stax(command)
    assert [*sandbox.project.glob(".stax/packages/*"), *leftovers(sandbox)] == []


def test_a_read_only_folder_can_be_patched_and_published(sandbox, registry):
    close(sandbox.write({"closed/file": "one\n"}, "lib"), 0o555)
    sandbox.push(registry.ref("lib:1"), "lib")
    sandbox.write({"fix.patch": PATCH})
    sandbox.manifest([{"path": "./lib", "patches": ["fix.patch"]}])
    sandbox.stax("build")
    assert sandbox.read(".stax/packages/lib/closed/file") == "two\n"


@not_root
def test_a_store_that_is_not_ours_to_write(sandbox, registry, built):
    sandbox.publish(registry.ref("other:1"))
    sandbox.run("chmod", "-R", "a-w", sandbox.store)
    sandbox.manifest([registry.ref("lib:1")], "second")
    sandbox.stax("build", cwd="second")
    assert sandbox.read("second/.stax/packages/lib/sub/deep/file") == "text"

    sandbox.manifest([registry.ref("other:1")])
    for command in ("build", "cache clean"):
        sandbox.stax(*command.split(), code=2).says(sandbox.store, "Permission denied")
    assert sandbox.read(".stax/packages/lib/sub/deep/file") == "text"
