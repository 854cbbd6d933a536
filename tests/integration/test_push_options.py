"""`stax push` with --platform, --compat and --zstd, and what it does to upload less."""

import gzip
import json
import os
import subprocess
import threading
import urllib.parse

import pytest

from harness import Blob, Executable, Reply, image, layer, oci, sha256, snapshot

LINUX, MAC = "linux/riscv64", "darwin/arm64"
FORMS = [[], ["--zstd"], ["--compat"], ["--platform", LINUX], ["--platform", LINUX, "--compat", "--zstd"]]


def push_for(sandbox, reference, platform, *flags, text=None, code=0):
    folder = sandbox.write({"build": text or platform}, "lib")
    return sandbox.stax("push", reference, folder, "--platform", platform, *flags, code=code)


def offered(registry, name):
    return {"/".join(entry["platform"][key] for key in ("os", "architecture", "variant") if key in entry["platform"]):
            entry["digest"] for entry in registry.manifest(name)["manifests"]}


def writes(requests):
    return [urllib.parse.unquote(request) for request in requests if not request.startswith(("GET", "HEAD"))]


def uploads(requests, digest):
    return [request for request in writes(requests) if f"digest={digest}" in request]


def test_each_platform_is_added_to_the_index(sandbox, registry):
    reference = registry.ref("lib:1")
    for platform in (LINUX, "linux/arm/v7", "macos/aarch64"):
        printed = push_for(sandbox, reference, platform).stdout
        assert printed == f"{reference}@{sha256(registry.manifest_bytes('lib:1'))}\n"
    assert registry.manifest("lib:1")["mediaType"] == oci.INDEX
    assert set(offered(registry, "lib:1")) == {LINUX, "linux/arm/v7", MAC}
    sandbox.manifest([reference])
    for platform, text in {LINUX: LINUX, MAC: "macos/aarch64"}.items():
        sandbox.build("--platform", platform)
        assert snapshot(sandbox.installed("lib")) == {"build": text.encode()}


def test_the_order_of_the_pushes_does_not_change_the_index(sandbox, registry):
    for name, platforms in {"one/lib:1": (LINUX, MAC), "two/lib:1": (MAC, LINUX)}.items():
        for platform in platforms:
            push_for(sandbox, registry.ref(name), platform)
    assert registry.manifest_bytes("one/lib:1") == registry.manifest_bytes("two/lib:1")


def test_a_platform_is_replaced_only_with_force(sandbox, registry):
    reference = registry.ref("lib:1")
    for platform in (LINUX, MAC):
        push_for(sandbox, reference, platform)
    before = offered(registry, "lib:1")
    with registry.recording() as requests:
        push_for(sandbox, reference, "macos/arm64/v8", text="new", code=4).says(reference, MAC, "--force")
    assert writes(requests) == []
    push_for(sandbox, reference, MAC, "--force", text="new")
    after = offered(registry, "lib:1")
    assert after.keys() == before.keys() and after[LINUX] == before[LINUX] and after[MAC] != before[MAC]


def test_a_tag_changes_between_a_package_and_an_index_only_with_force(sandbox, registry):
    reference = registry.ref("lib:1")
    plain = sandbox.publish(reference)
    push_for(sandbox, reference, MAC, code=4).says("--force")
    assert sha256(registry.manifest_bytes("lib:1")) == plain
    push_for(sandbox, reference, MAC, "--force")
    sandbox.stax("push", reference, "lib", code=4).says("--force")
    assert list(offered(registry, "lib:1")) == [MAC]


def test_what_another_tool_put_in_the_index_is_kept(sandbox, registry):
    build, statement = image(layer({"a": ""})), image(Blob("application/vnd.in-toto+json", b"{}"))
    entries = [build.descriptor() | {"platform": {"os": "windows", "architecture": "amd64", "os.version": "10.0.1"}},
               statement.descriptor() | {"platform": {"os": "unknown", "architecture": "unknown"},
                                         "annotations": {"vnd.docker.reference.digest": build.digest}}]
    index = {"schemaVersion": 2, "mediaType": oci.INDEX, "manifests": entries, "annotations": {"team": "core"}}
    registry.put("lib:1", oci.json_blob(oci.INDEX, index, [build, statement]))
    push_for(sandbox, registry.ref("lib:1"), MAC)
    after = registry.manifest("lib:1")
    assert [entry for entry in entries if entry not in after["manifests"]] == []
    assert (len(after["manifests"]), after["annotations"]["team"]) == (3, "core")


@pytest.mark.parametrize("text", ["", "linux/", "a/b/c/d", "linux", "unknown/unknown"])
def test_a_bad_platform_publishes_nothing(sandbox, registry, text):
    push_for(sandbox, registry.ref("lib:1"), text, code=1).says("platform")
    assert writes(registry.requests()) == []


@pytest.mark.parametrize("flags", FORMS, ids=" ".join)
def test_pushing_again_writes_nothing(sandbox, registry, flags):
    folder = sandbox.write({"a": "same"}, "lib")
    digest = sandbox.push(registry.ref("lib:1"), folder, *flags)
    with registry.recording() as requests:
        assert sandbox.push(registry.ref("lib:1"), folder, *flags) == digest
    assert writes(requests) == []


@pytest.mark.parametrize("flags", FORMS, ids=" ".join)
def test_every_form_carries_the_whole_package(sandbox, registry, flags):
    sandbox.publish(registry.ref("base:1"))
    folder = sandbox.write({"bin/run": Executable("#!/bin/sh\n"), "large": os.urandom(1 << 20), "empty": ""}, "lib")
    sandbox.manifest([registry.ref("base:1")], folder, version="1.2.3")
    sandbox.push(registry.ref("lib:stable"), folder, *flags)
    sandbox.manifest([registry.ref("lib:stable")])
    lib = sandbox.build("--platform", LINUX)["lib"]
    assert (lib["version"], lib["dependencies"]) == ("1.2.3", ["base"])
    assert snapshot(sandbox.installed("lib")) == snapshot(folder)
    assert os.access(sandbox.installed("lib") / "bin/run", os.X_OK)


def test_zstd_holds_the_same_archive_as_gzip(sandbox, registry):
    folder = sandbox.write({"a": "text" * 100_000}, "lib")
    sandbox.push(registry.ref("lib:gzip"), folder)
    sandbox.push(registry.ref("lib:zstd"), folder, "--zstd")
    [default], [zstd] = (registry.manifest(f"lib:{tag}")["layers"] for tag in ("gzip", "zstd"))
    assert (zstd["mediaType"], zstd["annotations"][oci.TITLE]) == (oci.TAR + "+zstd", "lib.tar.zst")
    archive = subprocess.check_output(["zstd", "--decompress"], input=registry.blob("lib", zstd["digest"]))
    assert archive == gzip.decompress(registry.blob("lib", default["digest"]))


def test_compat_is_a_standard_image(sandbox, registry):
    push_for(sandbox, registry.ref("lib:1"), "linux/arm/v7", "--compat")
    index = registry.manifest("lib:1")
    manifest = registry.manifest(f"lib@{index['manifests'][0]['digest']}")
    assert "artifactType" not in json.dumps([index, manifest])
    assert manifest["config"]["mediaType"] == oci.IMAGE_CONFIG
    config = json.loads(registry.blob("lib", manifest["config"]["digest"]))
    assert (config["os"], config["architecture"], config.get("variant")) == ("linux", "arm", "v7")
    archive = gzip.decompress(registry.blob("lib", manifest["layers"][0]["digest"]))
    assert config["rootfs"] == {"type": "layers", "diff_ids": [sha256(archive)]}


def accept_uploads(server):
    server.on("/v2/lib/blobs/uploads/", Reply(202, headers={"Location": "/upload"}))
    server.on("/upload|/v2/lib/manifests/1", lambda request: Reply(201) if request.method == "PUT" else None)


def test_a_registry_that_refuses_the_types_is_answered_with_compat(sandbox, server):
    refusal = Reply(400, b'{"errors": [{"code": "MANIFEST_INVALID", "message": "unknown media type"}]}')
    accept_uploads(server)
    server.on("/v2/lib/manifests/1", lambda request: refusal if b"artifactType" in request.body else None)
    folder = sandbox.write({"a": ""}, "lib")
    sandbox.stax("push", f"{server.host}/lib:1", folder, code=3).says("MANIFEST_INVALID", "--compat")
    sandbox.stax("push", f"{server.host}/lib:1", folder, "--compat")


def test_blobs_go_up_together_and_the_tag_last(sandbox, server):
    both = threading.Barrier(2)

    def meet(request):
        both.wait(timeout=60)

    accept_uploads(server)
    server.on("/upload", meet)
    sandbox.push(f"{server.host}/lib:1", sandbox.write({"a": ""}, "lib"))
    assert not both.broken
    assert [each.path for each in server.requests if each.method == "PUT"] == [
        "/upload", "/upload", "/v2/lib/manifests/1"]


@pytest.mark.parametrize("seen_by", ["push", "build"])
def test_a_blob_seen_in_another_repository_is_mounted(sandbox, registry, seen_by):
    folder = sandbox.write({"a": os.urandom(100_000)}, "lib")
    if seen_by == "push":
        sandbox.stax("push", registry.ref("staging/lib:1"), folder)
    else:
        sandbox.push(registry.ref("staging/lib:1"), folder)
        sandbox.manifest([registry.ref("staging/lib:1")])
        sandbox.build()
    with registry.recording() as requests:
        sandbox.stax("push", registry.ref("release/lib:1"), folder)
    digest = registry.manifest("release/lib:1")["layers"][0]["digest"]
    [mount] = [request for request in writes(requests) if f"mount={digest}" in request]
    assert f"from={registry.name}/staging/lib" in mount and uploads(requests, digest) == []
    assert sha256(registry.blob("release/lib", digest)) == digest


def test_a_blob_that_has_left_its_repository_is_uploaded(sandbox, registry):
    folder = sandbox.write({"a": os.urandom(100_000)}, "lib")
    sandbox.stax("push", registry.ref("staging/lib:1"), folder)
    digest = registry.manifest("staging/lib:1")["layers"][0]["digest"]
    assert registry.server.call("DELETE", f"/v2/{registry.name}/staging/lib/blobs/{digest}")[0].status == 202
    with registry.recording() as requests:
        sandbox.stax("push", registry.ref("release/lib:1"), folder)
    assert len(uploads(requests, digest)) == 1


def test_one_host_is_not_told_of_anothers_repositories(sandbox, registry, server):
    folder = sandbox.write({"a": os.urandom(100_000)}, "lib")
    sandbox.stax("push", registry.ref("secret/lib:1"), folder)
    accept_uploads(server)
    sandbox.stax("push", f"{server.host}/lib:1", folder)
    assert [request.query for request in server.requests if request.method == "POST"] == [{}, {}]
