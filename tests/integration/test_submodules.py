"""The submodules of a package from git."""

import json
import shutil

import pytest
import yaml

from harness import snapshot
from harness.cmake import function_files, own_project
from harness.git import Repository, redirect_git


@pytest.fixture
def lib(sandbox):
    """Has deps/mid, which has deep, and tests/kit. Each has moved on since it was recorded."""
    lib, mid, deep, kit = (Repository(sandbox, f"acme/{name}") for name in ("lib", "mid", "deep", "kit"))
    mid.add_submodule("deep", "../deep", deep.commit({"deep.h": "#define DEEP 7\n"}))
    lib.commit(function_files("lib", "DEEP", "deep.h") |
               own_project("lib", "target_include_directories(lib PRIVATE deps/mid/deep)"))
    lib.add_submodule("deps/mid", "../../acme/mid", mid.commit({"mid.h": ""}))
    lib.add_submodule("tests/kit", kit.url, kit.commit({"kit.h": ""}))
    lib.commit({}, "v1.0.0")
    for moved in (mid, deep, kit):
        moved.commit({"newer.h": ""})
    return lib


def headers(sandbox, *flags):
    sandbox.build(*flags)
    return {path for path in snapshot(sandbox.installed("lib")) if path.endswith(".h")} - {"include/lib.h"}


ALL = {"deps/mid/mid.h", "deps/mid/deep/deep.h", "tests/kit/kit.h"}


@pytest.mark.parametrize("submodules, expected", [
    (True, ALL), (False, set()), (["tests/kit"], {"tests/kit/kit.h"}), (["deps"], ALL - {"tests/kit/kit.h"}),
    ("./tests/kit/", {"tests/kit/kit.h"}),
])
def test_they_come_at_their_recorded_commits(sandbox, lib, submodules, expected):
    sandbox.manifest([lib.entry(rev="v1.0.0", submodules=submodules)])
    assert headers(sandbox) == expected


def test_one_store_holds_a_commit_with_and_without_them(sandbox, lib):
    for submodules, expected in ((False, set()), (True, ALL), (False, set())):
        sandbox.manifest([lib.entry(rev="v1.0.0", submodules=submodules)])
        assert headers(sandbox) == expected


def test_those_that_a_build_may_need_are_named_on_each_run(sandbox, lib):
    sandbox.manifest([lib.entry(rev="v1.0.0")])
    for _ in range(2):
        assert "tests/kit" not in sandbox.stax("build").says("submodules: true", "deps/mid").stderr
    sandbox.manifest([lib.entry(rev="v1.0.0", submodules=False)])
    assert "warning" not in sandbox.stax("build").stderr


def test_add_asks_for_them_only_where_they_are_needed(sandbox, lib):
    tested = Repository(sandbox, "tested")
    tested.add_submodule("test/lib", lib.url, lib.commit({}))
    sandbox.manifest()
    sandbox.stax("add", lib.url, tested.url)
    assert [entry.get("submodules") for entry in yaml.safe_load(sandbox.read("stax.yaml"))["packages"]] == [True, None]


def test_one_that_git_would_skip_comes_only_if_it_is_listed(sandbox, lib):
    large = Repository(sandbox, "large")
    lib.add_submodule("data", large.url, large.commit({"large.h": ""}), update="none")
    for submodules, expected in ((True, ALL), (["data"], {"data/large.h"})):
        sandbox.manifest([lib.entry(rev="main", submodules=submodules)])
        assert headers(sandbox) == expected


@pytest.mark.parametrize("address", ["https://git.invalid/", "git@git.invalid:"])
def test_relative_urls_start_at_the_declared_one(sandbox, lib, address):
    redirect_git(sandbox, address)
    sandbox.manifest([{"git": f"{address}acme/lib", "rev": "v1.0.0", "submodules": ["deps"]}])
    assert len(headers(sandbox)) == 2
    sandbox.manifest([{"git": f"{address}acme/lib", "rev": "v1.0.0", "submodules": True}])
    sandbox.stax("build", code=1).says("tests/kit", "on this machine")


def test_a_folder_without_one_is_an_error(sandbox, lib):
    sandbox.manifest([lib.entry(rev="v1.0.0", submodules=["dep"])])
    sandbox.stax("build", code=1).says("no submodule in 'dep'", "deps/mid, tests/kit")


def test_one_that_is_gone_is_named(sandbox, lib):
    shutil.rmtree(lib.folder.parent / "deep")
    sandbox.manifest([lib.entry(rev="v1.0.0", submodules=True)])
    sandbox.stax("build", code=3).says("submodule deps/mid/deep")
    assert not (sandbox.project / "stax.lock").exists()


def test_they_come_from_the_store_or_a_layout(sandbox, lib):
    sandbox.manifest([lib.entry(rev="v1.0.0", submodules=True)])
    sandbox.stax("vendor", "vendor")
    sandbox.build()
    shutil.rmtree(lib.folder.parent)
    sandbox.stax("cache", "gc")
    sandbox.stax("cache", "verify")
    assert headers(sandbox, "--offline") == ALL
    shutil.rmtree(sandbox.store)
    assert headers(sandbox, "--frozen", "--layout", "vendor") == ALL


def test_the_reports_list_them(sandbox, lib):
    sandbox.manifest([lib.entry(rev="v1.0.0", submodules=["deps"])])
    recorded = lib.git("rev-parse", "v1.0.0:deps/mid")
    sbom = sandbox.stax("sbom").json()
    assert [component["name"] for component in sbom["components"]] == ["lib", "lib/deps/mid", "lib/deps/mid/deep"]
    assert sbom["components"][1]["hashes"][0]["content"] == recorded
    assert "package:lib/deps/mid" in sbom["dependencies"][1]["dependsOn"]
    flawed = {"type": "GIT", "repo": lib.url.removesuffix("lib") + "mid", "events": [{"introduced": recorded}]}
    database = sandbox.write({"X-1.json": json.dumps({"id": "X-1", "affected": [{"ranges": [flawed]}]})}, "osv")
    assert "X-1" in sandbox.stax("audit", "--db", database, code=6).stdout


def test_a_published_package_passes_the_key_on(sandbox, registry, lib):
    sandbox.publish(registry.ref("top:1"), packages=[lib.entry(rev="v1.0.0", submodules=True)])
    sandbox.manifest([registry.ref("top:1")])
    assert headers(sandbox) == ALL


def test_they_are_in_the_key_of_a_compiled_package(cached, lib):
    cached.call("lib")
    for submodules, compiled in ((True, ["lib"]), (True, []), (["deps"], ["lib"])):
        cached.declare([lib.entry(rev="v1.0.0", submodules=submodules)])
        assert cached.run() == (compiled, "7")


def test_in_bazel(bazel, lib):
    bazel.declare([lib.entry(rev="v1.0.0", submodules=True)])
    bazel.call("lib")
    assert bazel.output() == "7"
