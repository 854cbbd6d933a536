"""What hosted registries, and the proxies before them, are known to do. Each stand-in fronts a real registry."""

import json
import os
import shutil
import socket
import struct
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from harness import Blob, Namespace, Reply, closed_port, hard_link, image, layer, logins, oci
from harness.forwarding import Forwarder
from harness.nginx import Nginx, forward_to

pytestmark = pytest.mark.sanitized

LIB = image(layer({"a": "content"}))
PLATFORMS = ["linux/amd64", "linux/arm64", "linux/riscv64", "darwin/amd64", "darwin/arm64", "windows/amd64"]
LARGE = {"large": os.urandom(3_000_000)}


@pytest.fixture
def front(server, registry):
    return Forwarder(server, registry)


def only(method, reply):
    return lambda request: reply if request.method == method else None


def complaint(status, **error):
    return Reply(status, json.dumps({"errors": [error]}).encode())


def platforms_of(index):
    return sorted("{os}/{architecture}".format(**entry["platform"]) for entry in index["manifests"])


def folders_for(sandbox, platforms):
    return [f"--platform={name}={sandbox.write({'platform': name}, sandbox.root / name)}" for name in platforms]


@pytest.mark.parametrize("flags", [[], ["--platform", "linux/arm64"]])
def test_a_tag_that_cannot_be_read_is_not_overwritten(sandbox, server, registry, front, flags):
    registry.put("lib:1", oci.index({"linux/amd64": LIB}))
    before = registry.manifest_bytes("lib:1")
    server.on(".*/(manifests|tags)/.*", only("GET", Reply(403)))
    folder = sandbox.write({"new": ""}, "lib")

    sandbox.stax("push", front.ref("lib:1"), folder, *flags, code=4).says("403", "--force")
    assert registry.manifest_bytes("lib:1") == before
    assert sandbox.push(front.ref("lib:1"), folder, "--force", *flags) == oci.sha256(registry.manifest_bytes("lib:1"))


def test_a_403_for_a_tag_that_is_not_listed_means_that_it_is_missing(sandbox, server, registry, front):
    registry.put("lib:1", LIB)
    server.on(".*/manifests/.*", only("GET", Reply(403)))
    assert sandbox.publish(front.ref("lib:2")) == oci.sha256(registry.manifest_bytes("lib:2"))
    sandbox.stax("push", front.ref("lib:1"), sandbox.write({"new": ""}, "lib"), code=4)


def test_a_release_that_appears_during_the_upload_is_not_overwritten(sandbox, server, registry, front):
    server.on(".*/blobs/uploads/", lambda _: registry.put("lib:1", LIB) and None)
    sandbox.stax("push", front.ref("lib:1"), sandbox.write({"new": ""}, "lib"), code=4)
    assert registry.manifest_bytes("lib:1") == LIB.content


def test_a_platform_that_another_push_overwrites_is_put_back(sandbox, server, registry, front):
    def overwrite_once(request):
        if request.method != "PUT" or sum(each.method == "PUT" and each.path == request.path
                                          for each in server.requests) > 1:
            return None
        reply = front.forward(request)
        registry.put("lib:1", oci.index({"linux/amd64": LIB}))
        return reply

    server.on(".*/manifests/1", overwrite_once)
    sandbox.publish(front.ref("lib:1"), flags=["--platform", "linux/arm64"])
    assert platforms_of(registry.manifest("lib:1")) == ["linux/amd64", "linux/arm64"]


def test_a_manifest_whose_blob_is_missed_for_a_moment_is_sent_again(sandbox, server, registry, front):
    faults = [complaint(400, code="MANIFEST_BLOB_UNKNOWN")]
    server.on(".*/manifests/1", lambda request: faults.pop() if faults and request.method == "PUT" else None)
    assert sandbox.publish(front.ref("lib:1")) == oci.sha256(registry.manifest_bytes("lib:1")) and faults == []


def test_pushes_at_once_into_a_layout_lose_no_platform(sandbox, registry):
    sandbox.env["STAX_LAYOUT"] = str(sandbox.root / "layout")
    with ThreadPoolExecutor(len(PLATFORMS)) as pool:
        list(pool.map(lambda name: sandbox.publish(registry.ref("lib:1"), flags=["--platform", name]), PLATFORMS))
    builds = sandbox.stax("inspect", registry.ref("lib:1"), "--json").json()["builds"]
    assert sorted(build["platform"] for build in builds) == sorted(PLATFORMS)


def test_all_platforms_in_one_push_set_the_tag_once_and_cost_one_pull(sandbox, registry):
    flags = folders_for(sandbox, PLATFORMS)
    digest = sandbox.push(registry.ref("lib:1"), ".", *flags)
    assert sandbox.push(registry.ref("lib:1"), ".", *reversed(flags)) == digest
    assert registry.requests().count(f"PUT /v2/{registry.name}/lib/manifests/1") == 1
    assert platforms_of(registry.manifest("lib:1")) == sorted(PLATFORMS)

    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build("--platform", "linux/amd64")
    shutil.rmtree(sandbox.store)
    with registry.recording() as requests:
        sandbox.build("--frozen", "--platform", "darwin/arm64")
    assert (sandbox.installed("lib") / "platform").read_text() == "darwin/arm64"
    assert [request for request in requests if "/manifests/" in request] == [
        f"GET /v2/{registry.name}/lib/manifests/{digest}"]


def test_one_push_of_several_platforms_is_all_or_none(sandbox, registry):
    before = sandbox.publish(registry.ref("lib:1"), flags=["--platform", "linux/arm64"])
    flags = folders_for(sandbox, PLATFORMS[:2])
    sandbox.stax("push", registry.ref("lib:1"), *flags, code=4).says("linux/arm64")
    sandbox.stax("push", registry.ref("lib:1"), flags[0], flags[0], code=1).says("twice")
    sandbox.stax("push", registry.ref("lib:1"), flags[0], "--platform=darwin/arm64=missing", code=1).says("missing")
    assert oci.sha256(registry.manifest_bytes("lib:1")) == before


def test_a_blob_that_nginx_finds_too_large_goes_in_chunks(sandbox, registry):
    with Nginx(sandbox.root / "nginx", "client_max_body_size 1m;" + forward_to(registry.server.host)) as nginx:
        sandbox.publish(f"{nginx.host}/{registry.name}/lib:1", LARGE)
    assert any(request.startswith("PATCH") for request in nginx.requests())
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build()
    assert (sandbox.installed("lib") / "large").read_bytes() == LARGE["large"]


def test_an_upload_that_nginx_refuses_early_ends_at_once(sandbox, registry):
    sandbox.configure(network={"stallTimeout": 86400})
    folder = sandbox.write(LARGE, "lib")
    with Nginx(sandbox.root / "nginx", "client_max_body_size 10k;" + forward_to(registry.server.host)) as nginx:
        for _ in range(5):
            result = sandbox.stax("push", f"{nginx.host}/{registry.name}/lib:1", folder, code=3)
            assert "--compat" not in result.says("413", "size limit").stderr


def test_chunks_are_no_smaller_than_the_registry_asks(sandbox, server, front):
    def open_session(request):
        reply = front.forward(request)
        return Reply(reply.status, reply.body, {**reply.headers, "OCI-Chunk-Min-Length": "2000000"})

    server.on(".*/blobs/uploads/", open_session)
    server.on(".*/blobs/uploads/.+", lambda request: Reply(413) if len(request.body) > 2_500_000 else None)
    sandbox.publish(front.ref("lib:1"), LARGE)
    assert [len(request.body) for request in server.requests if request.method == "PATCH"][:-1] == [2_000_000]


@pytest.mark.parametrize("fault", ["a gateway's time-out", "a stall"])
def test_a_blob_that_is_slow_to_commit_is_sent_once(sandbox, server, front, fault):
    sandbox.configure(network={"stallTimeout": 2})
    ended = threading.Event()

    def commit_slowly(request):
        if len(request.body) < 1_000_000:
            return None
        front.forward(request)
        ended.wait(60 if fault == "a stall" else 0)
        return Reply(504)

    server.on(".*/blobs/uploads/.+", commit_slowly)
    sandbox.publish(front.ref("lib:1"), LARGE)
    ended.set()
    assert sum(len(request.body) > 1_000_000 for request in server.requests) == 1


@pytest.mark.parametrize("reply, facts, advises_compat", [
    (complaint(400, code="TAG_INVALID", message="it exists and cannot be overwritten because the tag is immutable"),
     ["immutable", "new version"], False),
    (complaint(412, code="PRECONDITION", message="The tag is configured as immutable."), ["new version"], False),
    (complaint(400, code="DENIED", message="over quota"), ["over quota"], False),
    (complaint(400, code="MANIFEST_INVALID", message="manifest invalid", detail="unknown media type: x"),
     ["unknown media type: x"], True)])
def test_a_refused_manifest_gets_its_real_cause(sandbox, server, front, reply, facts, advises_compat):
    server.on(".*/manifests/.*", only("PUT", reply))
    result = sandbox.stax("push", front.ref("lib:1"), sandbox.write({"new": ""}, "lib"), code=3).says(*facts)
    assert ("--compat" in result.stderr) == advises_compat


@pytest.mark.parametrize("size, link", [(1000, None), (100, None), (70, "/v2/wrong/tags/list?last=x")])
def test_a_tag_list_goes_on_after_its_last_tag(sandbox, server, size, link):
    tags = sorted([f"1.0.{patch}" for patch in range(2 * size)] + ["1.9.0"])

    def page(request):
        rest = [tag for tag in tags if tag > request.query.get("last", [""])[0]]
        fields = {"Link": f'<{link}>; rel="next"'} if link and len(rest) > size else {}
        return Reply(200, json.dumps({"tags": rest[:size]}).encode(), fields)

    server.serve("lib:1.9.0", LIB)
    server.on("/v2/lib/tags/list", page)
    sandbox.manifest([f"{server.host}/lib:^1"])
    assert sandbox.build()["lib"]["version"] == "1.9.0"


def test_a_registry_that_ignores_last_is_asked_only_once_more(sandbox, server):
    server.serve("lib:1.0.99", LIB)
    server.on("/v2/lib/tags/list", Reply(200, json.dumps({"tags": [f"1.0.{n}" for n in range(100)]}).encode()))
    sandbox.manifest([f"{server.host}/lib:^1"])
    sandbox.build()
    assert sum(request.path.endswith("/list") for request in server.requests) == 2


def test_a_mirror_that_lists_only_what_it_has_cached_does_not_decide_the_lock(sandbox, registry):
    Namespace(registry.server, f"mirror/{registry.name}").put("lib:1.0.0", LIB)
    for tag in ("1.0.0", "1.1.0"):
        registry.put(f"lib:{tag}", LIB)
    with closed_port() as down:
        mirrors = {"mirrors": [f"{registry.server.host}/mirror"]}
        sandbox.configure({registry.server.host: mirrors, down: mirrors})
        sandbox.manifest([registry.ref("lib:^1")])
        assert sandbox.build()["lib"]["version"] == "1.1.0"
        sandbox.manifest([f"{down}/{registry.name}/lib:^1"])
        sandbox.stax("build").says("only a mirror has listed the tags")


def test_a_reset_during_the_handshake_is_retried(sandbox):
    with socket.create_server(("127.0.0.1", 0)) as listener:
        def reset_three():
            for _ in range(3):
                with listener.accept()[0] as connection:
                    connection.recv(1)
                    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))

        threading.Thread(target=reset_three, daemon=True).start()
        host = f"127.0.0.1:{listener.getsockname()[1]}"
        sandbox.configure({host: {"plainHttp": False}}, network={"retries": 2})
        sandbox.manifest([f"{host}/lib:1"])
        errors = sandbox.stax("build", "--verbose", code=3).stderr
    assert errors.count("no answer") == 3 and "plainHttp" not in errors


@pytest.fixture(scope="module")
def with_tokens(tmp_path_factory):
    with logins.token_registry(tmp_path_factory.mktemp("tokens")) as (registry, tokens):
        logins.publish_with_login(tmp_path_factory.mktemp("publisher"), registry.host, "public/lib:1", "own/lib:1")
        yield registry.host, tokens


@pytest.mark.parametrize("fault", [Reply(429), Reply(200, b'{"token": "cut"}', cut_after=5)])
def test_the_request_for_a_token_is_retried(sandbox, with_tokens, fault):
    host, tokens = with_tokens
    faults = iter([fault])
    tokens.server.on("/token", lambda _: next(faults, None))
    logins.docker_config(sandbox, auths={host: {"identitytoken": logins.IDENTITY_TOKEN}})
    sandbox.manifest([f"{host}/own/lib:1"])
    assert list(sandbox.build()) == ["lib"]


@pytest.mark.parametrize("login", [{"auth": logins.auth("old")}, {"identitytoken": "old"}, {"registrytoken": "old"}])
def test_an_expired_login_does_not_close_a_public_package(sandbox, with_tokens, login):
    host, _ = with_tokens
    file = logins.docker_config(sandbox, auths={host: login})
    sandbox.manifest([f"{host}/public/lib:1"])
    assert sandbox.stax("build").says(file, f"stax login {host}").stderr.count("refuses the login") == 1

    sandbox.manifest([f"{host}/own/lib:1"])
    sandbox.stax("build", code=3).says(file, "may have expired")


def test_a_layer_may_name_its_root_and_link_from_there(sandbox, registry):
    registry.put("lib:1", image(layer({"/": "", "b": "content", "sub/a": hard_link("/b")})))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build()
    assert (sandbox.installed("lib") / "sub/a").read_text() == "content"


def test_the_copy_of_a_manifest_in_an_index_counts_only_with_its_digest(sandbox, registry):
    other = image(layer({"a": "other"}))
    registry.put("lib:other", other)
    entry = Blob(LIB.media_type, LIB.content, {"vnd.stax.manifest": other.content.decode()}, LIB.children)
    registry.put("lib:1", oci.index({"linux/amd64": entry}))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build("--platform", "linux/amd64")
    assert (sandbox.installed("lib") / "a").read_text() == "content"
