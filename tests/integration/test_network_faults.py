"""What stax rides out, and how it gives up on the rest."""

import email.utils
import os
import socket
import threading
import time

import pytest

from harness import Reply, closed_port, image, layer, oci, sha256, snapshot
from harness.faults import leftovers

pytestmark = [pytest.mark.sanitized, pytest.mark.threaded]

DATA = os.urandom(60_000)
CONTENT = layer({"a": DATA})
LIB = image(CONTENT)
MANIFEST = "/v2/lib/manifests/1"
BLOB = f"/v2/lib/blobs/{CONTENT.digest}"


@pytest.fixture(autouse=True)
def project(sandbox, server):
    sandbox.manifest([server.serve("lib:1", LIB)])


def at_first(*replies):
    remaining = iter(replies)
    return lambda _: next(remaining, None)


def asked(server, path):
    return [request for request in server.requests if request.path == path]


def succeeds(sandbox):
    sandbox.stax("build")
    return (sandbox.installed("lib") / "a").read_bytes() == DATA


def fails(sandbox, code=3):
    result = sandbox.stax("build", "--verbose", code=code)
    assert not (sandbox.project / "stax.lock").exists() and not sandbox.installed("lib").exists()
    return result


@pytest.mark.parametrize("reply", [*map(Reply, (408, 429, 500, 502, 503, 504)), Reply(200, LIB.content, cut_after=9),
                                   Reply(429, headers={"Retry-After": "soon"})])
def test_a_passing_fault(sandbox, server, reply):
    server.on(MANIFEST, at_first(reply))
    assert succeeds(sandbox)
    assert len(asked(server, MANIFEST)) == 2


@pytest.mark.parametrize("status, attempts", [(503, 3), (400, 1), (404, 1), (501, 1)])
def test_retries_are_bounded_and_only_for_what_may_pass(sandbox, server, status, attempts):
    sandbox.configure(network={"retries": 2})
    server.on(MANIFEST, Reply(status, b"<html>Sorry</html>"))
    assert "<html>" not in fails(sandbox).says(status).stderr
    assert len(asked(server, MANIFEST)) == attempts


def test_a_refused_connection_is_not_retried(sandbox):
    with closed_port() as host:
        sandbox.manifest([f"{host}/lib:1"])
        assert fails(sandbox).stderr.count("no answer") == 1


def test_a_connection_dropped_without_an_answer_is_retried(sandbox, server):
    def drop(_):
        if len(server.requests) == 1:
            raise ConnectionResetError

    server.on(MANIFEST, drop)
    assert succeeds(sandbox)
    assert len(asked(server, MANIFEST)) == 2


def test_retry_after_is_obeyed(sandbox, server):
    def limit(_):
        times.append(time.monotonic())
        return Reply(429, headers={"Retry-After": "1"}) if times[-1] < times[0] + 1 else None

    times = []
    server.on(MANIFEST, limit)
    assert succeeds(sandbox)
    assert len(times) == 2


@pytest.mark.parametrize("form", ["seconds", "date"])
def test_a_wait_of_hours_is_not_sat_out(sandbox, server, form):
    wait = "7200" if form == "seconds" else email.utils.formatdate(time.time() + 7200, usegmt=True)
    server.on(MANIFEST, Reply(429, headers={"Retry-After": wait}))
    fails(sandbox).says(429)
    assert len(server.requests) == 1


def test_a_download_resumes_as_often_as_it_advances_each_time_by_way_of_the_registry(sandbox, server):
    def storage(request):
        start, size = int(request.headers.get("Range", "bytes=0-")[6:-1]), len(CONTENT.content)
        return Reply(206 if start else 200, CONTENT.content[start:],
                     {"Content-Range": f"bytes {start}-{size - 1}/{size}"}, cut_after=25_000)

    sandbox.configure(network={"retries": 1})
    server.on(BLOB, Reply(307, headers={"Location": "/storage"}))
    server.on("/storage", storage)
    assert succeeds(sandbox)
    assert [request.headers["Range"] for request in asked(server, BLOB)] == [None, "bytes=25000-", "bytes=50000-"]


def test_a_server_that_ignores_the_range(sandbox, server):
    server.on(BLOB, at_first(Reply(200, CONTENT.content, cut_after=25_000)))
    assert succeeds(sandbox)


def test_a_server_that_sends_another_range(sandbox, server):
    server.on(BLOB, at_first(Reply(200, CONTENT.content, cut_after=25_000),
                             Reply(206, CONTENT.content[7:], {"Content-Range": "bytes 7-99999/*"})))
    fails(sandbox).says("another range")


def test_a_download_that_stalls_is_resumed(sandbox, server):
    sandbox.configure(network={"stallTimeout": 1})
    server.on(BLOB, at_first(Reply(200, CONTENT.content[:100], {"Content-Length": str(len(CONTENT.content))})))
    assert succeeds(sandbox)
    assert asked(server, BLOB)[-1].headers["Range"] == "bytes=100-"


def test_a_server_that_never_answers(sandbox):
    sandbox.configure(network={"stallTimeout": 1, "retries": 0})
    with socket.create_server(("127.0.0.1", 0)) as silent:
        sandbox.manifest([f"127.0.0.1:{silent.getsockname()[1]}/lib:1"])
        fails(sandbox).says("stalled", "stallTimeout")


@pytest.mark.parametrize("path, reply, code, fact", [
    (MANIFEST, Reply(200), 3, "not a manifest"),
    (MANIFEST, Reply(307, headers={"Location": MANIFEST}), 3, "redirect loop"),
    (MANIFEST, Reply(307, headers={"Location": "file:///nothing"}), 3, "neither http nor https"),
    (MANIFEST, Reply(200, headers={f"X-{n}": "x" * 10_000 for n in range(30)}), 3, "too large"),
    (BLOB, Reply(200), 6, CONTENT.digest),
    (BLOB, Reply(200, b"<html>Log in to the network</html>"), 6, CONTENT.digest),
    (BLOB, Reply(307, headers={"Location": BLOB}), 3, "redirect loop"),
], ids=["empty", "loop", "file", "headers", "empty-blob", "html-blob", "blob-loop"])
def test_an_answer_that_makes_no_sense(sandbox, server, path, reply, code, fact):
    server.on(path, reply)
    fails(sandbox, code).says(fact)


@pytest.mark.parametrize("reply, code", [
    (Reply(200, CONTENT.content, cut_after=25_000), 3),
    (Reply(200, CONTENT.content[:25_000], {"Content-Length": str(len(CONTENT.content))}), 3),
    (Reply(200, CONTENT.content[:25_000] + bytes(100) + CONTENT.content[25_100:]), 6),
], ids=["cut", "stalled", "changed"])
def test_an_upgrade_that_fails_leaves_no_trace(sandbox, server, reply, code):
    sandbox.configure(network={"stallTimeout": 1, "retries": 0})
    upgraded = sandbox.read("stax.yaml")
    sandbox.manifest([server.serve("lib:0", image(layer({"a": "old"})))])
    sandbox.stax("build")
    sandbox.write({"stax.yaml": upgraded})
    before = snapshot(sandbox.project), list(sandbox.store.glob("v1/packages/*"))
    server.on(BLOB, reply)

    sandbox.stax("build", code=code)

    assert (snapshot(sandbox.project), list(sandbox.store.glob("v1/packages/*"))) == before
    assert not leftovers(sandbox)
    server.on(BLOB, Reply(200, CONTENT.content))
    assert succeeds(sandbox)
    sandbox.stax("cache", "verify")


def test_a_wrong_digest_header_never_reaches_the_lock(sandbox, server):
    server.on(MANIFEST, Reply(200, LIB.content, {"Content-Type": oci.MANIFEST, "Docker-Content-Digest": sha256(b"")}))
    assert succeeds(sandbox)
    assert LIB.digest in sandbox.read("stax.lock") and sha256(b"") not in sandbox.read("stax.lock")


def test_an_upload_that_breaks_off_starts_over_in_a_new_session(sandbox, server):
    def open_session(_):
        with lock:
            sessions.append([])
            return Reply(202, headers={"Location": f"/session/{len(sessions) - 1}"})

    def store(request):
        number = int(request.path.rpartition("/")[2])
        sessions[number].append(request)
        if number == 0:
            return Reply(502)
        stored.add(sha256(request.body))
        return Reply(201)

    lock, sessions, stored = threading.Lock(), [], set()
    server.on("/v2/new/blobs/uploads/", open_session)
    server.on("/session/.*", store)
    server.on("/v2/new/manifests/.*", lambda request: Reply(201) if request.method == "PUT" else None)
    sandbox.publish(f"{server.host}/new:1")
    assert len(sessions[0]) == 1 and sessions[0][0].query["digest"][0] in stored
