"""Packages from an archive's URL."""

import base64
import gzip
import hashlib
import io
import json
import os
import shutil
import zipfile

import pytest

from harness import Reply, ScriptedServer, closed_port, logins, snapshot, symlink, tar
from harness.bombs import COMPRESSORS
from harness.cmake import function_files, number_header, own_project, printing
from harness.libraries import LIBRARIES, NO_DOWNLOADS, machine_files_in_build
from harness.nginx import Nginx

pytestmark = pytest.mark.sanitized

FILES = {"include/x.h": b"#define X 1\n", "readme": b"text"}


def under(folder, files):
    return {f"{folder}/{name}": content for name, content in files.items()}


def zipped(files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def tarball(files):
    return gzip.compress(tar(files), mtime=0)


def files_of(sandbox, name):
    return {path: content for path, content in snapshot(sandbox.installed(name)).items() if content is not None}


@pytest.fixture
def serve(server):
    def serve(path, content, **keys):
        server.on(path.partition("?")[0], Reply(body=content, **keys))
        return f"http://{server.host}{path}"
    return serve


@pytest.fixture
def url(sandbox, serve):
    """Of the one package of the project."""
    url = serve("/dl/x-1.2.3.tar.gz", tarball(under("x-1.2.3", FILES)))
    sandbox.manifest([{"url": url}])
    return url


@pytest.mark.parametrize("pack", [tar, zipped, *(lambda files, f=f: f(tar(files)) for f in COMPRESSORS.values())],
                         ids=["tar", "zip", *COMPRESSORS])
def test_the_content_tells_the_format(sandbox, serve, pack):
    content = pack(under("top", FILES))
    url = serve("/x-1.2.3.tar.gz", content, headers={"Content-Type": "text/html"})
    sandbox.manifest([{"url": url}])
    package = sandbox.build()["x"]
    assert (package["version"], files_of(sandbox, "x")) == ("1.2.3", FILES)
    assert sandbox.lock() == {
        f"url+{url}": {"dependencies": [], "digest": f"sha256:{hashlib.sha256(content).hexdigest()}"}}


@pytest.mark.parametrize("packed, unpacked", [
    (FILES, FILES), (under("./top", FILES), FILES), ({"only": b""}, {"only": b""}),
    (under("a/b", FILES), under("b", FILES)), ({"top/top": b""}, {"top": b""}),
    (under("a", FILES) | under("b", FILES), under("a", FILES) | under("b", FILES)),
])
def test_only_a_single_top_folder_is_stripped(sandbox, serve, packed, unpacked):
    sandbox.manifest([serve("/x.tgz", tarball(packed))])
    sandbox.build()
    assert files_of(sandbox, "x") == unpacked


@pytest.mark.parametrize("path, name, version", [
    ("/boost_1_85_0.tar.bz2", "boost", "1.85.0"), ("/c-ares-1.18.1.tar.gz", "c-ares", "1.18.1"),
    ("/pcre2-10.42.zip", "pcre2", "10.42"), ("/openssl-1.1.1w.tar.gz", "openssl", "1.1.1w"),
    ("/libevent-2.1.12-stable.tar.gz", "libevent", "2.1.12"), ("/x-2.0.0-rc1.tar.xz", "x", "2.0.0-rc1"),
    ("/protoc-25.1-linux-x86_64.zip", "protoc", "25.1"), ("/x-1.0.tar.gz/download", "x", "1.0"),
    ("/get?file=x-1.0.tar.gz&token=1", "x", "1.0"), ("/fmtlib/fmt/archive/refs/tags/10.2.1.tar.gz", "fmt", "10.2.1"),
    ("/madler/zlib/archive/v1.3.zip", "zlib", "1.3"), ("/acme/x/archive/refs/heads/main.zip", "x", ""),
    ("/libeigen/eigen/-/archive/3.4.0/eigen-3.4.0.tar.gz", "eigen", "3.4.0"),
    ("/nlohmann/json/releases/download/v3.11.3/json.tar.xz", "json", "3.11.3"),
])
def test_the_address_tells_the_name_and_version(sandbox, serve, path, name, version):
    sandbox.manifest([{"url": serve(path, tarball(FILES))}])
    assert {name: package["version"] for name, package in sandbox.build().items()} == {name: version}


def test_an_entry_can_tell_them_instead(sandbox, serve):
    sandbox.manifest([{"url": serve("/download", tarball(FILES)), "as": "x", "version": "1.10"}])
    assert sandbox.build()["x"]["version"] == "1.10"


def test_a_stored_archive_needs_no_request(sandbox, server, url):
    sandbox.stax("build", "--offline", code=3).says(url, "offline")
    sandbox.stax("build").says(f"fetched {url}")
    shutil.rmtree(sandbox.project / ".stax")
    sandbox.build("--frozen", "--offline")
    assert len(server.requests) == 1 and files_of(sandbox, "x") == FILES


def test_other_bytes_are_refused_until_an_update(sandbox, serve, url):
    sandbox.build()
    lock = sandbox.read("stax.lock")
    serve("/dl/x-1.2.3.tar.gz", tarball({"changed": ""}))
    shutil.rmtree(sandbox.store)
    sandbox.stax("build", code=6).says(url, "not the archive that was pinned", "stax update")
    assert sandbox.read("stax.lock") == lock and not list(sandbox.store.rglob("changed"))
    sandbox.stax("update", "x")
    assert files_of(sandbox, "x") == {"changed": b""}


def test_a_declared_sum_holds_against_an_update(sandbox, serve):
    content = tarball(FILES)
    url = serve("/x.tgz", content)
    sandbox.manifest([{"url": url, "sha256": "0" * 64}])
    sandbox.stax("update", code=6).says("0" * 64, hashlib.sha256(content).hexdigest())
    sandbox.manifest([{"url": url, "sha256": hashlib.sha256(content).hexdigest().upper()}])
    assert list(sandbox.build()) == ["x"]


@pytest.mark.parametrize("keys, fact", [
    ({"sha256": "abc"}, "not a SHA-256 sum"), ({"version": "^1"}, "not one version"), ({"rev": "main"}, "'git' entry"),
    ({"submodules": True}, "'git' entry"), ({"url": "file:///x.tar"}, "not the URL of an archive"),
    ({"url": "http://user:secret@127.0.0.1:1/x.tar"}, "holds credentials"),
])
def test_a_bad_entry(sandbox, keys, fact):
    sandbox.manifest([{"url": "http://127.0.0.1:1/x.tar", **keys}])
    assert "secret" not in sandbox.stax("build", code=1).says("stax.yaml:", fact).stderr


@pytest.mark.parametrize("reply, code, fact", [
    (Reply(body=b"\n<!DOCTYPE html><html>Sign in</html>"), 5, "a page of HTML"),
    (Reply(body=b"plain text, and no archive"), 5, "archive"), (Reply(), 5, "archive"),
    (Reply(body=tarball({"file": os.urandom(100_000)})[:50_000]), 5, "archive"),
    (Reply(404), 3, "answered 404"), (Reply(403), 3, "STAX_PASSWORD"),
], ids=["page", "text", "empty", "half", "404", "403"])
def test_what_is_no_archive(sandbox, server, url, reply, code, fact):
    server.on("/dl/.*", reply)
    sandbox.stax("build", code=code).says(url, fact)
    assert not (sandbox.project / "stax.lock").exists() and not list(sandbox.store.glob("v1/packages/*"))


def test_an_optional_archive_may_be_absent(sandbox, server):
    sandbox.manifest([{"url": f"http://{server.host}/x.tgz", "optional": True}])
    assert sandbox.build() == {}


@pytest.mark.parametrize("files", [{"../outside": ""}, {"top/link": symlink("../.."), "top/link/outside": ""}])
def test_an_archive_stays_in_its_folder(sandbox, serve, files):
    sandbox.manifest([serve("/x.tgz", tarball(files))])
    sandbox.stax("build", code=5)
    assert not list(sandbox.root.rglob("outside"))


def test_the_limits_of_a_layer_hold(sandbox, serve):
    sandbox.manifest([serve("/x.tgz", tarball({"d/" * 129 + "file": ""}))])
    sandbox.stax("build", code=5).says("limit of 128 folders")


def test_a_download_is_tried_again_and_resumed(sandbox, server, url):
    files = {"noise": os.urandom(300_000), "readme": b""}
    content = tarball(files)
    replies = [Reply(503), Reply(body=content, cut_after=100_000)]

    def answer(request):
        if replies:
            return replies.pop(0)
        start = int(request.headers["Range"].removeprefix("bytes=").rstrip("-"))
        return Reply(206, content[start:], {"Content-Range": f"bytes {start}-{len(content) - 1}/{len(content)}"})

    server.on("/dl/.*", answer)
    sandbox.build()
    assert files_of(sandbox, "x") == files and len(server.requests) == 3


def test_a_proxy_is_used(sandbox, server, serve):
    serve("/x.tgz", tarball(FILES))
    sandbox.manifest(["http://files.invalid/x.tgz"])
    sandbox.build(env={"http_proxy": f"http://{server.host}"})
    assert server.requests[0].headers["Host"] == "files.invalid"


@pytest.mark.parametrize("refusal", [401, 404])
def test_credentials_go_only_to_their_own_host(sandbox, server, url, refusal):
    login = f"Basic {base64.b64encode(f'{logins.USER}:{logins.PASSWORD}'.encode()).decode()}"
    with ScriptedServer() as storage:
        storage.on("/.*", Reply(body=tarball(FILES)))
        server.on("/dl/.*", lambda request: Reply(refusal) if request.headers["Authorization"] != login else
                  Reply(302, headers={"Location": f"http://{storage.host}/blob"}))
        sandbox.stax("build", code=3, env=logins.variables(storage.host)).says(refusal)
        assert [request.headers["Authorization"] for request in server.requests] == [None]
        sandbox.build(env=logins.variables(server.host))
        assert [request.headers["Authorization"] for request in storage.requests] == [None]


def test_it_may_have_a_manifest(sandbox, serve, registry):
    sandbox.publish(registry.ref("base:1"))
    manifest = json.dumps({"packages": [registry.ref("base:1")]})
    sandbox.manifest([serve("/x.tgz", tarball({"top/stax.yaml": manifest}))])
    assert list(sandbox.build()) == ["base", "x"]


def test_a_published_package_records_its_sum(sandbox, serve, registry, url):
    sandbox.publish(registry.ref("lib:1"), packages=[{"url": url}])
    sandbox.manifest([registry.ref("lib:1")])
    assert list(sandbox.build()) == ["x", "lib"] and files_of(sandbox, "x") == FILES
    serve("/dl/x-1.2.3.tar.gz", tarball({"changed": ""}))
    shutil.rmtree(sandbox.store)
    (sandbox.project / "stax.lock").unlink()
    sandbox.stax("build", code=6).says(url)


def test_two_releases_are_one_package_and_an_override_settles_it(sandbox, serve, registry, url):
    newer = serve("/dl/x-2.0.0.tar.gz", tarball({"newer": ""}))
    sandbox.publish(registry.ref("lib:1"), packages=[{"url": url}])
    sandbox.manifest([registry.ref("lib:1"), newer])
    sandbox.stax("build", code=4).says(url, newer, "overrides")
    sandbox.manifest([registry.ref("lib:1"), newer], overrides={url: newer})
    assert sandbox.build()["x"]["version"] == "2.0.0"


def test_a_layout_holds_it(sandbox, server, url):
    sandbox.stax("vendor", "vendor")
    shutil.rmtree(sandbox.store)
    server.requests.clear()
    sandbox.build("--frozen", "--layout", "vendor")
    assert server.requests == [] and files_of(sandbox, "x") == FILES
    sandbox.manifest([url, url.replace("x-1.2.3", "y-1")])
    sandbox.stax("build", "--layout", "vendor", code=3).says("y-1.tar.gz", "stax vendor")


def test_the_cache_commands_know_it(sandbox, server, url):
    sandbox.build()
    sandbox.stax("cache", "gc")
    sandbox.stax("cache", "verify")
    assert "/dl/x:1.2.3" in sandbox.stax("cache", "list").stdout
    readme = (sandbox.installed("x") / "readme").resolve()
    readme.chmod(0o644)
    readme.write_text("damaged")
    sandbox.stax("cache", "verify", code=6)
    sandbox.build()
    assert files_of(sandbox, "x") == FILES
    sandbox.stax("cache", "clean", "x")
    assert not list(sandbox.store.glob("v1/packages/*"))


def test_the_reports_know_it(sandbox, server, serve):
    url = serve("/acme/x/releases/download/v1.2.3/x-1.2.3.tar.gz", tarball(FILES))
    sandbox.manifest([url, serve("/y-1.tgz", tarball({"y": ""}))])
    digest = sandbox.build()["x"]["digest"]
    component = sandbox.stax("sbom").json()["components"][0]
    assert component["hashes"] == [{"alg": "SHA-256", "content": digest.partition(":")[2]}]
    assert component["purl"].startswith("pkg:generic/x@1.2.3?checksum=sha256")
    record = {"id": "X-1", "affected": [{"versions": ["v1.2.3"], "ranges": [
        {"type": "GIT", "repo": f"http://{server.host}/acme/x", "events": [{"introduced": "0"}]}]}]}
    report = sandbox.stax("audit", "--json", "--db", sandbox.write({"X-1.json": json.dumps(record)}, "osv"), code=6)
    assert [package["status"] for package in report.json()["packages"]] == ["affected", "not-covered"]
    sandbox.stax("outdated").says("could not compare x")


def test_it_takes_patches_and_a_subdir(sandbox, serve):
    sandbox.write({"fix.patch": "--- a/lib/file\n+++ b/lib/file\n@@ -1 +1 @@\n-old\n+new\n"})
    sandbox.manifest([{"url": serve("/x.tgz", tarball({"top/lib/file": "old\n"})), "subdir": "lib",
                       "patches": ["fix.patch"]}])
    sandbox.build()
    assert files_of(sandbox, "x") == {"file": b"new\n"}


def test_an_unreachable_host(sandbox):
    with closed_port() as host:
        sandbox.configure(network={"retries": 0})
        sandbox.manifest([{"url": f"http://{host}/x.tgz", "optional": True}])
        sandbox.stax("build", code=3).says(host)


def test_a_real_library_from_a_real_server_is_compiled_once(sandbox, cached):
    zlib = LIBRARIES["zlib"]
    site = sandbox.write({}, sandbox.root / "site")
    sandbox.run("tar", "-cJf", site / "zlib-1.2.13.tar.xz", "-C", zlib.folder.parent, zlib.folder.name)
    sandbox.env |= NO_DOWNLOADS
    with Nginx(sandbox.root / "nginx", f"root {site};") as nginx:
        cached.declare([f"http://{nginx.host}/zlib-1.2.13.tar.xz"])
        cached.cmake.project(cached.cmake.program(printing("zlib.h", "zlibVersion()[4] - '0'"), "zlib::zlib"))
        assert cached.run() == (["zlib"], "1")
    assert cached.run() == ([], "1") and not machine_files_in_build(cached.cmake, [zlib.debian])


def test_in_bazel(bazel, serve):
    bazel.declare([serve("/lib-1.0.zip", zipped(under("lib-1.0", function_files("lib", 7) | own_project("lib")))),
                   serve("/unused-1.0.tgz", tarball(under("top", number_header("unused", 1))))])
    bazel.call("lib")
    assert bazel.output() == "7"
