"""`trust` in CMake, in Bazel and for the build cache."""

import shutil

import pytest

from harness import snapshot
from harness.bazel import has_bzlmod
from harness.bazel import printing as bazel_printing
from harness.cmake import function_files, number_header, own_project, printing
from harness.compiling import compiled_in
from harness.signing import Key

PUSH = "-DSTAX_BUILD_CACHE_PUSH=ON"


@pytest.fixture
def key(sandbox):
    return Key(sandbox, "acme")


@pytest.fixture
def other(sandbox):
    return Key(sandbox, "other")


@pytest.fixture
def signed(sandbox, registry, key):
    sandbox.publish(registry.ref("lib:1"), number_header("lib", 1), flags=["--sign", key.private])
    sandbox.manifest([registry.ref("lib:1")], trust={registry.prefix: {"keys": [key.name]}})


def test_cmake_notices_a_changed_key_and_a_new_rule(cmake, sandbox, registry, signed, key, other):
    cmake.project(cmake.program(printing("lib.h", "LIB"), "lib::lib"))
    assert cmake.output() == "1"
    trusted = key.public.read_text()

    shutil.copy(other.public, key.public)
    sandbox.run("cmake", "--build", cmake.folder, code=1).says("not signed")
    key.public.write_text(trusted)
    cmake.configure()

    sandbox.configure(trust={registry.prefix: {"keys": [str(other.public)]}})
    cmake.refusal().says("config.yaml", "other.pub")


def test_bazel_notices_a_changed_key_and_a_new_rule(bazel, sandbox, registry, signed, key, other):
    sandbox.stax("build", "--out", sandbox.root / "unused")
    bazel.program(bazel_printing("lib.h", "LIB"), "@stax//lib")
    assert bazel.output() == "1"
    trusted = key.public.read_text()

    shutil.copy(other.public, key.public)
    bazel.refusal("@stax//lib").says("not signed", key.name)
    key.public.write_text(trusted)
    assert bazel.output() == "1"

    if has_bzlmod():  # An older Bazel watches nothing outside the workspace.
        config = sandbox.configure(trust={registry.prefix: {"keys": [str(other.public)]}}) / "config.yaml"
        try:
            bazel.refusal("@stax//lib").says("config.yaml")
        finally:
            config.unlink()


@pytest.fixture
def declare(cached, registry):
    packages = [cached.library("base", 1),
                cached.library("top", "base() + 1", "target_link_libraries(top PRIVATE base::base)", headers="base.h")]
    cached.call("top")

    def with_keys(*keys, count=2):
        trust = {registry.ref("builds"): {"keys": [key.name for key in keys]}} if keys else {}
        cached.declare(packages[:count], buildCache=registry.ref("builds"), trust=trust)

    return with_keys


def test_signed_entries_are_shared_and_the_key_stays_secret(cached, sandbox, registry, declare, key):
    declare(key)
    result = cached.configure(PUSH, env={"STAX_SIGNING_KEY": key.private.read_text(), "STAX_VERBOSE": 1})
    written = [content for folder in (sandbox.project, sandbox.store) for content in snapshot(folder).values()]
    assert key.secret not in result.stdout + result.stderr
    assert not any(key.secret.encode() in content for content in written if isinstance(content, bytes))

    cached.use_new_store()
    assert cached.run() == ([], "2")
    sandbox.stax("cache", "gc")
    with registry.recording() as requests:
        assert cached.run("-DSTAX_OFFLINE=ON") == ([], "2")
    assert requests == []


def test_an_unsigned_entry_is_a_miss_that_warns_until_a_key_replaces_it(cached, declare, key):
    declare(key)
    cached.configure(PUSH).says("STAX_SIGNING_KEY is not set")

    cached.use_new_store()
    assert compiled_in(cached.configure().says("not using the entry for top", key.name)) == ["base", "top"]
    cached.configure(PUSH, env={"STAX_SIGNING_KEY": key.private}).says("pushed top")

    cached.use_new_store()
    assert cached.run() == ([], "2")


def test_a_removed_key_drops_what_was_fetched_and_what_was_compiled_against_it(cached, declare, key, other):
    declare(key, count=1)
    cached.call("base")
    cached.configure(PUSH, env={"STAX_SIGNING_KEY": key.private})
    cached.use_new_store()
    declare(key, other)
    cached.call("top")
    assert cached.run() == (["top"], "2")

    declare(other)
    assert compiled_in(cached.configure().says("dropping the entry for base")) == ["base", "top"]
    assert cached.run() == ([], "2")


def test_a_key_does_not_sign_what_was_fetched_unverified(cached, declare, key):
    declare()
    cached.configure(PUSH)
    cached.use_new_store()
    cached.configure()
    assert "pushed" not in cached.configure(PUSH, env={"STAX_SIGNING_KEY": key.private}).stderr

    declare(key)
    assert cached.run() == (["base", "top"], "2")


def test_bazel_drops_an_entry_when_a_rule_comes(bazel, sandbox, registry, key):
    sandbox.publish(registry.ref("lib:1"), {**function_files("lib", 1), **own_project("lib")})
    bazel.declare([registry.ref("lib:1")], buildCache=registry.ref("builds"))
    bazel.program(bazel_printing("lib.h", "lib()"), "@stax//lib")
    assert bazel.output() == "1"
    (entry,) = sandbox.store.glob("v1/packages/*-compiled")
    origin = entry / "stax-origin.txt"
    origin.write_text(registry.ref(f"builds@{sandbox.publish(registry.ref('builds:unsigned'))}"))

    sandbox.manifest([registry.ref("lib:1")], buildCache=registry.ref("builds"),
                     trust={registry.ref("builds"): {"keys": [key.name]}})

    assert bazel.output() == "1" and entry.exists() and not origin.exists()
