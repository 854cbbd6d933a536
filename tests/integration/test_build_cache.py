"""Compiled packages, shared through a real registry or a layout."""

import json
import re
import shutil
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import Blob, Reply, Sandbox, closed_port, image, layer, oci
from harness.compiling import cached_tags, compiled_in, exec_program, with_makefile
from harness.forwarding import Forwarder

PUSH = "-DSTAX_BUILD_CACHE_PUSH=ON"


@pytest.fixture
def shared(cached, registry):
    cached.declare([cached.library("base", 1),
                    cached.library("top", "base() + 1", "target_link_libraries(top PRIVATE base::base)",
                                   headers="base.h")], buildCache=registry.ref("builds"))
    cached.call("top")


def tags(registry):
    """Those that lead to the latest entry of a key."""
    return [tag for tag in cached_tags(registry) if re.search("-[0-9a-f]{64}$", tag)]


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


@pytest.mark.parametrize("fault", ["another entry", "another's files", "another record", "no entry", "no result",
                                   "changed bytes"])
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
            "another record": image(layer_of(registry, top), annotations=own | {
                "vnd.stax.build.record": own["vnd.stax.build.record"].partition("[C headers]")[0]}),
            "no entry": image(layer({"file": ""})),
            "no result": image(layer({"stax-inputs.txt": own["vnd.stax.build.inputs"]}), annotations=own)}[fault])
    cached.use_new_store()

    result = cached.configure(PUSH).says("not using the entry for top")

    assert compiled_in(result) == ["top"] and cached.cmake.output() == "2"
    if fault == "changed bytes":
        stored.write_bytes(sound)  # Other tests have the same blob.
    cached.use_new_store()
    assert cached.run() == ([], "2")


@pytest.fixture
def machines(cached, sandbox, registry):
    """Compiles on a machine whose header has the number, with a store of its own unless one is named."""
    files = with_makefile("$(CC) -c lib.c", {"lib.c": "#include <number.h>\nint lib(void) { return NUMBER; }\n"})
    cached.declare([cached.publish("lib", files)], buildCache=registry.ref("builds"))
    sandbox.stax("build")

    def on_machine(number, **env):
        machine = Sandbox(Path(tempfile.mkdtemp(dir=sandbox.root)))
        shutil.copytree(sandbox.project, machine.project, dirs_exist_ok=True, ignore=shutil.ignore_patterns(".stax"))
        folder = machine.write({"number.h": f"#define NUMBER {number}\n"}, machine.root / "include")
        result = exec_program(machine, env={"CFLAGS": f"-I{folder}", **env})
        assert result.stdout == str(number)
        return result
    return on_machine


def requests_to_the_cache(registry, action):
    with registry.recording() as requests:
        assert compiled_in(action()) == []
    return [re.search(r"/builds/(\w+)", request)[1] for request in requests if "/builds/" in request]


def test_a_key_has_an_entry_for_each_kind_of_machine(registry, machines):
    for number in (1, 2, 3):
        result = machines(number, STAX_BUILD_CACHE_PUSH=1).says("pushed lib")
    result.says("number.h has changed")

    assert requests_to_the_cache(registry, lambda: machines(3)) == ["manifests", "blobs"]
    assert requests_to_the_cache(registry, lambda: machines(1)) == ["manifests"] * 3 + ["blobs"]
    assert compiled_in(machines(4)) == ["lib"]


def test_two_machines_that_push_at_once_lose_nothing(registry, server, machines):
    both_have_looked = threading.Barrier(2, timeout=300)
    cache = Forwarder(server, registry).ref("builds")

    def hold_back(request):
        if request.method == "PUT":
            both_have_looked.wait()
    server.on(".*/manifests/.*", hold_back)
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda number: machines(number, STAX_BUILD_CACHE=cache, STAX_BUILD_CACHE_PUSH=1), (1, 2)))

    assert [compiled_in(machines(number)) for number in (1, 2)] == [[], []]


def test_an_entry_has_a_date_and_a_lost_layer_is_pushed_again(cached, registry, shared):
    cached.configure(PUSH)
    manifest = registry.manifest(f"builds:{tags(registry)[0]}")
    assert json.loads(registry.blob("builds", manifest["config"]["digest"]))["created"].startswith("20")
    files = manifest["layers"][0]["digest"]
    assert registry.server.call("DELETE", f"/v2/{registry.name}/builds/blobs/{files}")[0].status == 202

    cached.configure(PUSH).says("pushed base")

    cached.use_new_store()
    assert cached.run() == ([], "2")


@pytest.mark.parametrize("path", [".*/tags/list", ".*/blobs/uploads/.*", ".*/builds/.*"])
def test_a_cache_that_hangs_costs_one_stall_and_one_warning(cached, sandbox, registry, server, path):
    files = with_makefile("$(CC) -c lib.c", {"lib.c": "int lib;"})
    first = cached.publish("first", files)
    cached.declare([{"ref": cached.publish("second", files), "needs": ["first"]}, first],
                   buildCache=Forwarder(server, registry).ref("builds"))
    is_over, stalled = threading.Event(), []

    def hang(request):
        stalled.append(request.path)
        is_over.wait()
    server.on(path, hang)
    sandbox.configure(network={"stallTimeout": 2})

    result = sandbox.stax("build", "--compile", env={"STAX_BUILD_CACHE_PUSH": 1})

    is_over.set()
    assert result.stderr.count("warning") == 1 and compiled_in(result) == ["first", "second"]
    assert len(stalled) <= 2  # The first requests for both packages go out together.


def test_a_download_and_a_compile_of_one_entry_leave_the_store_sound(cached, sandbox, registry):
    started, may_end = sandbox.root / "started", sandbox.root / "may-end"
    pause = f"touch {started}; until [ -e {may_end} ]; do sleep 0.05; done"
    files = with_makefile("$(CC) -DNOW=$$(date +%N | tr 0 1) -c lib.c", {"lib.c": "int lib = NOW;"}, pause)
    cached.declare([cached.publish("lib", files)], buildCache=registry.ref("builds"))
    may_end.touch()
    sandbox.stax("build", "--compile", env={"STAX_BUILD_CACHE_PUSH": 1})
    cached.use_new_store()
    for file in (started, may_end):
        file.unlink()

    with ThreadPoolExecutor() as pool:
        compiling = pool.submit(sandbox.stax, "build", "--compile", env={"STAX_BUILD_CACHE": "off"})
        while not started.exists() and not compiling.done():
            time.sleep(0.05)
        try:
            sandbox.stax("build", "--compile").says("fetched lib 1 from the build cache")
        finally:
            may_end.touch()

    assert compiled_in(compiling.result()) == ["lib"] and len(cached.entries) == 1
    sandbox.stax("cache", "verify")
