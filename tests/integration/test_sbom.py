"""`stax sbom`."""

import base64
import time
from datetime import datetime
from urllib.parse import quote

import pytest

from harness import Reply, snapshot, tar
from harness.git import Repository
from harness.upkeep import find_cyclonedx_schemas, schema_faults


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


def patch_to(text):
    return b"--- a/reference.txt\n+++ b/reference.txt\n@@ -1 +1 @@\n-old\n+" + text + b"\n"


def diffs_in(component):
    return [patch["diff"]["text"] for patch in component["pedigree"]["patches"]]


@pytest.fixture
def of_every_kind(sandbox, registry, server):
    files = {"reference.txt": "old\n"}
    sandbox.publish(registry.ref("base:1.0"), files, license="MIT OR Zlib", description="A base",
                    source="git@example.invalid:acme/b ase.git")
    lib = Repository(sandbox, "lib")
    lib.add_submodule("inner", (inner := Repository(sandbox, "inner")).url, inner.release("v1.0.0", 1))
    lib.release("v1.0.0", 1)
    server.on("/zip-1.3.tar", Reply(body=tar(files)))
    sandbox.write({"fix.patch": patch_to(b"new"), "latin1.patch": patch_to(b"caf\xe9"), "util/util.h": ""})
    sandbox.manifest([
        {"ref": registry.ref("base:1.0"), "patches": ["fix.patch"], "cpe": "cpe:2.3:a:acme:base"},
        lib.entry(rev="v1.0.0", submodules=True, license="All rights reserved"),
        {"url": f"http://{server.host}/zip-1.3.tar", "patches": ["latin1.patch"]},
        {"provided": "ssl", "version": ">=3", "cpe": "cpe:2.3:a:acme:ssl"}, "./util"], name="app", version="1.0.0")


@pytest.mark.skipif(not find_cyclonedx_schemas(), reason="needs CycloneDX's schemas, which tests/run gets with npm")
@pytest.mark.parametrize("version", ["1.5", "1.6"])
def test_it_fits_the_official_schema(sandbox, of_every_kind, version):
    bom = sandbox.stax("sbom", "--spec-version", version, "--timestamp", "now").json()
    assert bom["specVersion"] == version and set(components(bom)) == {"base", "lib", "lib/inner", "zip", "ssl", "util"}
    assert schema_faults(bom, find_cyclonedx_schemas()) == []
    components(bom)["base"]["externalReferences"][0]["url"] = "not a URL"
    components(bom)["ssl"]["pedigree"] = {"patches": [{"type": "mine"}]}
    assert len(schema_faults(bom, find_cyclonedx_schemas())) == 2


def test_version_1_6_has_patches_cpes_and_provided_libraries(sandbox, of_every_kind):
    found = components(sandbox.stax("sbom", "--spec-version", "1.6").json())
    assert found["base"]["cpe"] == "cpe:2.3:a:acme:base:1.0:*:*:*:*:*:*:*"
    assert diffs_in(found["base"]) == [{"contentType": "text/x-diff", "content": patch_to(b"new").decode()}]
    assert found["base"]["pedigree"]["notes"] == "Patched with fix.patch" and "pedigree" not in found["lib"]
    [encoded] = diffs_in(found["zip"])
    assert encoded["encoding"] == "base64" and base64.b64decode(encoded["content"]) == patch_to(b"caf\xe9")
    assert found["ssl"] == {
        "type": "library", "bom-ref": "package:ssl", "name": "ssl", "cpe": "cpe:2.3:a:acme:ssl:*:*:*:*:*:*:*:*",
        "properties": [{"name": "stax:provided", "value": ">=3"}]}


def test_without_the_flag_neither_patches_nor_the_environment_show(sandbox, of_every_kind):
    printed = sandbox.stax("sbom", env={"SOURCE_DATE_EPOCH": "86400"}).stdout
    assert printed == sandbox.stax("sbom", "--spec-version", "1.5").stdout
    assert "pedigree" not in printed and "timestamp" not in printed


@pytest.mark.parametrize("keys, notes", [
    ({}, "Patched with mine.patch"), ({"indirect": True}, "Patched with mine.patch"),
    ({"platforms": ["windows"]}, "Patched with mine.patch, theirs.patch"),
    ({"group": "test"}, "Patched with theirs.patch")])
def test_the_pedigree_has_the_patches_that_some_build_applies(sandbox, registry, keys, notes):
    base = registry.ref("base:1.0")
    sandbox.publish(base, {"reference.txt": "old\n"})
    sandbox.write({"mine.patch": patch_to(b"mine"), "util/theirs.patch": patch_to(b"theirs")})
    sandbox.manifest([{"ref": base, "patches": ["theirs.patch"]}], "util")
    sandbox.manifest(["./util", {"ref": base, "patches": ["mine.patch"], **keys}])
    assert components(sandbox.stax("sbom", "--spec-version=1.6").json())["base"]["pedigree"]["notes"] == notes


@pytest.mark.parametrize("name, tag, version", [
    ("zlib", "v1.3.1", "1.3.1"), ("pcre2", "pcre2-10.42", "10.42"), ("ssh", "libssh2-1.11.0", "1.11.0"),
    ("freetype", "VER-2-13-0", "2.13.0"), ("expat", "R_2_5_0", "2.5.0"), ("hdf5", "hdf5-1_14_3", "1.14.3"),
    ("hdf5", "hdf5_1.14.6", "1.14.6"), ("lcms2", "lcms2.14", "2.14"), ("openssl", "OpenSSL_1_1_1w", "1.1.1w"),
    ("lib", "release1_2_3", "1.2.3"), ("json-c", "json-c-0.16-20220414", "0.16-20220414"), ("lib", "nightly", "*")])
def test_a_cpe_gets_the_version_and_not_the_tag(sandbox, name, tag, version):
    lib = Repository(sandbox, name)
    lib.commit({"file": ""}, tag)
    sandbox.manifest([lib.entry(rev=tag, cpe="cpe:2.3:a:acme:lib")])
    assert components(sandbox.stax("sbom").json())[name]["cpe"] == f"cpe:2.3:a:acme:lib:{version}:*:*:*:*:*:*:*"


@pytest.mark.parametrize("flags, epoch, written", [
    ([], None, None), ([], "86400", "1970-01-02T00:00:00Z"), (["--timestamp", "60"], "bad", "1970-01-01T00:01:00Z"),
    (["--timestamp", "2024-02-29T23:30:05Z"], None, "2024-02-29T23:30:05Z"),
    (["--timestamp", "2024-02-29T23:30:05-01:30"], "1", "2024-03-01T01:00:05Z")])
def test_the_timestamp(sandbox, flags, epoch, written):
    sandbox.manifest()
    bom = sandbox.stax("sbom", "--spec-version", "1.6", *flags, env={"SOURCE_DATE_EPOCH": epoch}).json()
    assert bom["metadata"].get("timestamp") == written


def test_now_is_the_time_of_the_run(sandbox):
    sandbox.manifest()
    start = int(time.time())
    written = sandbox.stax("sbom", "--timestamp", "now").json()["metadata"]["timestamp"]
    assert start <= datetime.fromisoformat(written).timestamp() <= time.time()


def test_a_bad_version_or_time_is_refused(sandbox):
    sandbox.manifest()
    sandbox.stax("sbom", "--spec-version", "1.7", code=1).says("'1.7'", "1.5 or 1.6")
    sandbox.stax("sbom", "--spec-version", "1.6", env={"SOURCE_DATE_EPOCH": "soon"}, code=1).says("SOURCE_DATE_EPOCH")
    for text in ("2023-02-29T00:00:00Z", "2024-01-01T24:00:00Z", "2024-01-01T00:00:00", "2024-01-01", "1:", "-1"):
        sandbox.stax("sbom", f"--timestamp={text}", code=1).says(f"'{text}' is not a time")
