"""Indexes, the entry keys `platforms` and `tool`, and `--platform`."""

import json
import os

import pytest

from harness import Blob, image, layer, oci, snapshot

HOST = "linux/" + {"x86_64": "amd64", "aarch64": "arm64"}.get(os.uname().machine, os.uname().machine)
OTHER = "linux/riscv64"
MAC = "darwin/arm64"


def build_for(platform):
    return image(layer({"platform": platform}))


def builds(*platforms):
    return oci.index({platform: build_for(platform) for platform in platforms})


def index_of(entries, children, media_type=oci.INDEX):
    return oci.json_blob(media_type, {"schemaVersion": 2, "mediaType": media_type, "manifests": entries}, children)


def chosen(sandbox, name):
    return (sandbox.installed(name) / "platform").read_text()


def test_the_host_is_the_default_and_nothing_else_is_downloaded(sandbox, registry):
    registry.put("lib:1", builds(OTHER, HOST, MAC))
    sandbox.manifest([registry.ref("lib:1")])
    with registry.recording() as requests:
        sandbox.build()
    assert chosen(sandbox, "lib") == HOST
    assert [platform for platform in (OTHER, HOST, MAC)
            if layer({"platform": platform}).digest in " ".join(requests)] == [HOST]


def test_each_spelling_finds_the_nearest_build_that_runs(sandbox, registry):
    registry.put("lib:1", builds("linux/amd64/v3", "linux/amd64", "linux/arm/v6", "linux/arm/v7", "linux/arm64/v8",
                                 MAC))
    sandbox.manifest([registry.ref("lib:1")])
    expected = {"linux/x86_64": "linux/amd64", "linux/amd64/v2": "linux/amd64", "linux/amd64/v4": "linux/amd64/v3",
                "linux/arm": "linux/arm/v7", "linux/arm/v6": "linux/arm/v6", "linux/aarch64": "linux/arm64/v8",
                "macos/arm64": MAC}
    for asked, offered in expected.items():
        sandbox.build("--platform", asked)
        assert chosen(sandbox, "lib") == offered, asked


@pytest.mark.parametrize("asked", ["linux/amd64", "linux/arm64", "linux/arm/v6", "windows/386"])
def test_a_miss_lists_what_is_on_offer_and_changes_nothing(sandbox, registry, asked):
    offered = ["linux/386", "linux/arm/v7", "linux/amd64/v3"]
    registry.put("lib:1", builds(*offered))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build("--platform", "linux/386")
    before = snapshot(sandbox.project)
    sandbox.stax("build", "--platform", asked, code=5).says(registry.ref("lib:1"), asked, *offered, "stax.yaml:2:3")
    assert snapshot(sandbox.project) == before


@pytest.mark.parametrize("text", ["", "linux/", "linux/arm/v7/more", "linux amd64", "linux"])
def test_a_flag_that_names_no_single_platform(sandbox, text):
    sandbox.manifest()
    sandbox.stax("build", "--platform", text, code=1).says("platform")
    assert list(snapshot(sandbox.project)) == ["stax.yaml"]


def test_attestations_are_skipped(sandbox, registry):
    real, statement = build_for(OTHER), image(Blob("application/vnd.in-toto+json", b"{}"))
    marked = statement.descriptor() | {"annotations": {"vnd.docker.reference.type": "attestation-manifest"}}
    entries = [marked, statement.descriptor() | {"platform": {"os": "unknown", "architecture": "unknown"}},
               real.descriptor() | {"platform": {"os": "linux", "architecture": "riscv64"}}]
    registry.put("lib:1", index_of(entries, [statement, real]))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build("--platform", OTHER)
    assert sandbox.lock()[registry.ref("lib:1")]["platforms"] == {OTHER: real.digest}
    assert "unknown" not in sandbox.stax("build", "--platform", MAC, code=5).says(OTHER).stderr


def test_nested_indexes(sandbox, registry):
    inner = [builds(OTHER), builds(MAC)]
    registry.put("lib:1", index_of([each.descriptor() for each in inner], inner))
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build("--platform", MAC)
    assert chosen(sandbox, "lib") == MAC


def test_a_docker_manifest_list(sandbox, registry):
    real = image(Blob("application/vnd.docker.image.rootfs.diff.tar.gzip", layer({"platform": MAC}).content),
                 config=Blob("application/vnd.docker.container.image.v1+json", b"{}"),
                 media_type="application/vnd.docker.distribution.manifest.v2+json")
    entry = real.descriptor() | {"platform": {"os": "darwin", "architecture": "arm64"}}
    listing = index_of([entry], [real], "application/vnd.docker.distribution.manifest.list.v2+json")
    digest = registry.put("lib:1", listing)
    sandbox.manifest([registry.ref("lib:1")])
    assert sandbox.build("--platform", MAC)["lib"]["digest"] == digest
    assert chosen(sandbox, "lib") == MAC


def test_an_entry_of_an_unknown_type_is_no_error(sandbox, server):
    real = build_for(HOST)
    entries = [Blob("application/x.signature", b"signed").descriptor(), *json.loads(builds(HOST).content)["manifests"]]
    sandbox.manifest([server.serve("lib:1", index_of(entries, [real]))])
    sandbox.build()
    assert chosen(sandbox, "lib") == HOST


def test_the_lock_is_the_same_for_every_platform_and_covers_them_all(sandbox, registry):
    needs = {HOST: "epoll", MAC: "kqueue"}
    for name in (*needs.values(), "cocoa"):
        sandbox.publish(registry.ref(f"{name}:1"))
    variants = {platform: oci.package(layer({"platform": platform}), dependencies=[registry.ref(f"{name}:1")])
                for platform, name in needs.items()}
    digest = registry.put("lib:1", oci.index(variants))
    locks = []
    for platform, names in {HOST: ["epoll", "lib"], MAC: ["kqueue", "lib", "cocoa"]}.items():
        folder = sandbox.manifest([registry.ref("lib:1"), {"ref": registry.ref("cocoa:1"), "platforms": ["darwin"]}],
                                  under=platform)
        assert list(sandbox.build("--platform", platform, cwd=folder)) == names
        locks.append(sandbox.read(folder / "stax.lock"))
    assert locks[0] == locks[1]
    entry = sandbox.lock(HOST)[registry.ref("lib:1")]
    assert (entry["digest"], entry["platforms"]) == (digest, {name: each.digest for name, each in variants.items()})
    assert entry["dependencies"] == [registry.ref("epoll:1"), registry.ref("kqueue:1")]
    assert list(sandbox.build("--frozen", "--platform", MAC, cwd=HOST)) == ["kqueue", "lib", "cocoa"]


def test_a_package_for_another_platform_is_unlinked(sandbox, registry):
    sandbox.publish(registry.ref("cocoa:1"))
    sandbox.manifest([{"ref": registry.ref("cocoa:1"), "platforms": ["darwin", "linux/arm/v7"]}])
    for platform, used in {MAC: True, OTHER: False, "linux/arm/v7": True, "linux/arm64": False}.items():
        sandbox.build("--platform", platform)
        assert sandbox.installed("cocoa").exists() == used, platform


def test_only_entries_whose_platforms_overlap_conflict(sandbox, registry):
    digests = {tag: sandbox.publish(registry.ref(f"lib:{tag}")) for tag in "12"}

    def declare(*platforms):
        sandbox.manifest([{"ref": registry.ref(f"lib:{tag}"), "platforms": [platform]}
                          for tag, platform in zip(digests, platforms)])

    declare("linux", "darwin")
    assert sandbox.build("--platform", OTHER)["lib"]["digest"] == digests["1"]
    assert sandbox.build("--platform", MAC)["lib"]["digest"] == digests["2"]
    declare("darwin", MAC)
    sandbox.stax("build", "--platform", OTHER, code=4).says(*digests.values())


def test_a_tool_and_its_dependencies_are_chosen_for_the_host(sandbox, registry):
    for name in ("runtime:1", "lib:1"):
        registry.put(name, builds(HOST, OTHER))
    registry.put("generator:1", oci.index({
        platform: oci.package(layer({"platform": platform}), dependencies=[registry.ref("runtime:1")])
        for platform in (HOST, OTHER)}))
    sandbox.manifest([{"ref": registry.ref("generator:1"), "tool": True}, registry.ref("lib:1")])
    names = sandbox.build("--platform", OTHER)
    assert {name: chosen(sandbox, name) for name in names} == {"runtime": HOST, "generator": HOST, "lib": OTHER}


@pytest.mark.parametrize("tools_tag", ["1", "2"])
def test_the_host_side_never_conflicts_with_the_target_side(sandbox, registry, tools_tag):
    for tag in "12":
        registry.put(f"zlib:{tag}", oci.index({each: build_for(f"{tag} {each}") for each in (HOST, OTHER)}))
    sandbox.publish(registry.ref("generator:1"), packages=[registry.ref(f"zlib:{tools_tag}")])
    sandbox.manifest([{"ref": registry.ref("generator:1"), "tool": True}, registry.ref("zlib:1")])
    [tools_zlib] = sandbox.build("--platform", OTHER)["generator"]["dependencies"]
    assert (chosen(sandbox, tools_zlib), chosen(sandbox, "zlib")) == (f"{tools_tag} {HOST}", f"1 {OTHER}")
