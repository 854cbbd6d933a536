"""--global has a manifest, a lock and a bin folder of its own."""

import pytest

from harness.sandbox import Executable, snapshot


@pytest.fixture
def data(sandbox):
    return sandbox.home / ".local" / "share" / "stax"


def publish_tool(sandbox, reference, tool="greet", **keys):
    script = Executable(f'#!/bin/sh\necho "{reference.rpartition(":")[2]} $GREETING $1"\n')
    sandbox.publish(reference, {"run": script}, tools={tool: "run"}, env={"GREETING": "it's $here"}, **keys)


def test_a_tool_is_added_updated_and_removed_apart_from_the_project(sandbox, registry, data):
    publish_tool(sandbox, registry.ref("inner:1.0.0"), tool="inner")
    publish_tool(sandbox, registry.ref("hello:1.0.0"), packages=[registry.ref("inner:1.0.0")])
    sandbox.write({"stax.yaml": "not: [a manifest"})
    before = snapshot(sandbox.project)

    sandbox.stax("add", "--global", registry.ref("hello"), env={"STAX_INSTALL_DIR": "out"}).says("PATH")
    assert list(snapshot(data / "bin")) == ["greet"]
    assert sandbox.run(data / "bin/greet", "a b").stdout == "1.0.0 it's $here a b\n"

    publish_tool(sandbox, registry.ref("hello:1.1.0"))
    sandbox.stax("update", "--global", "--bump")
    assert list(sandbox.lock(data / "global")) == [registry.ref("hello:1.1.0")]
    (data / "bin/greet").unlink()
    assert list(sandbox.build("--global", "--frozen")) == ["hello"]
    assert sandbox.run(data / "bin/greet").stdout.startswith("1.1.0")

    sandbox.write({"mine": "kept"}, data / "bin")
    sandbox.stax("remove", "--global", "hello")
    assert snapshot(data / "bin") == {"mine": b"kept"}
    assert snapshot(sandbox.project) == before


def test_a_tool_replaces_neither_another_nor_a_file_of_the_user(sandbox, registry, data):
    for name, tool in [("one", "greet"), ("two", "greet"), ("three", "mine")]:
        publish_tool(sandbox, registry.ref(f"{name}:1.0.0"), tool)
    sandbox.stax("install", "--global", registry.ref("one"))
    sandbox.write({"mine": "kept"}, data / "bin")
    before = snapshot(data)
    sandbox.stax("add", "--global", registry.ref("two"), code=4).says("one", "two", "greet")
    sandbox.stax("add", "--global", registry.ref("three"), code=2).says("bin/mine")
    assert snapshot(data) == before


def test_with_nothing_installed(sandbox):
    sandbox.stax("build", "--global", code=1).says("stax add --global")
