"""Signatures both ways with real cosign, on a real registry."""

import pytest

from harness import Namespace
from harness.signing import Cosign, Key, find_cosign

pytestmark = pytest.mark.uninstrumented


@pytest.fixture(params=[2, 3])
def major(request):
    return request.param


@pytest.fixture
def cosign(sandbox, major):
    return Cosign(sandbox, find_cosign(major) or pytest.skip(f"cosign {major} is not installed"), major)


# With an Ed25519 key, both versions make signatures that they refuse themselves.
@pytest.mark.parametrize("algorithm", ["p256", "p384", "rsa"])
def test_stax_verifies_what_cosign_has_signed(sandbox, registry, cosign, algorithm):
    key, other = Key(sandbox, "acme", algorithm), Key(sandbox, "other")
    reference = registry.ref("lib:1.0.0")
    cosign.sign(f"{reference}@{sandbox.publish(reference)}", key)

    sandbox.manifest([reference], trust={registry.prefix: {"keys": [other.name]}})
    sandbox.stax("build", code=6).says("another key")
    sandbox.manifest([reference], trust={registry.prefix: {"keys": [key.name]}})
    sandbox.stax("build")


@pytest.mark.parametrize("algorithm", ["p256", "p384", "ed25519", "rsa"])
def test_cosign_verifies_what_stax_has_signed(sandbox, registry, cosign, algorithm):
    key = Key(sandbox, "acme", algorithm)
    sandbox.publish(registry.ref("lib:1.0.0"), flags=["--sign", key.private])

    cosign.verify(registry.ref("lib:1.0.0"), key)
    cosign.verify(registry.ref("lib:1.0.0"), Key(sandbox, "other"), code=1)
    sandbox.manifest([registry.ref("lib:1.0.0")], trust={registry.prefix: {"keys": [key.name]}})
    sandbox.stax("build")


def test_each_keeps_the_signature_of_the_other(sandbox, registry, cosign):
    first, second, third = (Key(sandbox, name) for name in ("first", "second", "third"))
    reference = registry.ref("lib:1.0.0")
    digest = sandbox.publish(reference, flags=["--sign", first.private])
    cosign.sign(f"{reference}@{digest}", second)
    sandbox.stax("sign", reference, "--key", third.private)

    sandbox.manifest(trust={registry.prefix: {"keys": [first.name, second.name, third.name]}})
    assert {signer["key"] for signer in sandbox.stax("inspect", reference, "--json").json()["signers"]} == {
        first.name, second.name, third.name}


def test_a_vendored_signature_is_one_that_cosign_takes(sandbox, registry, cosign, major):
    key, reference = Key(sandbox, "acme"), registry.ref("lib:1.0.0")
    digest = sandbox.publish(reference)
    cosign.sign(f"{reference}@{digest}", key)
    sandbox.manifest([reference])
    sandbox.stax("vendor", "layout")

    sandbox.manifest([reference], trust={registry.prefix: {"keys": [key.name]}})
    sandbox.stax("build", "--layout", "layout", env={"STAX_CACHE_DIR": sandbox.root / "empty"})
    copy = Namespace(registry.server, registry.name + "copy")
    for tag in ("1.0.0", digest.replace(":", "-") + (".sig" if major == 2 else "")):
        sandbox.run("skopeo", "copy", "--all", "--dest-tls-verify=false",
                    f"oci:layout:{registry.ref(f'lib:{tag}')}", f"docker://{copy.ref(f'lib:{tag}')}")
    cosign.verify(copy.ref("lib:1.0.0"), key, legacy=major == 2)
