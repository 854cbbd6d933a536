"""Keys that say something about a package, or about where it applies."""

import pytest

from harness.cmake import number_header, printing
from harness.git import Repository


@pytest.mark.parametrize(("platforms", "on_linux", "on_windows"), [
    (["!windows"], True, False), (["!linux"], False, True), (["!windows", "!darwin"], True, False),
    (["linux", "!linux/arm64"], True, False)])
def test_a_platform_may_be_excluded(sandbox, registry, platforms, on_linux, on_windows):
    sandbox.publish(registry.ref("lib:1"), number_header("lib", 1))
    sandbox.manifest([{"ref": registry.ref("lib:1"), "platforms": platforms}])
    assert ("lib" in sandbox.build("--platform", "linux/amd64")) == on_linux
    assert ("lib" in sandbox.build("--platform", "windows/amd64")) == on_windows


def test_also_in_bazel(sandbox, registry, bazel):
    sandbox.publish(registry.ref("low:1"), number_header("low", 4))
    sandbox.publish(registry.ref("other:1"), number_header("other", 5))
    sandbox.publish(registry.ref("lib:1"), number_header("lib", 1), [
        {"ref": registry.ref("low:1"), "platforms": ["!windows"]},
        {"ref": registry.ref("other:1"), "platforms": ["!linux"]}])
    bazel.declare([registry.ref("lib:1")])
    bazel.program(printing("low.h", "LOW", hidden="other.h"), "@stax//lib")
    assert bazel.output() == "4"


def test_beside_rev_the_version_is_a_label(sandbox, cmake):
    repository = Repository(sandbox, "lib")
    commit = repository.commit(number_header("lib", 1))
    repository.release("v1.2.0", 2)
    sandbox.manifest([repository.entry(rev=commit, version="1.2.0")])
    assert sandbox.build()["lib"]["version"] == "1.2.0"
    cmake.project("find_package(lib 1.2 REQUIRED)", cmake.program(printing("lib.h", "LIB"), "lib::lib"))
    assert cmake.output() == "1"


def test_the_licence_and_the_cpe_reach_the_bill_of_materials(sandbox, registry):
    sandbox.publish(registry.ref("lib:1.2.3"), number_header("lib", 1))
    sandbox.manifest([{"ref": registry.ref("lib:1.2.3"), "license": "Zlib", "cpe": "cpe:2.3:a:maker:lib"}])
    component = sandbox.stax("sbom").json()["components"][0]
    assert component["cpe"] == "cpe:2.3:a:maker:lib:1.2.3:*:*:*:*:*:*:*" and "Zlib" in str(component["licenses"])
    assert "Zlib" in sandbox.stax("licenses").stdout
