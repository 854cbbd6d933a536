"""Each limit at its real size: refused by name, within bounds on memory, processor time and the size of a file."""

import io
import json
import random
import shutil
import tarfile
import zipfile

import pytest

from harness import Blob, Reply, hard_link, image, layer, oci, snapshot, stax_executable, tar
from harness.bombs import COMPRESSORS, END, GIB, KIB, MIB, header, padded, pax, sparse_file, sparse_header
from harness.faults import leftovers
from harness.git import Repository

pytestmark = pytest.mark.uninstrumented  # A sanitizer's own memory is past the cap.

FILES = "limit of 2,000,000 files"
BYTES = "limit of 64 GiB"
HEADERS = "limit of 4 MiB for one entry"
each_compression = pytest.mark.parametrize("compress", COMPRESSORS.values(), ids=COMPRESSORS)


def capped(sandbox, *arguments, file_size=64 * MIB, **options):
    """Threads' stacks count as memory. The time is enough for a build without optimisation."""
    return sandbox.run("prlimit", f"--data={GIB}", "--cpu=120", f"--fsize={file_size}", "--core=0", stax_executable(),
                       *arguments, **options)


def refused(sandbox, *command, code=1, **options):
    before = snapshot(sandbox.project)
    result = capped(sandbox, *command or ["build"], code=code, **options)
    assert snapshot(sandbox.project) == before
    assert [*sandbox.store.glob("v1/packages/*"), *leftovers(sandbox)] == []
    assert len(result.stderr) < 10_000
    return result


@pytest.fixture
def declare(sandbox, server):
    """Makes the project depend on an image of these archives."""
    def declare_layers(*archives):
        sandbox.manifest([server.serve("lib:1", image(*(Blob(oci.TAR, archive) for archive in archives)))])
        return sandbox

    return declare_layers


# For each limit, a document that is `extra` past it. It has a map and a key besides.
DOCUMENTS = {
    "1 MiB": lambda extra: "x-a: 1\n#".ljust(MIB + extra, "x"),
    "64 levels": lambda extra: "x-a: " + "[" * (63 + extra) + "]" * (63 + extra),
    "100,000 nodes": lambda extra: "x-a: [&a [" + "x," * 999 + "]," + "*a," * 98 + "x," * (997 + extra) + "]",
}


@pytest.mark.parametrize("limit", DOCUMENTS)
def test_yaml_at_a_limit_and_just_past_it(sandbox, limit):
    sandbox.write({"stax.yaml": DOCUMENTS[limit](1)})
    refused(sandbox).says("stax.yaml", f"limit of {limit}")
    sandbox.write({"stax.yaml": DOCUMENTS[limit](0)})
    capped(sandbox, "build")


@pytest.mark.parametrize("text, limit", [
    pytest.param("x-a: " + "[" * 500_000, "64 levels", id="lists"),
    pytest.param("x-a: " + "{a: " * 200_000, "64 levels", id="maps"),
    pytest.param("x-a:\n" + "- " * 400_000, "64 levels", id="dashes"),
    pytest.param("x-0: &a0 x\n" + "".join(f"x-{n + 1}: &a{n + 1} [*a{n}]\n" for n in range(99)), "64 levels",
                 id="nested-aliases"),
    pytest.param("x-0: &a0 x\n" + "".join(f"x-{n + 1}: &a{n + 1} [{f'*a{n},' * 10}]\n" for n in range(30)),
                 "100,000 nodes", id="multiplied-aliases"),
    pytest.param(f"x-a: &a {'x' * 500_000}\nx-b: [{'*a,' * 90_000}]", "64 MiB", id="repeated-text"),
    pytest.param(f"x-a: &a {'x' * 500_000}\nx-b: {''.join(f'&b{n} [' for n in range(60))}{'*a,' * 200}{']' * 60}",
                 "64 MiB", id="repeated-text-in-anchors"),
])
def test_yaml_far_past_a_limit(sandbox, text, limit):
    sandbox.write({"stax.yaml": text})
    refused(sandbox).says(f"limit of {limit}")


@pytest.mark.parametrize("file", ["stax.yaml", "lib/stax.yaml", "../home/.config/stax/config.yaml"])
def test_yaml_that_never_ends(sandbox, server, file):
    sandbox.manifest(["./lib", server.serve("other:1", image())])
    path = sandbox.write({"lib/stax.yaml": "", file: ""}) / file
    path.unlink()
    path.symlink_to("/dev/zero")
    capped(sandbox, "build", code=1).says("limit of 1 MiB")


def with_metadata_of(part, size):
    def blob(name, media_type, value, children=()):
        return Blob(media_type, json.dumps(value).encode().ljust(size if name == part else 0), children=children)

    manifest = image(blob("dependency list", oci.STAX_DEPENDENCIES, {"packages": []}),
                     config=blob("config", oci.STAX_CONFIG, {}))
    return blob("manifest", oci.MANIFEST, json.loads(manifest.content), manifest.children)


@pytest.mark.parametrize("part", ["manifest", "config", "dependency list"])
def test_metadata_at_its_limit_and_just_past_it(sandbox, server, part):
    sandbox.manifest([server.serve("lib:1", with_metadata_of(part, 4 * MIB + 1))])
    refused(sandbox).says(part, "limit of 4 MiB")
    sandbox.manifest([server.serve("lib:2", with_metadata_of(part, 4 * MIB))])
    capped(sandbox, "build")


@pytest.mark.parametrize("part, code, fact", [
    ("manifest", 1, "limit of 4 MiB"), ("config", 1, "limit of 4 MiB"), ("list", 1, "limit of 4 MiB"),
    ("tags", 1, "limit of 16 MiB"), ("layer", 6, "longer than the declared"),
])
def test_a_body_that_never_ends(sandbox, server, part, code, fact):
    manifest = oci.package(layer({"a": ""}), dependencies=[server.serve("other:1", image())], name="lib")
    digests = dict(zip(["config", "layer", "list"], (child.digest for child in manifest.children)))
    server.serve("lib:1.0.0", manifest)
    server.on("/v2/lib/tags/list", Reply(200, b'{"tags": ["1.0.0"]}'))
    path = digests.get(part) or {"manifest": "1.0.0", "tags": "list"}[part]
    server.on(f"/v2/lib/.*/{path}", Reply(200, b" " * 64 * KIB, endless=True))
    sandbox.manifest([f"{server.host}/lib:^1"])
    capped(sandbox, "build", code=code).says(fact)
    assert not leftovers(sandbox) and not (sandbox.project / "stax.lock").exists()


@pytest.mark.parametrize("text, code", [
    pytest.param(b"[" * (2 * MIB - 8) + b"]" * (2 * MIB - 8), 1, id="deep"),
    pytest.param(b"[" + b"0," * (2 * MIB - 8) + b"0]", 0, id="wide"),
])
def test_the_most_that_fits_in_a_config(sandbox, server, text, code):
    sandbox.manifest([server.serve("lib:1", image(config=Blob(oci.STAX_CONFIG, b'{"x-a":%s}' % text)))])
    capped(sandbox, "build", code=code).says("limit of 64 levels" if code else "")


def test_indexes_that_multiply(sandbox, server):
    index = oci.json_blob(oci.INDEX, {"schemaVersion": 2, "manifests": []})
    for _ in range(3):
        server.on(f".*/{index.digest}", Reply(200, index.content))
        index = oci.json_blob(oci.INDEX, {"schemaVersion": 2, "manifests": [index.descriptor()] * 1000})
    server.on(".*/manifests/1", Reply(200, index.content))
    sandbox.manifest([f"{server.host}/lib:1"])
    refused(sandbox).says("limit of 256 indexes")


def test_10000_packages_and_one_more(sandbox):
    paths = [f"./p{number}" for number in range(10_001)]
    for path in paths:
        (sandbox.project / path).mkdir()
    sandbox.write({"stax.yaml": json.dumps({"packages": paths})})
    refused(sandbox).says("limit of 10,000 packages")
    sandbox.write({"stax.yaml": json.dumps({"packages": paths[1:]})})
    assert len(capped(sandbox, "build", "--dry-run", "--json").json()["packages"]) == 10_000


def test_a_chain_of_packages_that_never_ends(sandbox, server):
    def publish_on_demand(request):
        level = int(request.path.split("/")[2].removeprefix("p"))
        server.serve(f"p{level}:1", oci.package(dependencies=[f"{server.host}/p{level + 1}:1"]))
        return Reply(307, headers={"Location": request.path})

    server.on(r"/v2/p\d+/manifests/1", publish_on_demand)
    sandbox.manifest([f"{server.host}/p1:1"])
    refused(sandbox).says("level 33", "limit of 32 levels", "/p1:1 -> ", "/p33:1")

    server.serve("p33:1", oci.package())
    sandbox.manifest([f"{server.host}/p33:1", f"{server.host}/p2:1"], overrides={f"{server.host}/p33": "1"})
    assert len(capped(sandbox, "build", "--json").json()["packages"]) == 32


@pytest.mark.parametrize("command", [["build"], ["vendor", "../layout"]], ids=["build", "vendor"])
def test_layers_that_announce_too_much_are_not_requested(sandbox, server, command):
    halves = [Blob(oci.TAR, content, claimed_size=32 * GIB + 1) for content in (b"one", b"two")]
    sandbox.manifest([server.serve("lib:1", image(*halves))])
    refused(sandbox, *command).says(BYTES, "lib:1")
    assert not [request for request in server.requests if "/blobs/" in request.path]


@each_compression
def test_a_file_that_inflates_without_end(declare, compress):
    refused(declare(compress(header("endless", 2**62)) + compress(b"x" * MIB) * 1000)).says(BYTES, "endless")


@each_compression
def test_files_that_pass_the_limit_together_are_not_written(declare, compress):
    first = compress(header("first", 80 * MIB)) + compress(b"x" * MIB) * 80
    refused(declare(first + compress(header("second", 64 * GIB - 80 * MIB + 1)))).says(BYTES, "second")


def test_sparse_files_count_in_full(declare):
    refused(declare(b"".join(sparse_file(str(number), GIB) for number in range(65)) + END)).says(BYTES, "'64'")


def test_the_limit_is_for_all_layers(declare):
    refused(declare(tar({"lower": "x"}), sparse_file("upper", 64 * GIB) + END)).says(BYTES, "upper")


def test_hard_links_count_as_the_copies_that_they_become(declare):
    links = tar({str(number): hard_link("file") for number in range(2048)})
    refused(declare(sparse_file("file", 32 * MIB) + links)).says(BYTES)


def test_a_zip_is_held_to_the_same_limit(sandbox, server):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for number in range(65):
            with archive.open(str(number), "w") as file:
                file.write(b"x")
    # Sizes stand in each file's header, and again in the directory at the end.
    content = buffer.getvalue().replace(b"\3\0\0\0\1\0\0\0", b"\3\0\0\0" + GIB.to_bytes(4, "little"))
    reference = server.serve("lib:1", image(Blob("application/zip", content, {oci.TITLE: "lib.zip"})))
    sandbox.manifest([{"ref": reference, "extract": True}])
    refused(sandbox).says(BYTES)


def test_64_gib_are_allowed(declare):
    for size in (16 * MIB, 64 * GIB):  # The first proves that the second will take no room.
        sandbox = declare(sparse_file("large", size) + END)
        capped(sandbox, "build", "--refresh-lock", file_size=size)
        with (sandbox.installed("lib") / "large").open("rb") as file:
            assert (file.read(1), file.seek(-2, io.SEEK_END), file.read()) == (b"\0", size - 2, b"\0x")
        blocks = (sandbox.installed("lib") / "large").stat().st_blocks
        shutil.rmtree(sandbox.store)
        assert blocks * 512 < MIB


def test_2_million_files_and_one_more_are_not_written(declare):
    compress = COMPRESSORS["zstd"]
    many = compress(b"".join(header(str(number)) for number in range(1000)) * 10)
    refused(declare(many * 200 + compress(header("one more") + END))).says(FILES, "one more")


@pytest.mark.parametrize("extra, code", [(0, 0), (1, 1)])
def test_folders_count_even_if_no_entry_names_them(declare, extra, code):
    # Devices are counted and then dropped, so that these 2 million cost no disk.
    names = [f"{number}/{'d/' * 98}device" for number in range(20_000)] + ["one more"] * extra
    archive = COMPRESSORS["gzip"](b"".join(header(name, kind=tarfile.CHRTYPE) for name in names) + END)
    capped(declare(archive), "build", code=code).says(FILES if code else "")


# Each gives the start of an archive, and a piece that then comes again and again.
ENDLESS_HEADERS = {
    "sparse-map": (sparse_header("file", GIB, 60 * GIB) + b"2000000000\n", b"0\n0\n" * 2**18),
    "attributes": (b"", pax({"comment": "x" * 900 * KIB}) + header("file")),
}


@each_compression
@pytest.mark.parametrize("kind", ENDLESS_HEADERS)
def test_headers_without_end(declare, compress, kind):
    start, piece = ENDLESS_HEADERS[kind]
    refused(declare(compress(start + piece) + compress(piece) * 2000)).says(HEADERS)


@pytest.mark.parametrize("kind", [tarfile.XHDTYPE, tarfile.XGLTYPE, tarfile.GNUTYPE_LONGNAME, tarfile.GNUTYPE_LONGLINK])
def test_one_enormous_header(declare, kind):
    compress = COMPRESSORS["zstd"]
    sandbox = declare(compress(header("header", 4 * GIB, kind)) + compress(b"x" * MIB) * 4096)
    # Which refuses it first, stax or libarchive, depends on the version of that.
    assert refused(sandbox, code=None).says("limit of").code in (1, 5)


@pytest.mark.parametrize("name, code, fact", [
    pytest.param("x" * 500_000, 5, "limit of 4096 bytes", id="name"),
    pytest.param(("x" * 200 + "/") * 20 + "file", 5, "the limit is 4096 bytes", id="path-below-the-store"),
    pytest.param("d/" * 129 + "file", 5, "limit of 128 folders", id="depth"),
])
def test_a_path_that_nothing_could_open(declare, name, code, fact):
    refused(declare(tar({name: ""})), code=code).says(fact)


@each_compression
def test_padding_after_the_end_is_not_inflated(declare, compress):
    sandbox = declare(compress(tar({"file": "text"})) + compress(bytes(MIB)) * 10_000)
    capped(sandbox, "build")
    assert snapshot(sandbox.installed("lib")) == {"file": b"text"}


@each_compression
def test_padding_under_a_second_compression_is_not_read_to_its_end(declare, compress):
    padding = compress(COMPRESSORS["xz"](b"") + bytes(MIB)) + compress(bytes(MIB)) * 1000
    refused(declare(padding), code=5).says("compressed twice")


@each_compression
def test_an_archive_that_was_gzipped_once_more_opens(declare, compress):
    content = random.Random(0).randbytes(6 * MIB)
    sandbox = declare(COMPRESSORS["gzip"](compress(tar({"file": content}))))
    capped(sandbox, "build")
    assert snapshot(sandbox.installed("lib")) == {"file": content}


def test_whiteouts_do_not_search_a_folder_again(declare):
    upper = b"".join(header(str(number)) for number in range(5000)) + header(".wh..wh..opq") * 50_000 + END
    sandbox = declare(tar({"lower": ""}), COMPRESSORS["gzip"](upper))
    capped(sandbox, "build")
    assert len(snapshot(sandbox.installed("lib"))) == 5000


@each_compression
def test_an_archive_that_inflates_a_lot_but_fits_is_whole(declare, compress):
    start = header("before", 1) + padded(b"1") + header("large", 65 * MIB)
    end = header("before", 1) + padded(b"2") + header("after", 1) + padded(b"3") + END
    sandbox = declare(compress(start) + compress(bytes(MIB)) * 65 + compress(end))
    capped(sandbox, "build", file_size=65 * MIB)
    assert snapshot(sandbox.installed("lib")) == {"before": b"2", "large": bytes(65 * MIB), "after": b"3"}


@pytest.mark.parametrize("size, limit", [(None, FILES), (MIB, BYTES)], ids=["files", "bytes"])
def test_a_commit_whose_trees_multiply(sandbox, size, limit):
    repository = Repository(sandbox, "lib")
    tree = repository.blob("x" * size) if size else "160000 commit " + "1" * 40
    for _ in range(6):
        tree = repository.tree(*((str(number), tree) for number in range(100)))
    repository.commit_tree(tree)
    sandbox.manifest([repository.entry(rev="main")])
    refused(sandbox).says(limit, repository.url)


def test_what_no_build_could_use_is_not_published(sandbox, server):
    folder = sandbox.write({"large": ""}, sandbox.root / "lib")
    with (folder / "large").open("wb") as file:
        file.truncate(64 * GIB + 1)
    try:
        refused(sandbox, "push", f"{server.host}/lib:1", folder).says(BYTES)
    finally:
        shutil.rmtree(folder)
    assert {request.method for request in server.requests} <= {"GET", "HEAD"}


def test_reading_nested_loops_is_bounded(sandbox):
    loops = "foreach(i RANGE 100)\n" * 6 + "list(APPEND all ${i})\n" + "endforeach()\n" * 6
    sandbox.write({"CMakeLists.txt": f"project(lib C)\nadd_library(lib INTERFACE)\n{loops}"}, "lib")
    sandbox.manifest([{"path": "lib"}])

    assert "default      lib" in sandbox.run("prlimit", "--cpu=120", stax_executable(), "inspect", "lib").stdout
