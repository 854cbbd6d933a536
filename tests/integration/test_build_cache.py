"""Compiled packages, shared through a real registry or a layout."""

import json

import pytest

from harness import Blob, Reply, closed_port, image, layer, oci
from harness.compiling import compiled_in
from harness.forwarding import Forwarder

PUSH = "-DSTAX_BUILD_CACHE_PUSH=ON"


@pytest.fixture
def shared(cached, registry):
    cached.declare([cached.library("base", 1),
                    cached.library("top", "base() + 1", "target_link_libraries(top PRIVATE base::base)",
                                   headers="base.h")], buildCache=registry.ref("builds"))
    cached.call("top")


def tags(registry):
    return sorted(json.loads(registry.server.call("GET", f"/v2/{registry.name}/builds/tags/list")[1]).get("tags", []))


@pytest.mark.sanitized
def test_one_machine_compiles_and_the_others_fetch(cached, sandbox, registry, shared):
    cached.configure()
    lock = sandbox.read("stax.lock")
    assert tags(registry) == []
    assert compiled_in(cached.configure(env={"STAX_BUILD_CACHE_PUSH": 1}).says("pushed top")) == []
    assert [tag[:-65] for tag in tags(registry)] == ["base", "top"]
    assert "pushed" not in cached.configure(PUSH).stderr

    cached.use_new_store()
    with registry.recording() as requests:
        assert cached.run() == ([], "2")
    assert len([request for request in requests if "/builds/" in request]) == 4
    with registry.recording() as requests:
        assert cached.run() == ([], "2")
    assert requests == [] and sandbox.read("stax.lock") == lock
    sandbox.stax("cache", "verify")

    cached.use_new_store()
    assert cached.run("-DSTAX_BUILD_CACHE=off") == (["base", "top"], "2")


def test_in_a_layout(cached, sandbox):
    sandbox.env["STAX_LAYOUT"] = str(sandbox.root / "layout")
    cached.declare([cached.library("lib", 1)])
    cached.call("lib")
    sandbox.env["STAX_BUILD_CACHE"] = cached.registry.ref("builds")
    cached.configure(PUSH)

    cached.use_new_store()

    assert cached.run("-DSTAX_OFFLINE=ON") == ([], "1") and cached.registry.requests() == []


def test_an_outage_means_compiling(cached, shared):
    with closed_port() as host:
        result = cached.configure(PUSH, f"-DSTAX_BUILD_CACHE={host}/builds")

    assert result.stderr.count("going on without the build cache") == 1
    assert cached.cmake.output() == "2"


def test_a_registry_that_takes_only_container_images_holds_it(cached, registry, shared, server):
    def refuse_other_types(request):
        manifest = json.loads(request.body or "{}")
        if manifest and ("artifactType" in manifest or manifest["config"]["mediaType"] != oci.IMAGE_CONFIG):
            return Reply(400, b'{"errors": [{"code": "MANIFEST_INVALID", "message": "unknown media type"}]}')

    setting = f"-DSTAX_BUILD_CACHE={Forwarder(server, registry).ref('builds')}"
    server.on(".*/manifests/.*", refuse_other_types)
    assert "warning" not in cached.configure(PUSH, setting).stderr
    cached.use_new_store()
    assert cached.run(setting) == ([], "2")


def annotations_of(registry, tag):
    return registry.manifest(f"builds:{tag}")["annotations"]


def layer_of(registry, tag):
    files = registry.manifest(f"builds:{tag}")["layers"][0]
    return Blob(files["mediaType"], registry.blob("builds", files["digest"]))


@pytest.mark.parametrize("fault", ["another entry", "another's files", "no entry", "no result", "changed bytes"])
def test_a_bad_entry_is_never_used(cached, registry, shared, fault):
    cached.configure(PUSH)
    base, top = tags(registry)
    own = annotations_of(registry, top)
    if fault == "changed bytes":
        stored = registry.server.blob_file(layer_of(registry, top).digest)
        sound = stored.read_bytes()
        stored.write_bytes(sound[:-9] + bytes(9))
    else:
        registry.put(f"builds:{top}", {
            "another entry": image(layer_of(registry, base), annotations=annotations_of(registry, base)),
            "another's files": image(layer_of(registry, base), annotations=own),
            "no entry": image(layer({"file": ""})),
            "no result": image(layer({"stax-inputs.txt": own["vnd.stax.build.inputs"]}), annotations=own)}[fault])
    cached.use_new_store()

    result = cached.configure(PUSH).says("not using the entry for top")

    assert compiled_in(result) == ["top"] and cached.cmake.output() == "2"
    if fault == "changed bytes":
        stored.write_bytes(sound)  # Other tests have the same blob.
    cached.use_new_store()
    assert cached.run() == ([], "2")
