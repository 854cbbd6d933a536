"""Each failure has its exit code and its explanation, and leaves the project as it was."""

import gzip
import os

import pytest

from harness import Blob, Reply, closed_port, image, layer, oci, sha256, snapshot, symlink, tar


@pytest.fixture
def fails(sandbox, registry):
    """In a built project, upgrades one package and adds a bad one. Checks that nothing changes, twice over."""
    for version in (1, 2):
        registry.put(f"good:{version}", image(layer({"version": str(version)})))
    sandbox.manifest([registry.ref("good:1")])
    sandbox.stax("build")

    def build_with(reference, code):
        sandbox.manifest([registry.ref("good:2"), reference])
        before = snapshot(sandbox.project)
        for _ in range(2):
            result = sandbox.stax("build", code=code).says(reference.partition("@")[0], "stax.yaml:3:3")
            assert snapshot(sandbox.project) == before
        assert (sandbox.installed("good") / "version").read_text() == "1"
        return result

    return build_with


@pytest.mark.parametrize("name", ["present:2", "absent:1", "present@" + sha256(b"nothing")])
def test_not_found(fails, registry, name):
    registry.put("present:1", image(layer({"a": ""})))
    fails(registry.ref(name), 3)


def test_an_unreachable_registry(fails):
    with closed_port() as host:
        fails(f"{host}/lib:1", 3)


@pytest.mark.parametrize("status", [401, 403, 500])
def test_a_registry_that_refuses(fails, server, status):
    server.on("/v2/.*", Reply(status, b"<html>no</html>"))
    fails(f"{server.host}/lib:1", 3).says(status)


def test_a_registrys_words_cannot_drive_the_terminal(fails, server):
    server.on("/v2/.*", Reply(404, rb'{"errors": [{"code": "A\u001b[2J", "message": "\u001b]0;title\u0007"}]}'))
    assert "\x1b" not in fails(f"{server.host}/lib:1", 3).stderr


def test_a_layer_damaged_in_the_registry(fails, sandbox, registry):
    content = Blob(oci.TAR, tar({"file": f"honest {registry.name}"}))
    registry.put("lib:1", image(content))
    stored = registry.server.blob_file(content.digest)

    stored.write_bytes(content.content.replace(b"honest", b"forged"))
    fails(registry.ref("lib:1"), 6).says(content.digest)
    assert not any(b"forged" in data for data in snapshot(sandbox.store).values() if isinstance(data, bytes))

    stored.write_bytes(content.content)
    sandbox.stax("build")
    assert (sandbox.installed("lib") / "file").read_text().startswith("honest")


def test_a_wrong_digest_outranks_the_broken_archive_that_it_causes(fails, server):
    content = layer({"file": "text" * 1000})
    reference = server.serve("lib:1", image(content))
    server.on(f".*/{content.digest}", Reply(200, content.content[:20] + bytes(len(content.content) - 20)))
    fails(reference, 6).says(content.digest)


def test_a_layer_longer_than_announced(fails, server):
    content = layer({"file": "text"})
    reference = server.serve("lib:1", image(content))
    server.on(f".*/{content.digest}", Reply(200, content.content + bytes(100_000)))
    fails(reference, 6).says(content.digest)


def test_a_manifest_that_is_not_the_one_asked_for(fails, server):
    wanted, other = image(layer({"a": "wanted"})), image(layer({"a": "other"}))
    server.serve("lib:1", other)
    headers = {"Content-Type": oci.MANIFEST, "Docker-Content-Digest": wanted.digest}
    server.on(f".*/{wanted.digest}", Reply(200, other.content, headers))
    fails(f"{server.host}/lib@{wanted.digest}", 6).says(wanted.digest, other.digest)


def test_a_config_that_is_not_the_one_asked_for(fails, server):
    manifest = oci.package(layer({"a": ""}), name="lib", version="1")
    config = manifest.children[0]
    reference = server.serve("lib:1", manifest)
    server.on(f".*/{config.digest}", Reply(200, config.content.replace(b"lib", b"bad")))
    fails(reference, 6).says(config.digest)


def test_a_download_that_always_breaks_off(fails, server):
    content = layer({"file": os.urandom(50_000)})
    reference = server.serve("lib:1", image(content))
    server.on(f".*/{content.digest}", Reply(200, content.content, cut_after=20_000))
    fails(reference, 3)


@pytest.mark.parametrize("body, code", [
    pytest.param(b"<html>A proxy's page</html>", 3, id="no-registry"),
    pytest.param(b"[]", 3, id="no-object"),
    pytest.param(b'{"schemaVersion": 2, "layers": 7}', 1, id="wrong-type"),
])
def test_a_manifest_that_cannot_be_read(fails, server, body, code):
    server.on("/v2/lib/manifests/1", Reply(200, body, {"Content-Type": oci.MANIFEST}))
    fails(f"{server.host}/lib:1", code)


@pytest.mark.parametrize("content", [b"plain text" * 100, gzip.compress(b"no tar" * 200),
                                     layer({"file": bytes(range(256)) * 400}).content[:200]],
                         ids=["not-gzip", "not-tar", "truncated"])
def test_a_layer_that_is_no_archive(fails, registry, content):
    registry.put("lib:1", image(Blob(oci.TAR_GZIP, content)))
    fails(registry.ref("lib:1"), 5)


def test_an_unsafe_archive(fails, registry):
    registry.put("lib:1", image(layer({"door": symlink(".."), "door/victim": "x"})))
    fails(registry.ref("lib:1"), 5).says("door/victim")


@pytest.mark.parametrize("variable", ["STAX_CACHE_DIR", "STAX_INSTALL_DIR"])
def test_a_folder_that_cannot_be_written(sandbox, registry, variable):
    registry.put("lib:1", image(layer({"a": ""})))
    sandbox.manifest([registry.ref("lib:1")])
    blocked = sandbox.write({"a-file": ""}) / "a-file"
    sandbox.stax("build", env={variable: blocked / "folder"}, code=2).says(blocked)
    assert not (sandbox.project / "stax.lock").exists()
