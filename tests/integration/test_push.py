"""What `stax push` publishes."""

import base64
import gzip
import io
import json
import os
import re
import tarfile

import pytest

from harness import Executable, closed_port, oci, sha256, snapshot

pytestmark = [pytest.mark.sanitized, pytest.mark.threaded]

CREATED = "org.opencontainers.image.created"


def layer_of(registry, name, media_type):
    [descriptor] = [each for each in registry.manifest(name)["layers"] if each["mediaType"] == media_type]
    return registry.blob(name.partition(":")[0], descriptor["digest"])


def members(registry, name):
    return tarfile.open(fileobj=io.BytesIO(layer_of(registry, name, oci.TAR_GZIP))).getmembers()


def dependencies(registry, name):
    listed = json.loads(layer_of(registry, name, oci.STAX_DEPENDENCIES))
    assert listed["specVersion"] == "1.0.0"
    return listed["packages"]


def test_the_package_on_the_wire(sandbox, registry):
    sandbox.write({"include/lib.h": ""})
    sandbox.manifest(license="MIT", targets={"lib": {"includes": ["include"]}})

    printed = sandbox.stax("push", registry.ref("lib:1.2.0")).stdout

    assert printed == f"{registry.ref('lib:1.2.0')}@{sha256(registry.manifest_bytes('lib:1.2.0'))}\n"
    manifest = registry.manifest("lib:1.2.0")
    assert (manifest["mediaType"], manifest["artifactType"]) == (oci.MANIFEST, oci.STAX_ARTIFACT)
    assert manifest["annotations"][CREATED] == "1970-01-01T00:00:00Z"
    [content] = manifest["layers"]
    assert content["mediaType"] == oci.TAR_GZIP and content["annotations"][oci.TITLE]
    config = registry.blob("lib", manifest["config"]["digest"])
    assert manifest["config"]["mediaType"] == oci.STAX_CONFIG
    assert base64.b64decode(manifest["config"]["data"]) == config
    expected = {"specVersion": "1.0.0", "kind": "package", "name": "lib", "version": "1.2.0", "license": "MIT"}
    assert json.loads(config).items() >= expected.items()
    assert json.loads(config)["targets"]["lib"]["includes"] == ["include"]


def test_the_same_files_give_the_same_digest(sandbox, registry):
    files = {"b/z": "1", "b/a": "2", "a": Executable("3"), "c": "4"}
    first = sandbox.write(files, "first")
    second = sandbox.write(dict(reversed(files.items())), "second")
    os.utime(second / "c", (1, 1))
    (second / "c").chmod(0o600)
    (second / "b").chmod(0o700)

    assert sandbox.push(registry.ref("one/lib:1"), first) == sandbox.push(registry.ref("two/lib:1"), second)
    entries = members(registry, "one/lib:1")
    assert [entry.name for entry in entries if entry.isfile()] == sorted(files)
    assert {(entry.mtime, entry.uid, entry.gid, entry.uname, entry.gname) for entry in entries} == {(0, 0, 0, "", "")}


def test_the_bytes_of_a_tar_never_change(sandbox, registry):
    folder = sandbox.write({f"{'d' * 100}/é": "text", "f" * 100: Executable("x" * 513)}, "lib")
    (folder / ("l" * 101)).symlink_to("t" * 101)
    sandbox.push(registry.ref("lib:1"), folder)
    assert sha256(gzip.decompress(layer_of(registry, "lib:1", oci.TAR_GZIP))) == \
        "sha256:7f4fa8063a4278dac75df252e7e62d986b7a5cd1868a0cdb07ffc506d50330a5"


def test_source_date_epoch(sandbox, registry):
    sandbox.write({"a": ""})
    sandbox.stax("push", registry.ref("lib:1"), ".", env={"SOURCE_DATE_EPOCH": 86400})
    assert registry.manifest("lib:1")["annotations"][CREATED] == "1970-01-02T00:00:00Z"


def test_files_come_back_as_they_were_pushed(sandbox, registry):
    source = sandbox.write({"empty": "", "large": os.urandom(3 << 20), "long/" * 40 + "name": "deep", "ü ☃": "text"},
                           "source")
    (source / "hollow").mkdir()
    for name, target in {"relative": "empty", "folder": "long", "dangling": "absent", "absolute": sandbox.home}.items():
        (source / name).symlink_to(target)
    sandbox.stax("push", registry.ref("lib:1"), source, env={"LC_ALL": "C"})
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build")
    assert snapshot(sandbox.installed("lib")) == snapshot(source)


def test_what_is_left_out(sandbox, registry):
    kept = ["src/a.c", "src/top.txt", "keep.log", "src/build"]
    dropped = [".git/HEAD", ".stax/packages/x", "a.log", "src/b.log", "build/out", "top.txt", "docs/x/y/z.tmp"]
    ignore = "# Comment\n\n*.log\n!keep.log\nbuild/\n/top.txt\ndocs/**/*.tmp\n"
    sandbox.publish(registry.ref("lib:1"), dict.fromkeys(kept + dropped, "") | {".staxignore": ignore})
    assert {entry.name for entry in members(registry, "lib:1") if entry.isfile()} - {".staxignore"} == set(kept)


def test_the_locked_digests_are_recorded(sandbox, registry):
    locked = sandbox.publish(registry.ref("base:1"))
    sandbox.manifest([{"ref": "base:1", "as": "renamed"}], registry=registry.prefix)
    sandbox.stax("build")
    sandbox.publish(registry.ref("base:1"), {"moved": ""}, flags=["--force"])
    sandbox.stax("push", registry.ref("lib:1"))
    assert dependencies(registry, "lib:1") == [
        {"ref": registry.ref("base:1"), "digest": locked, "kind": "package", "as": "renamed"}]


def test_without_a_lock_it_resolves_in_memory(sandbox, registry):
    digests = [sandbox.publish(registry.ref(name)) for name in ("z:1", "a:1")]
    sandbox.manifest([registry.ref("z:1"), registry.ref("a:1")])
    sandbox.stax("push", registry.ref("lib:1"))
    assert [entry["digest"] for entry in dependencies(registry, "lib:1")] == digests
    assert list(snapshot(sandbox.project)) == ["stax.yaml"]


def test_a_tag_moves_only_with_force(sandbox, registry):
    reference, folder = registry.ref("lib:1"), sandbox.write({"a": "old"}, "lib")
    old = sandbox.push(reference, folder)
    assert sandbox.push(reference, folder) == old

    sandbox.write({"a": "new"}, folder)
    assert sandbox.stax("push", reference, folder, code=None).says(reference, "--force").code != 0
    assert sha256(registry.manifest_bytes("lib:1")) == old

    assert sandbox.push(reference, folder, "--force") == sha256(registry.manifest_bytes("lib:1")) != old


def test_a_blob_that_is_there_is_not_uploaded_again(sandbox, registry):
    folder = sandbox.write({"a": "same"}, "lib")
    sandbox.push(registry.ref("lib:1"), folder)
    with registry.recording() as requests:
        sandbox.push(registry.ref("lib:2"), folder)
    uploaded = re.findall(r"digest=sha256(?::|%3A)(\w+)", " ".join(requests))
    assert uploaded == [registry.manifest("lib:2")["config"]["digest"].removeprefix("sha256:")]


@pytest.mark.parametrize("dependency, code", [("./local", 1), ("absent:1", 3)])
def test_a_bad_dependency_publishes_nothing(sandbox, registry, dependency, code):
    sandbox.manifest(under="local")
    sandbox.manifest([dependency], registry=registry.prefix)
    sandbox.stax("push", registry.ref("lib:1"), code=code).says(dependency, "stax.yaml:3:3")
    assert [request for request in registry.requests() if request.startswith(("PUT", "POST"))] == []


def test_a_missing_folder(sandbox, registry):
    assert sandbox.stax("push", registry.ref("lib:1"), "absent", code=None).says("absent").code in (1, 2)


@pytest.mark.parametrize("name", ["Lib", "lib:^1", "lib@" + sha256(b"")])
def test_a_reference_that_cannot_be_pushed(sandbox, registry, name):
    sandbox.stax("push", registry.ref(name), ".", code=1).says(registry.ref(name))


def test_an_unreachable_registry(sandbox):
    with closed_port() as host:
        sandbox.stax("push", f"{host}/lib:1", sandbox.write({"a": ""}), code=3).says(host)


def test_an_empty_folder_argument_is_not_the_current_folder(sandbox, registry):
    sandbox.stax("push", registry.ref("lib:1"), "", code=1).says("DIR is empty")
    assert registry.requests() == []


def test_a_path_in_place_of_the_reference_gets_commands_that_work(sandbox, registry):
    sandbox.write({"out/lib.h": ""})
    sandbox.stax("push", "./out", code=1).says("is a path", "`stax push ghcr.io/acme/fmt:1.0.0 ./out`")
    said = sandbox.stax("push", "./out:1", code=1).says("is a path").stderr
    of_folder, to_layout = (hint.split()[1:] for hint in said.replace("ghcr.io", registry.prefix).split("`")[1::2])
    assert "acme/fmt:1@" in sandbox.stax(*of_folder).stdout and "starts with ./" not in said
    sandbox.stax(*to_layout[:-1], sandbox.root / to_layout[-1])
    assert to_layout[-2:] == ["--layout", "./out"] and (sandbox.root / "out/index.json").exists()
