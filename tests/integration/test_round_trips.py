"""How many round trips a fetch takes, and what it leaves out. Requests are held and counted, never timed."""

import base64
import os
import shutil
import threading

import pytest

from harness import Blob, Reply, layer, oci
from harness.forwarding import Forwarder

pytestmark = [pytest.mark.sanitized, pytest.mark.threaded]

PATIENCE_SECONDS = 60  # Only ends a wave that would never be whole.
MANIFESTS = ".*/manifests/.*"
BLOBS = ".*/blobs/.*"


class Inlined(Blob):
    def descriptor(self):
        return super().descriptor() | {"data": base64.b64encode(self.content).decode()}


class Gate(Forwarder):
    """Stands before a real registry, and can hold requests until all of a wave have arrived."""

    def __init__(self, server, registry):
        super().__init__(server, registry)
        self.server, self.registry = server, registry
        self.waves = []

    def put(self, name, *layers, needs=()):
        """Inlines the metadata, as `stax push` does. With no layers given, the package gets one of its own."""
        made = oci.package(*layers or [layer({"name": name})], dependencies=[*map(self.ref, needs)])
        config, *rest = (Inlined(blob.media_type, blob.content) if "json" in blob.media_type else blob
                         for blob in made.children)
        self.registry.put(name, oci.image(*rest, config=config, artifactType=oci.STAX_ARTIFACT))
        return self.ref(name)

    def chain(self, length):
        for i in range(length):
            self.put(f"p{i}:1", needs=[f"p{i + 1}:1"] if i + 1 < length else ())
        return self.ref("p0:1")

    def wave(self, pattern, size, only_if=lambda _: True):
        """Answers no matching request before `size` of them are waiting."""
        barrier = threading.Barrier(size, timeout=PATIENCE_SECONDS)
        arrived = []

        def hold(request):
            if not only_if(request):
                return None
            arrived.append(request.path)
            try:
                barrier.wait()
            except threading.BrokenBarrierError:
                return Reply(400)
            return None

        self.server.on(pattern, hold)
        self.waves.append((size, arrived))

    def assert_only_waves(self):
        """Each wave passed once, and nothing else was asked: there were as many round trips as waves."""
        assert [len(arrived) for _, arrived in self.waves] == [size for size, _ in self.waves]
        assert len(self.server.requests) == sum(size for size, _ in self.waves)

    def downloads(self, blob):
        return sum(request.path.endswith(f"/blobs/{blob.digest}") for request in self.server.requests)


@pytest.fixture
def gate(server, registry):
    return Gate(server, registry)


def lock_and_forget(sandbox, gate):
    sandbox.stax("build")
    shutil.rmtree(sandbox.store)
    gate.server.requests.clear()


@pytest.mark.parametrize("depth", [20, 32])
def test_a_locked_chain_takes_two_waves(sandbox, gate, depth):
    sandbox.manifest([gate.chain(depth)])
    lock_and_forget(sandbox, gate)
    gate.wave(MANIFESTS, depth)
    gate.wave(BLOBS, depth)
    assert len(sandbox.build("--frozen")) == depth
    gate.assert_only_waves()
    assert len({request.client_port for request in gate.server.requests}) == depth


def test_metadata_that_is_not_inlined_costs_one_more_wave(sandbox, gate):
    files = [layer({"name": str(i)}) for i in range(20)]
    for i, content in enumerate(files):
        needs = [gate.ref(f"p{i + 1}:1")] if i < 19 else ()
        gate.registry.put(f"p{i}:1", oci.package(content, dependencies=needs, name=f"p{i}"))
    sandbox.manifest([gate.ref("p0:1")])
    lock_and_forget(sandbox, gate)

    def is_content(request):
        return any(request.path.endswith(content.digest) for content in files)

    gate.wave(MANIFESTS, 20)
    gate.wave(BLOBS, 20 + 19, only_if=lambda request: not is_content(request))
    gate.wave(BLOBS, 20, only_if=is_content)
    assert len(sandbox.build()) == 20
    gate.assert_only_waves()


def test_tokens_cost_two_more_waves(sandbox, gate):
    def has_token(request):
        return "Authorization" in request.headers

    sandbox.manifest([gate.chain(20)])
    lock_and_forget(sandbox, gate)
    challenge = Reply(401, headers={"WWW-Authenticate": f'Bearer realm="http://{gate.server.host}/token"'})
    gate.server.on("/v2/.*", lambda request: None if has_token(request) else challenge)
    gate.server.on("/token", Reply(200, b'{"token": "granted", "expires_in": 3600}'))
    gate.wave(MANIFESTS, 20, only_if=lambda request: not has_token(request))
    gate.wave("/token", 20)
    gate.wave(MANIFESTS, 20, only_if=has_token)
    gate.wave(BLOBS, 20)
    assert len(sandbox.build()) == 20
    gate.assert_only_waves()


def test_local_packages_add_no_wave(sandbox, gate):
    for i in range(5):
        sandbox.manifest([gate.put(f"p{i}:1"), *([f"../local{i + 1}"] if i < 4 else [])], under=f"local{i}")
    sandbox.manifest(["./local0"])
    lock_and_forget(sandbox, gate)
    gate.wave(MANIFESTS, 5)
    gate.wave(BLOBS, 5)
    assert len(sandbox.build()) == 10
    gate.assert_only_waves()


def test_what_a_local_package_has_dropped_is_not_asked_for(sandbox, gate):
    kept = gate.put("kept:1")
    sandbox.manifest([kept, gate.put("dropped:1")], under="local")
    sandbox.manifest(["./local"])
    lock_and_forget(sandbox, gate)
    sandbox.manifest([kept], under="local")
    assert list(sandbox.build()) == ["kept", "local"]
    assert not any("/dropped/" in request.path for request in gate.server.requests)


def test_a_git_package_adds_no_wave(sandbox, gate):
    folder = sandbox.manifest([gate.put("below:1")], under="../upstream")
    for command in (["init"], ["add", "."], ["-c", "user.name=t", "-c", "user.email=t@t.test", "commit", "-m", "1"]):
        sandbox.run("git", *command, cwd=folder)
    sandbox.manifest([gate.put("beside:1"), {"git": f"file://{folder}", "rev": "HEAD"}])
    lock_and_forget(sandbox, gate)
    gate.wave(MANIFESTS, 2)
    gate.wave(BLOBS, 2)
    assert list(sandbox.build()) == ["beside", "below", "upstream"]
    gate.assert_only_waves()


@pytest.mark.parametrize("selector, width", [("1.0.0", 10), ("^1", 4)])
def test_without_a_lock_each_level_is_one_wave(sandbox, gate, selector, width):
    for level in range(3):
        for i in range(width):
            gate.put(f"level{level}-{i}:1.0.0", needs=[f"level{level + 1}-{i}:{selector}"] if level < 2 else ())
        gate.wave(f".*/level{level}-.*/manifests/.*", width)
        if selector == "^1":
            gate.wave(f".*/level{level}-.*/tags/list", width)
    gate.wave(BLOBS, 3 * width)
    sandbox.manifest([gate.ref(f"level0-{i}:{selector}") for i in range(width)])
    assert len(sandbox.build()) == 3 * width
    gate.assert_only_waves()


def test_the_layers_of_one_package_are_one_wave(sandbox, gate):
    sandbox.manifest([gate.put("lib:1", *(layer({"top": str(i), f"own{i}": ""}) for i in range(6)))])
    gate.wave(MANIFESTS, 1)
    gate.wave(BLOBS, 6)
    sandbox.stax("build")
    gate.assert_only_waves()
    assert (sandbox.installed("lib") / "top").read_text() == "5"
    assert len(list(sandbox.installed("lib").iterdir())) == 7


def test_the_largest_go_first_and_jobs_bound_the_rest(sandbox, gate):
    sandbox.manifest([gate.put(f"p{size}:1", layer({"data": os.urandom(size * 1000)})) for size in range(1, 9)])
    largest = ".*/p[5-8]/blobs/.*"
    seen_while_held = []
    gate.server.on(largest, lambda _: seen_while_held.append([request.path for request in gate.server.requests]))
    gate.wave(largest, 4)
    sandbox.stax("build", "-j", 2)
    assert sorted(path.split("/")[3] for path in seen_while_held[0] if "/blobs/" in path) == ["p5", "p6", "p7", "p8"]


def test_a_new_version_keeps_a_stored_layer(sandbox, gate):
    base, new = layer({"base": "shared"}), layer({"version": "2"})
    sandbox.manifest([gate.put("lib:1", base, layer({"version": "1"}))])
    sandbox.stax("build")
    sandbox.manifest([gate.put("lib:2", base, new)])
    sandbox.stax("build")
    assert (gate.downloads(base), gate.downloads(new)) == (1, 1)
    assert [(sandbox.installed("lib") / name).read_text() for name in ("base", "version")] == ["shared", "2"]


@pytest.mark.parametrize("jobs", [1, 16])
def test_packages_of_one_build_download_a_shared_layer_once(sandbox, gate, jobs):
    data = {name: os.urandom(2 << 20) for name in "ab"}
    shared = [layer({name: content}) for name, content in data.items()]
    # In both orders, so that each can be waiting for a layer that another is reading.
    sandbox.manifest([gate.put(f"p{i}:1", *shared[::1 if i % 2 else -1], layer({"own": str(i)})) for i in range(6)])
    sandbox.stax("build", "-j", jobs)
    assert [gate.downloads(blob) for blob in shared] == [1, 1]
    for i in range(6):
        files = {path.name: path.read_bytes() for path in sandbox.installed(f"p{i}").iterdir()}
        assert files == data | {"own": str(i).encode()}


@pytest.mark.parametrize("fault, code", [(Reply(404), 3), (Reply(200, b"something else"), 6)])
def test_a_shared_layer_that_fails_keeps_nobody_waiting(sandbox, gate, fault, code):
    shared = layer({"shared": "text"})
    sandbox.manifest([gate.put(f"p{i}:1", shared, layer({"own": str(i)})) for i in range(12)])
    gate.server.on(f".*/blobs/{shared.digest}", fault)
    sandbox.stax("build", "-j", 2, code=code).says(shared.digest)
    assert not (sandbox.project / "stax.lock").exists()
