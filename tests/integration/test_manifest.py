"""What stax.yaml may say, and how mistakes in it are reported."""

import re

import pytest

from harness import snapshot

pytestmark = pytest.mark.sanitized


def test_every_form_of_reference(sandbox, registry):
    digests = {name: sandbox.publish(registry.ref(f"{name}:1.0")) for name in ("tag", "digest", "both", "mapped")}
    sandbox.manifest(under="libs/util")
    sandbox.manifest(["./libs/util", registry.ref("tag:1.0"), registry.ref(f"digest@{digests['digest']}"),
                      registry.ref(f"both:1.0@{digests['both']}"), {"ref": registry.ref("mapped:1.0")}])

    packages = sandbox.build()

    assert list(packages) == ["util", "tag", "digest", "both", "mapped"]
    for name, digest in digests.items():
        assert packages[name]["digest"] == digest
        assert (sandbox.installed(name) / "reference.txt").read_text() == registry.ref(f"{name}:1.0")


def test_the_digest_beats_the_tag_beside_it(sandbox, registry):
    old = sandbox.publish(registry.ref("lib:1.0"), {"v": "old"})
    sandbox.publish(registry.ref("lib:1.0"), {"v": "new"}, flags=["--force"])
    sandbox.manifest([registry.ref(f"lib:1.0@{old}")])
    sandbox.stax("build")
    assert (sandbox.installed("lib") / "v").read_text() == "old"


def test_registry_completes_only_references_without_a_host(sandbox, registry):
    sandbox.publish(registry.ref("short:1"))
    sandbox.publish(registry.ref("other/full:1"))
    sandbox.manifest(["short:1", registry.ref("other/full:1")], registry=registry.prefix)
    sandbox.stax("build")
    assert set(sandbox.lock()) == {registry.ref("short:1"), registry.ref("other/full:1")}


def test_as_renames_a_package(sandbox, registry):
    sandbox.publish(registry.ref("lib:1"))
    sandbox.manifest([{"ref": registry.ref("lib:1"), "as": "mine"}])
    assert list(sandbox.build()) == ["mine"]
    assert (sandbox.installed("mine") / "reference.txt").exists()
    assert not sandbox.installed("lib").exists()


def test_a_direct_dependency_keeps_the_short_name(sandbox, registry):
    direct = sandbox.publish(registry.ref("acme/util:1"))
    sandbox.publish(registry.ref("other/util:1"))
    sandbox.publish(registry.ref("lib:1"), packages=[registry.ref("other/util:1")])
    sandbox.manifest([registry.ref("lib:1"), registry.ref("acme/util:1")])

    packages = sandbox.build()

    assert list(packages) == ["other--util", "lib", "util"]
    assert packages["util"]["digest"] == direct
    assert packages["lib"]["dependencies"] == ["other--util"]


def test_a_name_given_twice_is_refused(sandbox):
    sandbox.manifest(under="a")
    sandbox.manifest(under="b")
    sandbox.manifest([{"path": "./a", "as": "same"}, {"path": "./b", "as": "same"}])
    sandbox.stax("build", code=1).says("same", "./a", "./b")


@pytest.mark.parametrize("selector", [":latest", ""])
def test_a_floating_reference_warns(sandbox, registry, selector):
    digest = sandbox.publish(registry.ref("lib:latest"))
    sandbox.manifest([registry.ref("lib" + selector)])
    sandbox.stax("build").says("warning", registry.ref("lib"), "stax.yaml:2:3")
    assert [entry["digest"] for entry in sandbox.lock().values()] == [digest]


def test_a_floating_reference_in_someone_elses_package_does_not_warn(sandbox, registry):
    sandbox.publish(registry.ref("base:latest"))
    sandbox.publish(registry.ref("lib:1"), packages=[registry.ref("base:latest")])
    sandbox.manifest([registry.ref("lib:1")])
    assert "warning" not in sandbox.stax("build").stderr


def test_paths_start_at_the_file_that_declares_them_and_are_used_in_place(sandbox):
    base = sandbox.manifest(under="libs/base", name="named")
    util = sandbox.manifest(["../base"], under="libs/util")
    sandbox.manifest(["./libs/util"])

    assert list(sandbox.build()) == ["named", "util"]
    assert sandbox.installed("named").resolve() == base
    assert sandbox.installed("util").resolve() == util
    assert sandbox.lock()["./libs/util"]["dependencies"] == ["./libs/base"]


def test_the_manifest_is_found_from_a_subfolder_and_with_dash_c(sandbox):
    sandbox.manifest(under="lib")
    sandbox.manifest(["./lib"])
    assert list(sandbox.build(cwd=sandbox.write({}, "src/deep"))) == ["lib"]
    assert list(sandbox.build("-C", sandbox.project, cwd=sandbox.home)) == ["lib"]
    assert list(sandbox.project.rglob("stax.lock")) == [sandbox.project / "stax.lock"]


def test_extension_keys_are_ignored(sandbox):
    sandbox.manifest(under="lib")
    sandbox.write({"stax.yaml": "x-notes: {any: thing}\npackages:\n  - {path: ./lib, x-owner: me}\n"})
    assert list(sandbox.build()) == ["lib"]


def test_no_manifest(sandbox):
    sandbox.stax("build", code=1).says("stax.yaml")


def test_a_missing_folder_is_reported_where_it_was_declared(sandbox):
    sandbox.manifest(["./absent"])
    result = sandbox.stax("build", code=None).says("absent", "stax.yaml:2:3")
    assert result.code in (1, 2)


def refused(sandbox, text):
    sandbox.write({"stax.yaml": text})
    result = sandbox.stax("build", "--offline", code=1)
    assert result.stdout == ""
    assert list(snapshot(sandbox.project)) == ["stax.yaml"]
    return result


@pytest.mark.parametrize("text", [
    "packages: [./a\nname: {",
    "packages:\n\t- ./a\n",
    'name: "unclosed\n',
    "packages: *unknown\n",
    "- a list\n",
    "packages: ./a\n",
    "packages:\n  - [./a]\n",
    "packages:\n  -\n",
    "packages:\n  - {as: nothing}\n",
    "packages: []\npackages: []\n",
    "registry: [a, b]\n",
    "resolverVersion: 2\n",
])
def test_a_broken_manifest_is_reported_with_its_position(sandbox, text):
    assert re.search(r"stax\.yaml:\d+:\d+", refused(sandbox, text).stderr)


@pytest.mark.parametrize("text, position, nearest", [
    ("name: app\npakages: []\n", "2:1", "packages"),
    ("packages:\n  - {pth: ./a}\n", "2:6", "path"),
    ("targets:\n  lib:\n    incudes: [include]\n", "3:5", "includes"),
])
def test_an_unknown_key_names_the_nearest(sandbox, text, position, nearest):
    refused(sandbox, text).says(f"stax.yaml:{position}", nearest)


def test_an_entry_has_one_origin(sandbox, registry):
    text = f"packages:\n  - {{path: ./a, ref: '{registry.ref('a:1')}'}}\n"
    refused(sandbox, text).says("stax.yaml:2:", "path", "ref")


@pytest.mark.parametrize("name, culprit", [("Upper:1", "Upper"), ("a b:1", "a b"), ("a//b:1", "a//b"), ("a:", "a:"),
                                           ("../a:1", "../a"), ("a@sha256:abc", "sha256:abc"), ("a@abcdef", "abcdef")])
def test_a_malformed_reference(sandbox, registry, name, culprit):
    refused(sandbox, f"packages:\n  - '{registry.ref(name)}'\n").says("stax.yaml:2:5", culprit)


def test_the_fix_for_capitals_keeps_the_tag(sandbox, registry):
    refused(sandbox, f"packages:\n  - {registry.ref('Upper:1.0-RC1')}\n").says(registry.ref("upper:1.0-RC1"))


@pytest.mark.parametrize("name", ["../out", "a/b", ""])
def test_a_name_must_be_a_name(sandbox, name):
    refused(sandbox, f"packages:\n  - {{path: ./a, as: '{name}'}}\n").says("stax.yaml:2:")


ALIAS_BOMB = "x-0: &a0 [x]\n" + "".join(f"x-{n}: &a{n} [{f'*a{n - 1}, ' * 10}]\n" for n in range(1, 12))


@pytest.mark.parametrize("text, limit", [
    pytest.param("# " + "x" * 2**20, "1 MiB", id="size"),
    pytest.param("x-deep: " + "[" * 100 + "]" * 100, "64", id="depth"),
    pytest.param(ALIAS_BOMB, "100,?000", id="nodes"),
])
def test_limits(sandbox, text, limit):
    assert re.search(limit, refused(sandbox, text).stderr)
