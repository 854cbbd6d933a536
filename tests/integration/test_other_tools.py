"""What umoci, skopeo, ORAS and crane publish, stax reads file for file. What stax publishes, they copy unchanged."""

import gzip
import io
import os
import shutil
import tarfile
import zipfile

import pytest

from harness import Blob, Executable, image, layer, oci, sha256, snapshot, symlink, tar

pytestmark = pytest.mark.newest_tools

FILES = {"bin/run": Executable("#!/bin/sh\n"), "include/ü ☃.h": "text", "long/" * 30 + "n" * 120: "deep", "empty": ""}
FORMS = {"plain": [[]], "zstd": [["--zstd"]], "compat": [["--compat"]],
         "index": [["--platform", "linux/arm/v7"], ["--platform", "darwin/arm64"]]}


def needs(tool):
    return pytest.mark.skipif(not shutil.which(tool), reason=f"{tool} is not on PATH")


def contents(folder):
    """All that is under a folder, and which of its files may be run."""
    found = snapshot(folder)
    return found, {name for name in found if isinstance(found[name], bytes) and os.access(folder / name, os.X_OK)}


def archive(folder):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w") as writer:
        writer.add(folder, ".")
    return buffer.getvalue()


@pytest.fixture
def tree(sandbox):
    folder = sandbox.write(FILES, "tree")
    (folder / "hard").hardlink_to(folder / "bin/run")
    (folder / "soft").symlink_to("bin/run")
    return folder


@pytest.fixture
def fetch(sandbox, registry):
    def fetched(name, **keys):
        sandbox.manifest([{"ref": registry.ref(name), "as": "lib", **keys}])
        sandbox.build(env={"LC_ALL": "C"})
        return sandbox.installed("lib")

    return fetched


@pytest.mark.parametrize("conversion", [[], ["--format=v2s2"], ["--dest-compress-format=zstd"]], ids=" ".join)
def test_an_image_built_by_umoci_and_pushed_by_skopeo(sandbox, registry, tree, fetch, conversion):
    def add_layer(bundle, edit):
        sandbox.run("umoci", "unpack", "--rootless", "--image", "layout:1", bundle)
        edit(sandbox.project / bundle / "rootfs")
        sandbox.run("umoci", "repack", "--image", "layout:1", bundle)

    def delete_and_change(root):
        shutil.rmtree(root / "old")
        (root / "empty").unlink()
        sandbox.write({"changed": "2", "old": "a file now", "salt": registry.name}, root)

    sandbox.write({"old/a": "1", "changed": registry.name}, tree)
    sandbox.run("umoci", "init", "--layout", "layout")
    sandbox.run("umoci", "new", "--image", "layout:1")
    add_layer("lower", lambda root: sandbox.run("cp", "-a", f"{tree}/.", root))
    add_layer("upper", delete_and_change)
    sandbox.run("skopeo", "copy", "--dest-tls-verify=false", *conversion, "oci:layout:1",
                f"docker://{registry.ref('lib:1')}")
    root = fetch("lib:1")
    assert contents(root) == contents(sandbox.project / "upper/rootfs")
    assert (root / "hard").samefile(root / "bin/run")


def test_umoci_unpacks_a_compat_package(sandbox, registry, tree):
    sandbox.push(registry.ref("lib:1"), tree, "--compat")
    sandbox.run("skopeo", "copy", "--src-tls-verify=false", f"docker://{registry.ref('lib:1')}", "oci:layout:1")
    sandbox.run("umoci", "unpack", "--rootless", "--image", "layout:1", "bundle")
    assert contents(sandbox.project / "bundle/rootfs") == contents(tree)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("command, scheme", [
    pytest.param("skopeo copy --all --src-tls-verify=false --dest-tls-verify=false", "docker://", id="skopeo"),
    pytest.param("oras cp --from-plain-http --to-plain-http", "", id="oras", marks=needs("oras")),
    pytest.param("crane copy --insecure", "", id="crane", marks=needs("crane")),
])
def test_a_copy_keeps_the_digest(sandbox, registry, tree, command, scheme, form):
    sandbox.publish(registry.ref("base:1"))
    sandbox.manifest([registry.ref("base:1")], sandbox.write({"salt": registry.name}, tree))
    digests = [sandbox.push(registry.ref("lib:1"), tree, *flags) for flags in FORMS[form]]
    sandbox.run(*command.split(), scheme + registry.ref("lib:1"), scheme + registry.ref("copy/lib:1"))
    assert sha256(registry.manifest_bytes("copy/lib:1")) == digests[-1]
    sandbox.manifest([registry.ref("copy/lib:1")])
    assert list(sandbox.build("--platform", "darwin/arm64")) == ["base", "lib"]
    assert contents(sandbox.installed("lib")) == contents(tree)


@needs("oras")
def test_files_and_folders_pushed_by_oras(sandbox, registry, tree, fetch):
    sandbox.write({"notes.txt": "text", "docs/data.tar": tar({"a": "stays packed"}), "tree/.wh.kept": "a file"})
    sandbox.run("oras", "push", "--plain-http", registry.ref("lib:1"), "tree", "notes.txt:text/plain", "docs/data.tar")
    sandbox.run("oras", "pull", "--plain-http", registry.ref("lib:1"), "--output", "pulled")
    assert contents(fetch("lib:1")) == contents(sandbox.project / "pulled")
    assert contents(sandbox.installed("lib") / "tree") == contents(tree)


@needs("oras")
@pytest.mark.parametrize("flags, saved", [([], "lib.tar.gz"), (["--zstd"], "lib.tar.zst")])
def test_oras_saves_a_package_as_an_archive(sandbox, registry, tree, flags, saved):
    sandbox.push(registry.ref("lib:1"), tree, *flags)
    sandbox.run("oras", "pull", "--plain-http", registry.ref("lib:1"), "--output", "pulled")
    sandbox.run("tar", "-xf", sandbox.project / "pulled" / saved, cwd=sandbox.write({}, "unpacked"))
    assert contents(sandbox.project / "unpacked") == contents(tree)


@needs("crane")
def test_an_image_pushed_by_crane(sandbox, registry, tree, fetch):
    sandbox.write({"lower.tar": archive(tree), "upper.tar": tar({".wh.empty": "", "added": "2"})})
    sandbox.run("crane", "append", "--insecure", "-f", "lower.tar", "-f", "upper.tar", "-t", registry.ref("lib:1"))
    (tree / "empty").unlink()
    assert contents(fetch("lib:1")) == contents(sandbox.write({"added": "2"}, tree))


@needs("crane")
def test_crane_exports_a_compat_package(sandbox, registry, tree):
    sandbox.push(registry.ref("lib:1"), tree, "--compat")
    sandbox.run("crane", "export", "--insecure", registry.ref("lib:1"), "exported.tar")
    sandbox.run("tar", "-xf", "../exported.tar", cwd=sandbox.write({}, "unpacked"))
    assert contents(sandbox.project / "unpacked") == contents(tree)


def test_whiteouts_below_a_replaced_folder_touch_nothing_else(registry, fetch):
    lower = layer({"new/a": "1", "link/a": "1", "file/deep/a": "1"})
    upper = layer({"link": symlink("new"), "link/.wh.a": "", "file": "2", "file/deep/.wh..wh..opq": ""})
    registry.put("lib:1", image(lower, upper))
    assert snapshot(fetch("lib:1")) == {"new": None, "new/a": b"1", "link": "new", "file": b"2"}


def test_a_helm_chart(registry, fetch):
    chart = Blob("application/vnd.cncf.helm.chart.content.v1.tar+gzip", layer({"web/Chart.yaml": "name: web"}).content)
    provenance = Blob("application/vnd.cncf.helm.chart.provenance.v1.prov", b"signed")
    config = Blob("application/vnd.cncf.helm.config.v1+json", b'{"name": "web", "dependencies": [{"name": "db"}]}')
    registry.put("web:1.0.0_build", image(chart, provenance, config=config))
    assert snapshot(fetch("web:1.0.0_build", subdir="web")) == {"Chart.yaml": b"name: web"}


def as_file(name, content):
    return image(Blob(oci.TAR, content, {oci.TITLE: name}), Blob("text/plain", b"text", {oci.TITLE: "notes"}),
                 config=Blob("application/vnd.oci.empty.v1+json", b"{}"), artifactType="application/x.release")


@pytest.mark.parametrize("name", ["sdk.tar", "sdk.tar.gz", "sdk.tar.xz", "sdk.tar.bz2", "sdk.tar.zst", "sdk.zip"])
def test_extract_unpacks_a_file_that_is_an_archive(sandbox, registry, tree, fetch, name):
    if name.endswith(".zip"):
        (tree / "soft").unlink()
        with zipfile.ZipFile(sandbox.project / name, "w", zipfile.ZIP_DEFLATED) as writer:
            for path in tree.rglob("*"):
                writer.write(path, path.relative_to(tree))
    else:
        sandbox.run("tar", "--auto-compress", "-cf", name, "-C", tree, ".")
    content = (sandbox.project / name).read_bytes()
    registry.put("sdk:1", as_file(name, content))
    assert snapshot(fetch("sdk:1")) == {name: content, "notes": b"text"}
    assert contents(fetch("sdk:1", extract=True)) == contents(sandbox.write({"notes": "text"}, tree))


def test_extract_refuses_an_archive_that_is_cut_short(sandbox, registry):
    registry.put("sdk:1", as_file("sdk.tar.gz", gzip.compress(tar({"a": os.urandom(2 << 20)}))[:-5000]))
    sandbox.manifest([{"ref": registry.ref("sdk:1"), "extract": True}])
    sandbox.stax("build", code=5).says(registry.ref("sdk:1"))
    assert not sandbox.installed("sdk").exists()
