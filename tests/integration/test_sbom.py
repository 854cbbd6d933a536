"""`stax sbom`."""

from urllib.parse import quote

import pytest

from harness import snapshot
from harness.git import Repository


def components(bom):
    return {component["name"]: component for component in bom["components"]}


def test_lists_digests_purls_and_the_graph_of_all_platforms(sandbox, registry):
    digest = sandbox.publish(registry.ref("base:1.0"), source="https://me:secret@example.invalid/a b")
    sandbox.publish(registry.ref("top:2.0"), packages=[registry.ref("base:1.0")])
    sandbox.manifest([{"ref": registry.ref("top:2.0"), "platforms": ["windows"]}], name="app", version="3.0.0")
    bom = sandbox.stax("sbom").json()
    assert (bom["bomFormat"], bom["specVersion"]) == ("CycloneDX", "1.5")
    assert bom["metadata"]["component"] == {
        "type": "application", "bom-ref": "project", "name": "app", "version": "3.0.0"}
    assert components(bom)["base"] == {
        "type": "library", "bom-ref": "package:base", "name": "base", "version": "1.0",
        "hashes": [{"alg": "SHA-256", "content": digest.removeprefix("sha256:")}],
        "purl": f"pkg:oci/base@{quote(digest)}?repository_url={quote(registry.ref('base'), safe='')}&tag=1.0",
        "externalReferences": [{"type": "vcs", "url": "https://example.invalid/a%20b"}]}
    assert {item["ref"]: item["dependsOn"] for item in bom["dependencies"]} == {
        "project": ["package:top"], "package:top": ["package:base"], "package:base": []}


@pytest.mark.parametrize("licence, is_expression", [
    ("MIT", True), ("(MIT OR Apache-2.0 WITH LLVM-exception) AND Zlib", True),
    ("All rights reserved", False), ("MIT OR", False), ("(MIT", False)])
def test_a_licence_is_an_expression_or_a_name(sandbox, licence, is_expression):
    sandbox.manifest(under="util", license=licence)
    sandbox.manifest(["./util"])
    assert components(sandbox.stax("sbom").json())["util"]["licenses"] == [
        {"expression": licence} if is_expression else {"license": {"name": licence}}]


def test_a_git_package_has_its_commit(sandbox):
    lib = Repository(sandbox, "lib")
    commit = lib.release("v1.0.0", 1)
    sandbox.manifest([lib.entry(version="^1")])
    component = components(sandbox.stax("sbom").json())["lib"]
    assert component["hashes"] == [{"alg": "SHA-1", "content": commit}]
    assert component["purl"] == f"pkg:generic/lib@{commit}?vcs_url=" + quote(f"git+{lib.url}@{commit}", safe="")


def test_two_checkouts_give_the_same_bytes_and_stay_as_they_were(sandbox, registry):
    sandbox.publish(registry.ref("base:1.0"))
    for checkout in ("one", "two"):
        sandbox.manifest([registry.ref("base:1.0")], f"{checkout}/util")
        sandbox.manifest(["./util"], checkout)
    sandbox.build(cwd="two")
    before = snapshot(sandbox.project)
    assert sandbox.stax("sbom", cwd="one").stdout == sandbox.stax("sbom", cwd="two").stdout
    assert snapshot(sandbox.project) == before


def test_a_workspace_member_lists_only_what_it_needs(sandbox, registry):
    for member in ("one", "two"):
        sandbox.publish(registry.ref(f"for-{member}:1.0"))
        sandbox.manifest([registry.ref(f"for-{member}:1.0")], f"libs/{member}", name=member)
    sandbox.manifest(workspace=["libs/*"])
    assert set(components(sandbox.stax("sbom").json())) == {"one", "two", "for-one", "for-two"}
    assert sandbox.stax("sbom", cwd="libs/one").json()["dependencies"] == [
        {"ref": "project", "dependsOn": ["package:for-one"]}, {"ref": "package:for-one", "dependsOn": []}]
