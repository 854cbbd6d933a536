"""`trust`, `stax sign` and `stax push --sign`."""

import json
import shutil
import threading

import pytest

from harness import Blob, Namespace, Reply, closed_port, image, layer, oci, snapshot
from harness.forwarding import Forwarder
from harness.signing import BUNDLE, Key, fallback_tag, referrers

pytestmark = [pytest.mark.sanitized, pytest.mark.threaded]


@pytest.fixture
def key(sandbox):
    return Key(sandbox, "acme")


@pytest.fixture
def other(sandbox):
    return Key(sandbox, "other")


def rule(place, *keys):
    return {place.prefix: {"keys": [key.name for key in keys]}}


def release(sandbox, reference, key, **keys):
    return sandbox.publish(reference, flags=["--sign", key.private], **keys)


def refused(sandbox, *flags):
    result = sandbox.stax("build", *flags, code=6)
    assert not sandbox.installed("lib").exists()
    return result


def test_an_unsigned_package_is_refused_until_it_is_signed(sandbox, registry, key, other):
    digest = sandbox.publish(registry.ref("lib:1.0.0"))
    sandbox.manifest([registry.ref("lib:^1")], trust=rule(registry, key))
    refused(sandbox).says(registry.ref("lib:1.0.0"), "no signature", f"rule for {registry.prefix}", "stax.yaml:2",
                          key.name)
    assert not (sandbox.project / "stax.lock").exists()

    sandbox.stax("sign", registry.ref("lib:1.0.0"), "--key", other.private)
    refused(sandbox).says("another key", key.name)
    assert sandbox.stax("sign", registry.ref("lib:1.0.0"), "--key", key.private).stdout.split() == [
        registry.ref(f"lib:1.0.0@{digest}")]
    assert sandbox.build()["lib"]["digest"] == digest


def test_signing_again_writes_nothing(sandbox, registry, key):
    release(sandbox, registry.ref("lib:1"), key)
    with registry.recording() as requests:
        sandbox.stax("sign", registry.ref("lib:1"), "--key", key.private)
    assert [request for request in requests if not request.startswith("GET")] == []


def test_a_verified_package_needs_no_request_and_no_write(sandbox, registry, key):
    release(sandbox, registry.ref("lib:1"), key)
    sandbox.manifest([registry.ref("lib:1")], trust=rule(registry, key))
    sandbox.build()
    sandbox.stax("cache", "gc")
    before = snapshot(sandbox.store)
    with registry.recording() as requests:
        sandbox.build()
        sandbox.build("--offline")
    assert requests == [] and snapshot(sandbox.store) == before


def test_a_new_rule_or_a_changed_key_holds_for_what_is_in_the_store(sandbox, registry, key, other):
    release(sandbox, registry.ref("lib:1"), key)
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build()

    sandbox.manifest([registry.ref("lib:1")], trust=rule(registry, other, key))
    sandbox.stax("build", "--offline", code=6).says("without --offline")
    sandbox.build()
    sandbox.manifest([registry.ref("lib:1")], trust=rule(registry, other))
    for command in (["build"], ["build", "--offline"], ["env"], ["exec", "--", "true"], ["vendor", "layout"]):
        sandbox.stax(*command, code=6).says(other.name)
    shutil.copy(key.public, other.public)
    sandbox.build("--offline")


def test_a_damaged_signature_in_the_store_is_fetched_again(sandbox, registry, key):
    release(sandbox, registry.ref("lib:1"), key)
    sandbox.manifest([registry.ref("lib:1")], trust=rule(registry, key))
    sandbox.build()
    (note,) = sandbox.store.rglob("*-signatures")
    note.write_text(note.read_text()[:99])

    sandbox.stax("build", "--offline", code=6)
    sandbox.build()
    sandbox.build("--offline")


def test_indirect_and_optional_packages_are_held_to_it(sandbox, registry, key):
    sandbox.publish(registry.ref("base:1"))
    release(sandbox, registry.ref("lib:1"), key, packages=[{"ref": registry.ref("base:1"), "optional": True}])
    sandbox.manifest([registry.ref("lib:1")], trust=rule(registry, key))
    refused(sandbox).says(f"{registry.ref('lib:1')} -> {registry.ref('base:1')}")


def test_the_longest_prefix_decides_by_whole_segments(sandbox, registry, key, other):
    release(sandbox, registry.ref("team/lib:1"), other)
    release(sandbox, registry.ref("teammate:1"), key)
    trust = {registry.server.host: {"keys": key.name}, f"https://{registry.ref('team')}/": {"keys": other.name}}
    sandbox.manifest([registry.ref("team/lib:1"), registry.ref("teammate:1")], trust=trust)
    sandbox.build()

    release(sandbox, registry.ref("team/new:1"), key)
    sandbox.manifest([registry.ref("team/new:1")], trust=trust)
    sandbox.stax("build", code=6).says(other.name)


def test_the_rules_of_the_machine_and_of_the_project_both_hold(sandbox, registry, key, other):
    release(sandbox, registry.ref("lib:1"), key)
    sandbox.manifest([registry.ref("lib:1")], trust={registry.ref("lib"): {"keys": [key.name]}})
    shutil.copy(other.public, sandbox.configure(trust={registry.prefix: {"keys": ["company.pub"]}}) / "company.pub")
    refused(sandbox).says("config.yaml", "company.pub")

    sandbox.stax("sign", registry.ref("lib:1"), "--key", other.private)
    sandbox.build()


def test_an_index_is_signed_whole(sandbox, registry, key):
    reference = registry.ref("lib:1")
    sandbox.manifest([reference], trust=rule(registry, key))
    sandbox.publish(reference, flags=["--platform", "linux/amd64", "--sign", key.private])
    sandbox.publish(reference, flags=["--platform", "linux/arm64"])
    refused(sandbox, "--platform", "linux/amd64")

    sandbox.stax("sign", reference, "--key", key.private)
    sandbox.build("--platform", "linux/arm64")


@pytest.mark.parametrize("name, fits", [
    ("lib:9.9.9", False), ("lib:1.2.4", False), ("lib:1.3", False), ("lib:2", False), ("lib:1.2.3-rc1", False),
    ("ssl:1.2.3", False), ("lib:1.2", True), ("lib:v1", True), ("lib:v1.2.3", True), ("lib:latest", True)])
def test_a_signed_release_under_another_tag_or_name(sandbox, registry, key, name, fits):
    old = oci.package(layer({"file": ""}), name="lib", version="1.2.3")
    registry.put(name, old)
    registry.put(f"{name.partition(':')[0]}:{fallback_tag(old.digest)}", referrers([key.bundle(old.digest)]))
    sandbox.manifest([registry.ref(name)], trust=rule(registry, key))

    result = sandbox.stax("build", code=0 if fits else 6)

    assert fits or result.says(f"{registry.ref(name)} holds lib 1.2.3", key.name, "rule for")


def test_a_range_does_not_take_an_old_release_under_a_new_tag(sandbox, registry, key):
    folder = sandbox.manifest(under=sandbox.root / "lib", name="lib", version="1.0.0")
    sandbox.push(registry.ref("lib"), folder, "--sign", key.private)
    sandbox.stax("push", registry.ref("lib:1.9.0"), folder, "--sign", key.private).says("will refuse it")
    sandbox.manifest([registry.ref("lib:^1")], trust=rule(registry, key))
    refused(sandbox).says("holds lib 1.0.0")


PLAIN = image(layer({"file": "plain"}))
FAULTS = {
    "is for another digest": lambda key: key.bundle(oci.sha256(b"")),
    "has another predicate": lambda key: key.bundle(PLAIN.digest, "https://slsa.dev/provenance/v1"),
    "is malformed": lambda _: Blob(BUNDLE, b"[" * 60_000),
    "is larger than the limit": lambda _: Blob(BUNDLE, bytes(5_000_000)),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_signature_is_refused_and_hides_no_good_one(sandbox, registry, key, fault):
    registry.put("lib:1", PLAIN)
    bad = FAULTS[fault](key)
    registry.put(f"lib:{fallback_tag(PLAIN.digest)}", referrers([bad]))
    sandbox.manifest([registry.ref("lib:1")], trust=rule(registry, key))
    with registry.recording() as requests:
        refused(sandbox).says(fault, key.name)
    assert any(bad.digest in request for request in requests) == (len(bad.content) < 65536)

    sandbox.stax("sign", registry.ref("lib:1"), "--key", key.private)
    sandbox.build()


def serve_referrers(server, bundles, **fields):
    index = referrers(bundles)
    server.serve("lib:unlisted", index)
    return Reply(200, index.content, fields)


def test_the_referrers_api_in_pages_among_junk(sandbox, server, key):
    sandbox.manifest([server.serve("lib:1", PLAIN)], trust={server.host: {"keys": [key.name]}})
    path = f"/v2/lib/referrers/{PLAIN.digest}"
    junk = [Blob(BUNDLE, b"%d" % number) for number in range(40)]
    first = serve_referrers(server, junk, Link=f'<{path}?page=2>; rel="next"')
    last = json.loads(serve_referrers(server, [key.bundle(PLAIN.digest)]).body)
    last["manifests"].insert(0, {"digest": 1})
    server.on(path, lambda request: Reply(200, json.dumps(last).encode()) if request.query else first)
    server.on(f"/v2/lib/manifests/{fallback_tag(PLAIN.digest)}", Reply(200, b"{}"))
    server.on(f"/v2/lib/blobs/{junk[0].digest}", Reply(200, b"1", endless=True))
    assert sandbox.build()["lib"]["digest"] == PLAIN.digest


def test_a_registry_that_lists_referrers_gets_no_fallback_tag(sandbox, server, registry, key):
    front = Forwarder(server, registry)

    def list_referrers(_):
        pushed = [Blob(oci.MANIFEST, request.body) for request in server.requests
                  if request.method == "PUT" and b'"subject"' in request.body and "/manifests/" in request.path]
        return Reply(200, json.dumps({"manifests": [manifest.descriptor() for manifest in pushed]}).encode())

    server.on(".*/referrers/.*", list_referrers)
    release(sandbox, front.ref("lib:1"), key)
    sandbox.manifest([front.ref("lib:1")], trust=rule(front, key))
    sandbox.build()
    assert not any(request.startswith("PUT") and "sha256-" in request for request in registry.requests())


def test_an_outage_is_not_called_a_missing_signature(sandbox, server, key):
    sandbox.configure(network={"retries": 0})
    sandbox.manifest([server.serve("lib:1", PLAIN)], trust={server.host: {"keys": [key.name]}})
    server.on(".*/manifests/sha256-.*", Reply(503))
    sandbox.stax("build", code=3).says("503", "signatures")


def test_a_locked_chain_has_its_signatures_looked_up_in_one_wave(sandbox, server, registry, key):
    front, depth = Forwarder(server, registry), 6
    for i in reversed(range(depth)):
        digest = sandbox.publish(front.ref(f"p{i}:1"), packages=[front.ref(f"p{i + 1}:1")] if i + 1 < depth else ())
        registry.put(f"p{i}:{fallback_tag(digest)}", referrers([key.bundle(digest)]))
    sandbox.manifest([front.ref("p0:1")], trust=rule(front, key))
    sandbox.build()
    shutil.rmtree(sandbox.store)
    wave = threading.Barrier(3 * depth, timeout=60)

    def hold(_):
        wave.wait()

    server.on(".*/(referrers/|manifests/sha256-).*", hold)
    assert len(sandbox.build("--frozen")) == depth and not wave.broken


def test_a_mirror_is_held_to_the_rule_of_the_origin(sandbox, registry, key, other):
    mirror = Namespace(registry.server, registry.name + "mirror")
    mirror.put("acme/lib:1", PLAIN)
    mirror.put(f"acme/lib:{fallback_tag(PLAIN.digest)}", referrers([other.bundle(PLAIN.digest)]))
    with closed_port() as origin:
        sandbox.configure({origin: {"mirrors": [mirror.prefix]}})
        sandbox.manifest([f"{origin}/acme/lib:1"], trust={f"{origin}/acme": {"keys": [key.name]}})
        refused(sandbox).says("another key")
        sandbox.manifest([f"{origin}/acme/lib:1"], trust={f"{origin}/acme": {"keys": [other.name]}})
        sandbox.build()


def test_a_stale_mirror_hides_no_signature(sandbox, registry, key, other):
    mirror = Namespace(registry.server, f"mirror/{registry.name}")
    for place, signer in ((registry, key), (mirror, other)):
        place.put("lib:1", PLAIN)
        place.put(f"lib:{fallback_tag(PLAIN.digest)}", referrers([signer.bundle(PLAIN.digest)]))
    sandbox.configure({registry.server.host: {"mirrors": [f"{registry.server.host}/mirror"]}})
    sandbox.manifest([registry.ref("lib:1")], trust=rule(registry, key))
    assert sandbox.build()["lib"]["digest"] == PLAIN.digest


def test_layouts(sandbox, registry, key):
    reference, empty = registry.ref("lib:1"), {"STAX_CACHE_DIR": sandbox.root / "empty"}
    sandbox.publish(reference)
    sandbox.manifest([reference])
    sandbox.stax("vendor", "unsigned")
    sandbox.stax("sign", reference, "--key", key.private)
    sandbox.stax("vendor", "signed")
    before = snapshot(sandbox.project / "signed")
    sandbox.stax("vendor", "signed")
    assert snapshot(sandbox.project / "signed") == before

    sandbox.manifest([reference], trust=rule(registry, key))
    with registry.recording() as requests:
        refused(sandbox, "--layout", "unsigned").says("no signature")
        sandbox.build("--layout", "signed", "--offline", env=empty)
        sandbox.stax("vendor", "from-the-store", "--offline", env=empty)
        sandbox.build("--layout", "from-the-store")
        sandbox.stax("sign", reference, "--key", key.private, "--layout", "unsigned")
        sandbox.build("--layout", "unsigned", env={"STAX_CACHE_DIR": sandbox.root / "another"})
    assert requests == []


def test_inspect_names_known_keys_and_vouches_for_no_other(sandbox, registry, key, other):
    release(sandbox, registry.ref("lib:1"), other)
    sandbox.manifest(trust=rule(registry, key))
    assert "an unknown key" in sandbox.stax("inspect", registry.ref("lib:1")).says("not signed by a trusted key").stdout

    hint = sandbox.stax("sign", registry.ref("lib:1"), "--key", key.private, "--json").json()["hint"]
    signers = sandbox.stax("inspect", registry.ref("lib:1"), "--json").json()["signers"]
    assert [signer["key"] for signer in signers] == [None, key.name] and signers[1]["hint"] == hint
    sandbox.manifest([registry.ref("lib:1")], trust=rule(registry, key))
    assert ["signed", "by", key.name] in map(str.split, sandbox.stax("inspect", "lib").stdout.splitlines())


@pytest.mark.parametrize("trust, fact", [
    ({"acme": {"keys": ["keys/acme.pub"]}}, "write a host"),
    ({"127.0.0.1:1/acme/*": {"keys": ["keys/acme.pub"]}}, "no '*'"),
    ({"127.0.0.1:1/Acme": {"keys": ["keys/acme.pub"]}}, "lower case"),
    ({"127.0.0.1:1/acme/lib:1": {"keys": ["keys/acme.pub"]}}, "no tag"),
    ({"127.0.0.1:1": {"keys": []}}, "no key"),
    ({"127.0.0.1:1": {"key": "keys/acme.pub"}}, "keys"),
    ({"127.0.0.1:1": {"keys": ["missing.pub"]}}, "missing.pub"),
    ({"127.0.0.1:1": {"keys": ["stax.yaml"]}}, "no public key"),
    ({"127.0.0.1:1": {"keys": ["../acme.pem"]}}, "private key")])
def test_a_rule_that_could_not_hold_is_an_error(sandbox, registry, key, trust, fact):
    registry.put("lib:1", PLAIN)
    sandbox.manifest([registry.ref("lib:1")], trust=trust)
    assert key.secret not in sandbox.stax("build", code=1).says("stax.yaml:", fact).stderr


def test_a_bad_signing_key_is_refused_before_a_push_and_never_shown(sandbox, registry, key):
    sandbox.run("openssl", "pkey", "-in", key.private, "-aes256", "-passout", "pass:word", "-out", "locked.pem")
    cases = {"locked.pem": "encrypted", key.public: "no private key", key.secret: "no file",
             Key(sandbox, "weak", "rsa1024").private: "2048"}
    for setting, fact in cases.items():
        result = sandbox.stax("push", registry.ref("lib:1"), ".", "--sign", setting, "--verbose", code=1)
        assert key.secret not in result.says("--sign", fact).stderr
    assert registry.requests() == []


def test_the_key_that_signs_is_not_published(sandbox, registry, key):
    shutil.copy(key.private, sandbox.project / "key.pem")
    sandbox.stax("push", registry.ref("lib:1"), ".", "--sign", "key.pem", code=1).says("would be published")
    assert registry.requests() == []
    sandbox.write({".staxignore": "key.pem"})
    sandbox.stax("push", registry.ref("lib:1"), ".", "--sign", "key.pem")


def test_a_key_in_the_wrong_place_of_a_command_line_is_not_shown(sandbox, registry, key):
    result = sandbox.stax("sign", registry.ref("lib:1"), key.private.read_text(), "--key", key.private, code=1)
    assert key.secret not in result.stdout + result.stderr


def test_adding_an_unsigned_package_changes_nothing(sandbox, registry, key):
    sandbox.publish(registry.ref("lib:1.0.0"))
    sandbox.manifest(trust=rule(registry, key))
    before = snapshot(sandbox.project)
    sandbox.stax("add", registry.ref("lib"), code=6)
    assert snapshot(sandbox.project) == before


def test_the_rule_of_a_member_is_not_dropped_in_silence(sandbox, registry, key):
    sandbox.manifest(workspace=["member"])
    sandbox.manifest(under="member", trust=rule(registry, key))
    sandbox.stax("build").says("`trust` does not count")


def test_a_catalogue_is_verified_like_a_package(sandbox, registry, key, other):
    sandbox.publish(registry.ref("lib:1"), flags=["--sign", key.private])
    rows = {"thing.yaml": f"ref: {registry.ref('lib:1')}\n"}
    sandbox.publish(registry.ref("rows:1.0.0"), rows)
    sandbox.manifest(catalogs=[registry.ref("rows:^1")])
    sandbox.stax("search", "thing")

    sandbox.manifest(catalogs=[registry.ref("rows:^1")], trust=rule(registry, key))
    before = snapshot(sandbox.project)
    for command in (["search", "thing"], ["add", "catalog:thing"], ["inspect", "catalog:thing"]):
        sandbox.stax(*command, code=6).says(registry.ref("rows:1.0.0"), "no signature", "for the catalogue at")
    assert snapshot(sandbox.project) == before
    sandbox.stax("sign", registry.ref("rows:1.0.0"), "--key", other.private)
    sandbox.stax("search", "thing", code=6).says("another key")
    sandbox.stax("sign", registry.ref("rows:1.0.0"), "--key", key.private)
    sandbox.stax("add", "catalog:thing")
    assert list(sandbox.lock()) == [registry.ref("lib:1")]

    sandbox.run("skopeo", "copy", "--src-tls-verify=false", "--dest-tls-verify=false", "--preserve-digests",
                f"docker://{registry.ref('rows:1.0.0')}", f"docker://{registry.ref('rows:1.1.0')}")
    sandbox.stax("search", "thing", code=6).says("what was signed is another release")
