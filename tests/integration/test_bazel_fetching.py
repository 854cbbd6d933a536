"""What Bazel downloads, and when."""

import shutil

import pytest

from harness import Executable, Sandbox, image, layer, symlink
from harness.bazel import Bazel, printing, publish_number, rule


def test_a_package_is_fetched_when_needed_and_again_only_when_it_changes(bazel, sandbox, registry):
    base, unused = (publish_number(sandbox, registry, name, 1) for name in ("base", "unused"))
    top = registry.ref("top:1")
    registry.put("linked:1", image(layer({"include/real.h": "", "include/linked.h": symlink("real.h")})))
    sandbox.publish(top, {"include/top.h": "#include <base.h>\n#define TOP (10 * BASE)\n"},
                    [base, registry.ref("linked:1")])
    bazel.declare([top, unused])
    bazel.program(printing("top.h linked.h", "TOP"), "@stax//top")

    assert bazel.output() == "10"
    assert bazel.repository("unused") is None
    assert bazel.stored() == {"base.h", "top.h", "real.h", "linked.h"}
    assert not any(path.is_symlink() for name in ("top", "linked") for path in bazel.repository(name).rglob("*"))

    fetched = (bazel.repository("top") / "BUILD.bazel").stat().st_mtime_ns
    newer = sandbox.publish(registry.ref("base:2"), {"include/base.h": "#define BASE 2\n"})
    bazel.declare([unused, f"{registry.ref('base')}@{newer}", top])
    assert bazel.output() == "20"
    assert (bazel.repository("top") / "BUILD.bazel").stat().st_mtime_ns == fetched


def test_a_full_store_needs_no_request_and_a_second_build_no_helper(bazel, sandbox, registry):
    sandbox.manifest([publish_number(sandbox, registry, "stored", 7), "./near"])
    sandbox.write({"near/include/near.h": "#include <stored.h>\n"})
    sandbox.stax("build")
    bazel.program(printing("near.h", "STORED"), "@stax//near", "@stax//stored")
    calls = sandbox.root / "calls"
    env = {"STAX": bazel.logging_helper(calls)}

    with registry.recording() as requests:
        assert bazel.output(env=env) == "7"
    assert requests == []
    assert "bazel-package" in calls.read_text()
    calls.unlink()
    assert bazel.output(env=env) == "7"
    assert not calls.exists()


def test_a_layout_stands_in_for_the_registry(bazel, sandbox):
    sandbox.publish("example.invalid/laid:1", {"include/laid.h": "#define LAID 5\n"},
                    flags=["--layout", sandbox.project / "layout"])
    bazel.declare(["example.invalid/laid:1"], layout="layout")
    bazel.program(printing("laid.h", "LAID"), "@stax//laid")

    assert bazel.output() == "5"


def test_a_project_without_packages(bazel):
    bazel.declare([])

    assert "@stax//:refresh_lock" in bazel("query", "@stax//...").stdout


@pytest.mark.bzlmod
def test_what_was_vendored_builds_on_another_machine(bazel, sandbox, registry, tmp_path):
    digest = registry.put("moved:1", image(layer({
        "include/real.h": "#define MOVED 4\n", "include/moved.h": symlink("real.h"),
        "make": Executable("#!/bin/sh\necho '#define MADE 5'\n")})))
    sandbox.write({"beside/include/beside.h": "#define BESIDE 6\n"})
    bazel.declare([{"ref": registry.ref("moved:1"), "tools": {"make": "make"}}, "./beside"])
    bazel.program('#include "app/made.h"\n' + printing("moved.h beside.h", "MOVED", "MADE", "BESIDE"),
                  "@stax//moved", "@stax//beside", srcs=["main.c", "made.h"],
                  beside=rule("genrule", "make", outs=["made.h"], tools=["@stax//moved:make"],
                              cmd="$(location @stax//moved:make) >$@"))
    bazel("vendor", "--vendor_dir=vendored", "//app")

    other = Sandbox(tmp_path)
    shutil.copytree(sandbox.project, other.project, symlinks=True, dirs_exist_ok=True,
                    ignore=shutil.ignore_patterns("bazel-*"))
    links = [path for path in (other.project / "vendored").rglob("*") if path.is_symlink()]
    assert not [link for link in links if link.resolve().is_relative_to(sandbox.root)]
    bazel.start_over()
    registry.delete("moved", digest)
    with Bazel(other) as elsewhere, registry.recording() as requests:
        assert elsewhere.output("--vendor_dir=vendored") == "4 5 6"
    assert requests == []
