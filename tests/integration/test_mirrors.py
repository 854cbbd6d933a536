"""Reads go to mirrors in order and then to the origin. Nothing else knows about them."""

import base64
import json
import os

import pytest

from harness import Namespace, Registry, Reply, closed_port, image, layer, snapshot

pytestmark = [pytest.mark.sanitized, pytest.mark.threaded]

LIB = image(layer({"a": "content"}))


def test_a_pull_through_cache_serves_a_fleet(sandbox, registry):
    registry.put("lib:1.2.0", LIB)
    sandbox.manifest([registry.ref("lib:1.2.0")])
    with Registry(sandbox.root / "cache", proxy={"remoteurl": f"http://{registry.server.host}"}) as cache:
        sandbox.configure({registry.server.host: {"mirrors": [cache.host]}})
        first = sandbox.stax("build", "--verbose")
        assert f"http://{registry.server.host}" not in first.stderr
        assert f"GET /v2/{registry.name}/lib/blobs/{LIB.children[1].digest}" in cache.requests()
    assert (sandbox.installed("lib") / "a").read_text() == "content"

    mirrored = sandbox.read("stax.lock")
    (sandbox.project / "stax.lock").unlink()
    sandbox.configure()
    sandbox.stax("build")
    assert sandbox.read("stax.lock") == mirrored


def test_mirrors_with_a_path_are_tried_in_order_without_the_origin(sandbox, registry):
    mirrors = [Namespace(registry.server, registry.name + name) for name in "abc"]
    for mirror in mirrors[1:]:
        mirror.put("lib:1", LIB)
    with closed_port() as origin:
        sandbox.configure({origin: {"mirrors": [mirror.prefix for mirror in mirrors]}})
        sandbox.manifest([f"{origin}/lib:1"])
        assert "warning" not in sandbox.stax("build").stderr
    assert f"GET /v2/{mirrors[0].name}/lib/manifests/1" in mirrors[0].requests()
    assert not any(request.startswith("GET") for request in mirrors[2].requests())
    assert registry.server.host not in sandbox.read("stax.lock")


def test_mirrors_that_are_down_get_one_warning_each(sandbox, registry, server):
    for name in "abc":
        registry.put(f"{name}:1", image(layer({name: ""})))
    sandbox.manifest([registry.ref(f"{name}:1") for name in "abc"])
    server.on(".*", Reply(503))
    with closed_port() as down:
        sandbox.configure({registry.server.host: {"mirrors": [down, server.host]}})
        result = sandbox.stax("build")
    assert [result.stderr.count(f"passing over the mirror {host}") for host in (down, server.host)] == [1, 1]
    assert not any("/blobs/" in request.path for request in server.requests)


@pytest.mark.parametrize("size", [100, 2 << 20])
@pytest.mark.parametrize("fault", ["none", "manifest", "altered", "longer", "cut"])
def test_what_a_mirror_serves_is_checked(sandbox, registry, server, fault, size):
    data = os.urandom(size)
    content = layer({"a": data})
    digest = registry.put("lib:1", image(content))
    server.serve(f"{registry.name}/lib:1", image(content))
    if fault == "manifest":
        server.on(f".*/{digest}", Reply(200, LIB.content))
    elif fault != "none":
        server.on(f".*/{content.digest}", {"altered": Reply(200, content.content[::-1]),
                                           "longer": Reply(200, content.content + b"x"),
                                           "cut": Reply(200, content.content, cut_after=50)}[fault])
    sandbox.configure({registry.server.host: {"mirrors": [server.host]}})
    sandbox.manifest([registry.ref(f"lib@{digest}")])

    with registry.recording() as at_origin:
        result = sandbox.stax("build")

    assert (sandbox.installed("lib") / "a").read_bytes() == data
    assert result.stderr.count("passing over") == (fault != "none")
    assert bool(at_origin) == (fault != "none")
    assert snapshot(sandbox.root / "tmp") == {}


def test_a_mirror_gets_its_own_credentials_and_never_the_origins(sandbox, registry, server):
    registry.put("lib:1", LIB)
    server.on(".*", Reply(401, headers={"WWW-Authenticate": 'Basic realm="mirror"'}))
    own = base64.b64encode(b"mirror:its-own").decode()
    sandbox.write({".docker/config.json": json.dumps({"auths": {server.host: {"auth": own}}})}, sandbox.home)
    sandbox.configure({registry.server.host: {"mirrors": [server.host]}})
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.stax("build", env={"STAX_REGISTRY": registry.server.host, "STAX_USERNAME": "me", "STAX_PASSWORD": "pw"})
    assert {request.headers["Authorization"] for request in server.requests} == {None, f"Basic {own}"}


def test_a_push_never_asks_a_mirror(sandbox, registry, server):
    server.serve(f"{registry.name}/lib:1", LIB)
    sandbox.configure({registry.server.host: {"mirrors": [server.host]}})
    sandbox.publish(registry.ref("lib:1"))
    assert registry.manifest_bytes("lib:1") != LIB.content
    assert server.requests == []
