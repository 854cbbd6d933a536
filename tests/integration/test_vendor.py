"""`stax vendor`, and builds on a machine that reaches no registry."""

import json
import shutil

import pytest

from harness import Blob, Namespace, Registry, image, layer, oci, sha256, snapshot

LINUX, MAC = "linux/riscv64", "darwin/arm64"


def installed_files(sandbox, *flags, **options):
    return {name: snapshot(sandbox.installed(name)) for name in sandbox.build(*flags, **options)}


def start_afresh(sandbox):
    shutil.rmtree(sandbox.store)
    shutil.rmtree(sandbox.project / ".stax", ignore_errors=True)


def names_in(layout):
    entries = json.loads((layout / "index.json").read_text())["manifests"] if (layout / "index.json").exists() else []
    return {entry["annotations"]["org.opencontainers.image.ref.name"]: entry["digest"] for entry in entries}


@pytest.fixture
def locked(sandbox, registry):
    """A project that has built lib:1. The digest of that package's layer."""
    sandbox.publish(registry.ref("lib:1"))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build()
    return registry.manifest("lib:1")["layers"][0]["digest"]


def test_every_locked_platform_builds_once_the_registry_is_gone(sandbox):
    with Registry(sandbox.root / "registry") as server:
        registry = Namespace(server, "acme")
        for name in ("epoll:1", "kqueue:1", "cocoa:1", "generator:1", "patched:1", "patched:2"):
            sandbox.publish(registry.ref(name))
        pinned = sandbox.publish(registry.ref("pinned:1"), flags=["--zstd", "--compat"])
        for platform, needs in {LINUX: "epoll:1", MAC: "kqueue:1"}.items():
            sandbox.publish(registry.ref("lib:1"), {"for": platform}, [registry.ref(needs)], ["--platform", platform])
        registry.put("image:1", image(layer({"a": "1", "b": "1"}), layer({".wh.a": ""})))
        sandbox.manifest([registry.ref("image:1")], "util")
        sandbox.manifest(["lib:1", "./util", f"pinned@{pinned}", "patched:1", {"ref": "generator:1", "tool": True},
                          {"ref": "cocoa:1", "platforms": ["darwin"]}],
                         registry=registry.prefix, overrides={registry.ref("patched"): "2"})
        expected = {platform: installed_files(sandbox, "--platform", platform) for platform in (LINUX, MAC)}
        lock = sandbox.read("stax.lock")
        start_afresh(sandbox)
        sandbox.stax("vendor", "vendor")
    carried = (sandbox.project / "vendor").rename(sandbox.root / "carried")
    for platform, files in expected.items():
        start_afresh(sandbox)
        assert installed_files(sandbox, "--frozen", "--layout", carried, "--platform", platform) == files
    assert sandbox.read("stax.lock") == lock


def test_the_locked_digest_is_copied_though_the_tag_has_moved(sandbox, registry, locked):
    reference = registry.ref("lib:1")
    sandbox.publish(reference, {"moved": ""}, flags=["--force"])
    start_afresh(sandbox)
    sandbox.stax("vendor", "vendor")
    assert names_in(sandbox.project / "vendor") == {reference: sandbox.lock()[reference]["digest"]}


def test_a_full_store_is_enough(sandbox, registry, locked):
    with registry.recording() as requests:
        sandbox.stax("vendor", "vendor", "--offline")
    assert requests == []
    start_afresh(sandbox)
    assert list(sandbox.build("--layout", "vendor")) == ["lib"]


def test_vendoring_again_downloads_and_changes_nothing(sandbox, registry, locked):
    sandbox.stax("vendor", "vendor")
    before = snapshot(sandbox.project)
    start_afresh(sandbox)
    with registry.recording() as requests:
        sandbox.stax("vendor", "vendor")
    assert locked not in " ".join(requests)
    sandbox.build()
    assert snapshot(sandbox.project) == before


def test_a_layout_keeps_what_it_held_and_follows_the_lock(sandbox, registry, locked):
    other = sandbox.publish(registry.ref("other:1"), flags=["--layout", "vendor"])
    sandbox.stax("vendor", "vendor")
    moved = sandbox.publish(registry.ref("lib:1"), {"moved": ""}, flags=["--force"])
    sandbox.build("--refresh-lock")
    sandbox.stax("vendor", "vendor")
    assert names_in(sandbox.project / "vendor") == {registry.ref("other:1"): other, registry.ref("lib:1"): moved}


def test_a_project_that_builds_from_the_layout_can_fill_it(sandbox, registry, locked):
    sandbox.manifest([registry.ref("lib:1")], layout="vendor")
    start_afresh(sandbox)
    sandbox.stax("vendor", "vendor", "--no-layout")
    start_afresh(sandbox)
    assert list(sandbox.build("--frozen")) == ["lib"]


def test_skopeo_carries_a_whole_index_from_the_layout_to_a_registry(sandbox, registry):
    attestation = image(Blob("application/vnd.in-toto+json", b"{}"))
    digest = registry.put("lib:1", oci.index({LINUX: image(layer({"a": ""})), "unknown/unknown": attestation}))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build("--platform", LINUX)
    sandbox.stax("vendor", "vendor")
    sandbox.run("skopeo", "copy", "--all", "--preserve-digests", "--dest-tls-verify=false",
                f"oci:vendor:{registry.ref('lib:1')}", f"docker://{registry.ref('inside/lib:1')}")
    assert sha256(registry.manifest_bytes("inside/lib:1")) == digest


def test_a_stale_lock_is_refused_when_frozen_and_otherwise_updated(sandbox, registry, locked):
    sandbox.publish(registry.ref("new:1"))
    sandbox.manifest([registry.ref("lib:1"), registry.ref("new:1")])
    sandbox.stax("vendor", "vendor", "--frozen", code=4).says(registry.ref("new:1"))
    sandbox.stax("vendor", "vendor", env={"CI": "true"}, code=4).says(registry.ref("new:1"))
    assert not (sandbox.project / "vendor").exists()
    sandbox.stax("vendor", "vendor")
    start_afresh(sandbox)
    assert list(sandbox.build("--frozen", "--layout", "vendor")) == ["lib", "new"]


def test_wrong_bytes_from_the_registry_are_not_vendored(sandbox, registry, locked):
    served = registry.server.blob_file(locked)
    served.write_bytes(bytes(served.stat().st_size))
    start_afresh(sandbox)
    sandbox.stax("vendor", "vendor", code=6).says(locked)
    assert names_in(sandbox.project / "vendor") == {}
    assert list(sandbox.project.rglob(locked.removeprefix("sha256:"))) == []


@pytest.mark.parametrize("damaged", ["store", "layout"])
def test_a_damaged_copy_is_replaced(sandbox, locked, damaged):
    digits = locked.removeprefix("sha256:")
    if damaged == "layout":
        sandbox.stax("vendor", "vendor")
    [copy] = (sandbox.store if damaged == "store" else sandbox.project / "vendor").glob(f"**/blobs/sha256/{digits}")
    copy.chmod(0o644)
    copy.write_bytes(bytes(copy.stat().st_size))
    sandbox.stax("vendor", "vendor")
    assert sha256((sandbox.project / "vendor/blobs/sha256" / digits).read_bytes()) == locked


def test_a_destination_that_is_no_folder(sandbox, locked):
    sandbox.write({"notes": "mine"})
    before = snapshot(sandbox.project)
    assert sandbox.stax("vendor", "notes", code=None).says("notes").code in (1, 2)
    sandbox.stax("vendor", "", code=1)
    assert snapshot(sandbox.project) == before


def test_only_what_is_copied_is_counted(sandbox, registry):
    sandbox.publish(registry.ref("lib:1"))
    sandbox.manifest([], "util")
    sandbox.manifest([registry.ref("lib:1"), "./util", {"provided": "zlib"}])
    sandbox.stax("vendor", "layout").says("vendored 1 package into")
    assert len(names_in(sandbox.project / "layout")) == 1
