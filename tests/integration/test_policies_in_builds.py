"""Ranges and policies as a compiler sees them, through stax_add_packages() and through Bazel."""

import pytest

from harness.cmake import compiled, function_files, own_project, printing

DUPLICATE = {"versions": "duplicate"}


def publish_base(sandbox, registry, *tags):
    """`base()` returns the tag's digits. Each version has a symbol of its own, as two in one program must."""
    for tag in tags:
        number = tag.replace(".", "")
        files = function_files("base", number) | {"include/base.h": f"#define base base{number}\nint base(void);\n"}
        sandbox.publish(registry.ref(f"base:{tag}"), files, targets=compiled("base"))


def publish_user(sandbox, registry, name, *needs):
    """`<name>()` returns what its `base()` does."""
    reference = registry.ref(f"{name}:1")
    sandbox.publish(reference, function_files(name, "base()", "base.h"), needs, targets=compiled(name))
    return reference


@pytest.fixture
def quarrel(sandbox, registry):
    publish_base(sandbox, registry, "1.0.0", "1.1.0", "2.0.0")
    return [publish_user(sandbox, registry, name, registry.ref(needs))
            for name, needs in (("left", "base:^1"), ("right", "base:^2"))]


@pytest.fixture
def plugged(sandbox, registry):
    """Entries with a range, a peer that narrows it, and an absent optional package."""
    publish_base(sandbox, registry, "1.0.0", "1.1.0", "2.0.0")
    plugin = publish_user(sandbox, registry, "plugin", {"ref": registry.ref("base:^1"), "peer": True},
                          {"ref": registry.ref("absent:^1"), "optional": True})
    sandbox.write(function_files("base", 7), under="mine")
    sandbox.manifest(under="mine", name="base", targets=compiled("base"))
    return [plugin, registry.ref("base:>=1")]


def overrides_and_outputs(registry):
    base = registry.ref("base")
    return [({}, "110 110"), ({base: "~1.0"}, "100 100"), ({base: "./mine"}, "7 7"), ({}, "110 110")]


@pytest.mark.usefixtures("build_mode")
def test_cmake_links_each_dependent_to_its_own_duplicate(cmake, sandbox, quarrel):
    sandbox.manifest(quarrel)
    cmake.project(cmake.program(printing("left.h right.h", "left()", "right()"), "left::left right::right"),
                  cmake.program(printing("base.h", "base()"), "base--2.0.0::base", name="second"))
    cmake.refusal().says("no version of", "overrides")

    sandbox.manifest(quarrel, policy=DUPLICATE)
    cmake.configure()
    assert cmake.output() == "110 200"
    assert cmake.output("second") == "200"


def test_bazel_links_each_dependent_to_its_own_duplicate(bazel, quarrel):
    bazel.declare(quarrel, policy=DUPLICATE)
    bazel.program(printing("left.h right.h", "left()", "right()"), "@stax//left", "@stax//right")
    bazel.program(printing("base.h", "base()"), "@stax//base--2.0.0", name="second")
    assert bazel.output() == "110 200"
    assert bazel.output(name="second") == "200"


def test_two_versions_of_a_cmake_project_need_an_overlay(cmake, sandbox, registry):
    for number in (1, 2):
        sandbox.publish(registry.ref(f"base:{number}.0.0"), function_files("base", number) | own_project("base"))
    entries = [{"ref": registry.ref("base:^1"), "as": "old"}, {"ref": registry.ref("base:^2"), "as": "new"}]
    cmake.project(*(cmake.program(printing("base.h", "base()"), f"{name}::base", name=name) for name in ("old", "new")))
    sandbox.manifest(entries, policy=DUPLICATE)
    cmake.refusal().says(registry.ref("base:^1"), registry.ref("base:^2"), "`targets` overlay")

    sandbox.manifest([entry | {"targets": compiled("base")} for entry in entries], policy=DUPLICATE)
    cmake.configure()
    assert [cmake.output("old"), cmake.output("new")] == ["1", "2"]


@pytest.mark.usefixtures("build_mode")
def test_cmake_follows_ranges_overrides_optional_packages_and_peers(cmake, sandbox, registry, plugged):
    cmake.project(cmake.program(printing("plugin.h base.h", "plugin()", "base()"), "plugin::plugin"))
    for overrides, output in overrides_and_outputs(registry):
        sandbox.manifest(plugged, overrides=overrides)
        assert cmake.output() == output

    publish_base(sandbox, registry, "1.2.0")
    with registry.recording() as requests:
        cmake.configure().says("absent")
    assert requests == []
    cmake.configure("-DSTAX_REFRESH_LOCK=ON")
    assert cmake.output() == "120 120"


def test_bazel_follows_ranges_overrides_optional_packages_and_peers(bazel, sandbox, registry, plugged):
    bazel.program(printing("plugin.h base.h", "plugin()", "base()"), "@stax//plugin")
    for overrides, output in overrides_and_outputs(registry):
        bazel.declare(plugged, overrides=overrides)
        with registry.recording() as requests:
            assert bazel.output() == output
        assert not [request for request in requests if "/tags/" in request or "/absent/" in request]

    publish_base(sandbox, registry, "1.2.0")
    bazel("run", "@stax//:refresh_lock", "--", "--refresh-lock")
    assert bazel.output() == "120 120"
