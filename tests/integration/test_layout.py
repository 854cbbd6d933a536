"""An OCI image layout stands in for every registry."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import sha256

pytestmark = pytest.mark.sanitized


@pytest.fixture
def layout(sandbox):
    return sandbox.root / "layout"


def names(layout):
    entries = json.loads((layout / "index.json").read_text())["manifests"]
    return sorted((entry["annotations"]["org.opencontainers.image.ref.name"], entry["digest"]) for entry in entries)


@pytest.mark.parametrize("way", ["key", "flag", "variable"])
def test_push_and_pull_without_a_request(sandbox, registry, layout, way):
    keys = {"layout": "../layout"} if way == "key" else {}
    flags = ["--layout", layout] if way == "flag" else []
    sandbox.env |= {"STAX_LAYOUT": str(layout)} if way == "variable" else {}

    base = sandbox.publish(registry.ref("base:1"), flags=flags, **keys)
    lib = sandbox.publish(registry.ref("lib:1"), packages=[registry.ref("base:1")], flags=flags, **keys)
    sandbox.manifest([registry.ref("lib:1")], **keys)

    assert list(sandbox.build(*flags, cwd=sandbox.write({}, "subfolder"))) == ["base", "lib"]
    assert registry.requests() == []
    assert names(layout) == [(registry.ref("base:1"), base), (registry.ref("lib:1"), lib)]
    assert json.loads((layout / "oci-layout").read_text()) == {"imageLayoutVersion": "1.0.0"}
    assert all(sha256(blob.read_bytes()) == f"sha256:{blob.name}" for blob in (layout / "blobs/sha256").iterdir())


def test_a_layout_and_a_registry_give_one_lock(sandbox, registry, layout):
    for flags in ([], ["--layout", layout]):
        sandbox.publish(registry.ref("lib:1"), flags=flags)
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build", "--layout", layout)
    sandbox.stax("build", "--frozen", env={"STAX_CACHE_DIR": sandbox.root / "empty"})
    assert "layout" not in sandbox.read("stax.lock")


def test_no_layout_asks_the_registry(sandbox, registry, layout):
    sandbox.publish(registry.ref("lib:1"), {"from": "layout"}, flags=["--layout", layout])
    sandbox.env["STAX_LAYOUT"] = str(layout)
    sandbox.publish(registry.ref("lib:1"), {"from": "registry"}, flags=["--no-layout"])
    sandbox.manifest([registry.ref("lib:1")], layout=str(layout))
    sandbox.stax("build", "--no-layout")
    assert (sandbox.installed("lib") / "from").read_text() == "registry"


def test_offline_may_read_a_layout(sandbox, registry, layout):
    sandbox.publish(registry.ref("lib:1"), flags=["--layout", layout])
    sandbox.manifest([registry.ref("lib:1")], layout=str(layout))
    assert list(sandbox.build("--offline")) == ["lib"]


def test_what_the_layout_lacks_is_not_looked_for_elsewhere(sandbox, registry, layout):
    sandbox.publish(registry.ref("lib:1"))
    sandbox.publish(registry.ref("other:1"), flags=["--layout", layout])
    sandbox.manifest([registry.ref("lib:1")], layout=str(layout))
    sandbox.stax("build", code=3).says(registry.ref("lib:1"), layout)


def test_a_forced_tag_replaces_its_entry(sandbox, registry, layout):
    old = sandbox.publish(registry.ref("lib:1"), {"a": "old"}, flags=["--layout", layout])
    new = sandbox.publish(registry.ref("lib:1"), {"a": "new"}, flags=["--layout", layout, "--force"])
    assert names(layout) == [(registry.ref("lib:1"), new)]
    sandbox.manifest([registry.ref(f"lib@{old}")], layout=str(layout))
    assert sandbox.build()["lib"]["digest"] == old


def test_pushes_at_once_lose_no_tag(sandbox, registry, layout):
    references = [registry.ref(f"lib{number}:1") for number in range(8)]
    with ThreadPoolExecutor(len(references)) as pool:
        digests = list(pool.map(lambda each: sandbox.publish(each, flags=["--layout", layout]), references))
    assert names(layout) == list(zip(references, digests))


def test_a_layout_inside_the_package_is_not_published(sandbox, registry):
    sandbox.manifest(layout="layout")
    assert sandbox.push(registry.ref("lib:1"), ".") == sandbox.push(registry.ref("lib:1"), ".")


def test_a_damaged_blob(sandbox, registry, layout):
    digest = sandbox.publish(registry.ref("lib:1"), flags=["--layout", layout])
    blob = layout / "blobs" / digest.replace(":", "/")
    content = blob.read_bytes()
    blob.unlink()
    blob.write_bytes(content.replace(b"1970", b"1971"))
    sandbox.manifest([registry.ref("lib:1")], layout=str(layout))
    sandbox.stax("build", code=6).says(blob)
