"""Packages with a build for each platform."""

import platform

import pytest

from harness import Executable, layer
from harness.bazel import has_bzlmod, printing, publish_number, rule
from harness.oci import index, package

pytestmark = pytest.mark.skipif((platform.system(), platform.machine()) != ("Linux", "x86_64"),
                                reason="needs Linux on x86-64")

BUILDS = ["linux/amd64", "linux/arm64", "darwin/arm64"]
PLATFORMS = "".join(rule("platform", name, constraint_values=[f"@platforms//os:{os}", f"@platforms//cpu:{cpu}"])
                    for name, os, cpu in [("arm", "linux", "aarch64"), ("mac", "osx", "aarch64"),
                                          ("mainframe", "linux", "s390x")])


def test_files_follow_the_target_and_tools_the_machine_that_runs_them(bazel, sandbox, registry):
    registry.put("data:1", index({build: package(layer({build.replace("/", "-") + ".data": build}))
                                  for build in BUILDS}))
    registry.put("maker:1", index({build: package(layer({
        "make": Executable(f"#!/bin/sh\nprintf '{build} made '\n"), build.replace("/", "-") + ".tool": "",
    }), tools={"maker": "make"}) for build in BUILDS}))
    bazel.declare([registry.ref("data:1"), {"ref": registry.ref("maker:1"), "tool": True}])
    sandbox.write({"BUILD": PLATFORMS + rule(
        "genrule", "make", srcs=["@stax//data:files"], tools=["@stax//maker"], outs=["made"],
        cmd="($(location @stax//maker); cat $(SRCS)) >$@")})

    bazel("build", "--platforms=//:arm", "//:make")
    assert sandbox.read("bazel-bin/made") == "linux/amd64 made linux/arm64"
    assert bazel.stored("*.data") == {"linux-arm64.data"}
    assert bazel.stored("*.tool") == {"linux-amd64.tool"}

    bazel("build", "--platforms=//:mac", "//:make")
    assert sandbox.read("bazel-bin/made") == "linux/amd64 made darwin/arm64"
    bazel.refusal("--platforms=//:mainframe", "//:make").says(registry.ref("data"), "linux/arm64", "stax.yaml:2:3")


def test_a_library_links_what_this_platform_uses_and_downloads_no_more(bazel, sandbox, registry):
    registry.put("chip:1", index({build: package(layer({"include/chip.h": f"#define CHIP {number}\n",
                                                        f"include/chip{number}.h": ""}))
                                  for number, build in enumerate(BUILDS, 1)}))
    sandbox.publish(registry.ref("portable:1"), {"include/portable.h": "#include <chip.h>\n#include <penguin.h>\n"}, [
        registry.ref("chip:1"),
        {"ref": publish_number(sandbox, registry, "penguin", 2), "platforms": ["linux"]},
        {"ref": publish_number(sandbox, registry, "apple", 3), "platforms": ["darwin"]}])
    bazel.declare([registry.ref("portable:1")])
    bazel.program(printing("portable.h", "CHIP", "PENGUIN"), "@stax//portable")

    assert bazel.output() == "1 2"
    assert bazel.stored() == {"portable.h", "chip.h", "chip1.h", "penguin.h"}
    bazel.refusal("@stax//apple").says("apple is not used on this platform")


def test_a_processor_matches_each_of_its_constraints(bazel, sandbox, registry):
    registry.put("data:1", index({build: package(layer({"data.txt": build}))
                                  for build in ["linux/amd64", "linux/arm", "linux/ppc64le"]}))
    bazel.declare([registry.ref("data:1")])
    processors = {"arm": "linux/arm", "armv7": "linux/arm", "ppc": "linux/ppc64le"}
    if has_bzlmod():  # Bazel 4 lacks this value
        processors["ppc64le"] = "linux/ppc64le"
    sandbox.write({"BUILD": rule("genrule", "copy", srcs=["@stax//data:files"], outs=["copied"], cmd="cat $(SRCS) >$@")
                   + "".join(rule("platform", cpu, constraint_values=["@platforms//os:linux", f"@platforms//cpu:{cpu}"])
                             for cpu in processors)})

    for cpu, build in processors.items():
        bazel("build", f"--platforms=//:{cpu}", "//:copy")
        assert sandbox.read("bazel-bin/copied") == build
