"""Anything on a registry is a package, and other tools can carry stax's packages."""

import subprocess

import pytest

from harness import Blob, debian_package, hard_link, image, layer, oci, snapshot, symlink, tar

pytestmark = pytest.mark.sanitized

EMPTY_CONFIG = Blob("application/vnd.oci.empty.v1+json", b"{}")
ARCHIVE = tar({"./": "", "./include/a.h": "text"})


@pytest.fixture
def unpacked(sandbox, registry):
    def unpack(manifest):
        digest = registry.put("lib:1", manifest)
        sandbox.manifest([registry.ref("lib:1")])
        assert sandbox.build()["lib"]["digest"] == digest
        return snapshot(sandbox.installed("lib"))

    return unpack


def gzipped(data):
    return subprocess.check_output(["gzip", "-n"], input=data)


@pytest.mark.parametrize("media_type, compress", [
    pytest.param(oci.TAR, bytes, id="tar"),
    pytest.param(oci.TAR_GZIP, gzipped, id="gzip"),
    pytest.param(oci.TAR_GZIP, lambda data: gzipped(data[:700]) + gzipped(data[700:]), id="gzip-in-two-members"),
    pytest.param(oci.TAR + "+zstd", lambda data: subprocess.check_output(["zstd"], input=data), id="zstd"),
])
@pytest.mark.parametrize("fields", [{}, {"config": EMPTY_CONFIG, "artifactType": "application/x.other"}],
                         ids=["image", "artifact"])
def test_untitled_archives_are_unpacked(unpacked, media_type, compress, fields):
    assert unpacked(image(Blob(media_type, compress(ARCHIVE)), **fields)) == {"include": None, "include/a.h": b"text"}


def test_a_docker_image(unpacked):
    manifest = image(Blob("application/vnd.docker.image.rootfs.diff.tar.gzip", gzipped(ARCHIVE)),
                     config=Blob("application/vnd.docker.container.image.v1+json", b"{}"),
                     media_type="application/vnd.docker.distribution.manifest.v2+json")
    assert unpacked(manifest)["include/a.h"] == b"text"


def test_a_titled_layer_becomes_a_file(unpacked):
    manifest = image(Blob(oci.TAR, b"no tar at all", {oci.TITLE: "notes.txt"}), config=EMPTY_CONFIG)
    assert unpacked(manifest) == {"notes.txt": b"no tar at all"}


def test_layers_apply_in_order_with_whiteouts(unpacked):
    lower = layer({"kept": "1", "changed": "1", "gone/a": "1", "opaque/old": "1", "was-file": "1", "was-folder/a": "1"})
    upper = layer({"changed": "2", ".wh.gone": "", "opaque/new": "2", "opaque/.wh..wh..opq": "", "was-file/": "",
                   "was-folder": "2"})
    assert unpacked(image(lower, upper)) == {"kept": b"1", "changed": b"2", "opaque": None, "opaque/new": b"2",
                                             "was-file": None, "was-folder": b"2"}


def test_links_are_kept(unpacked):
    entries = {"file": "text", "hard": hard_link("file"), "soft": symlink("file"), "dangling": symlink("/absent")}
    assert unpacked(image(layer(entries))) == {"file": b"text", "hard": b"text", "soft": "file", "dangling": "/absent"}


def skopeo_copy(sandbox, source, destination):
    sandbox.run("skopeo", "copy", "--src-tls-verify=false", "--dest-tls-verify=false", source, destination)


def test_skopeo_copies_a_real_library_and_stax_uses_the_copy(sandbox, registry):
    library = debian_package("libfmt-dev")
    digest = sandbox.push(registry.ref("fmt:9"), library)
    skopeo_copy(sandbox, f"docker://{registry.ref('fmt:9')}", f"docker://{registry.ref('mirror/fmt:9')}")
    sandbox.manifest([registry.ref("mirror/fmt:9")])
    assert sandbox.build()["fmt"]["digest"] == digest
    assert snapshot(sandbox.installed("fmt")) == snapshot(library)


def test_stax_reads_a_layout_that_skopeo_wrote(sandbox, registry):
    base, lib = registry.ref("base:1"), registry.ref("lib:1")
    digests = [sandbox.publish(base), sandbox.publish(lib, packages=[base])]
    for reference in (base, lib):
        skopeo_copy(sandbox, f"docker://{reference}", f"oci:layout:{reference}")
    sandbox.manifest([lib], layout="layout")
    with registry.recording() as requests:
        assert [package["digest"] for package in sandbox.build().values()] == digests
    assert requests == []


def test_skopeo_reads_a_layout_that_stax_wrote(sandbox, registry):
    reference = registry.ref("lib:1")
    digest = sandbox.publish(reference, flags=["--layout", sandbox.project / "layout"])
    skopeo_copy(sandbox, f"oci:layout:{reference}", f"docker://{reference}")
    sandbox.manifest([reference])
    assert sandbox.build()["lib"]["digest"] == digest
