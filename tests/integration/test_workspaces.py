"""Several packages under one lock: on the command line, in a registry, and through CMake and Bazel."""

import json

import pytest

from harness import bazel as starlark
from harness.cmake import cmake_lists, compiled, expect, function_files, number_header, printing

APP = "apps/app"
UTIL = "libs/util"


@pytest.fixture
def workspace(sandbox, registry):
    """app needs util, which needs base. other needs extra, and has no version."""
    for name, number in (("base", 1), ("extra", 5)):
        sandbox.publish(registry.ref(f"{name}:1"), number_header(name, number))
    sandbox.manifest(workspace=["apps/*", "libs/*"], registry=prefix(registry))
    sandbox.manifest(["../../libs/util"], APP, version="2.0.0")
    sandbox.manifest([registry.ref("extra:1")], "apps/other")
    sandbox.manifest([registry.ref("base:1")], UTIL, version="1.0.0")
    sandbox.write(function_files("util", "BASE + 1", "base.h"), UTIL)
    sandbox.write({"README": "a file is no member"}, "libs")


def prefix(registry):
    return registry.ref("name").removesuffix("/name")


def members(sandbox):
    return json.loads(sandbox.read("stax.lock"))["workspaceMembers"]


def installed(sandbox, member):
    return sorted(path.name for path in (sandbox.project / member / ".stax/packages").iterdir())


@pytest.mark.parametrize("flags, cwd", [([], APP), (["--workspace", "app"], "."), (["--workspace", APP], UTIL)])
def test_a_member_locks_everything_and_installs_what_it_needs(workspace, sandbox, registry, flags, cwd):
    assert list(sandbox.build(*flags, cwd=cwd)) == ["base", "util"]

    assert installed(sandbox, APP) == ["base", "util"]
    assert members(sandbox) == ["./apps/app", "./apps/other", "./libs/util"]
    assert registry.ref("extra:1") in sandbox.lock()
    assert not list(sandbox.store.rglob("extra.h"))
    assert list(sandbox.project.rglob("stax.lock")) == [sandbox.project / "stax.lock"]
    assert list(sandbox.project.rglob(".stax")) == [sandbox.project / APP / ".stax"]
    assert list(sandbox.build("--frozen")) == ["base", "util", "app", "extra", "other"]


def test_a_new_member_makes_the_lock_stale(workspace, sandbox):
    sandbox.build()
    sandbox.manifest([], "libs/new")
    sandbox.stax("build", "--frozen", cwd=APP, code=4).says("./libs/new")


def test_a_reference_to_a_member_comes_from_disk(workspace, sandbox, registry):
    sandbox.manifest([registry.ref("util:1.0.0")], APP)
    assert sandbox.build(cwd=APP)["util"]["path"] == str(sandbox.project / UTIL)
    assert "warning" not in sandbox.stax("build", "--frozen").stderr

    sandbox.manifest([registry.ref("util:3.0.0")], APP)
    sandbox.stax("build").says("./libs/util, which is at version 1.0.0")


def test_the_roots_override_takes_the_published_member(workspace, sandbox, registry):
    published = sandbox.publish(registry.ref("util:0.9.0"))
    sandbox.manifest([registry.ref("util:1.0.0")], APP)
    sandbox.manifest(workspace=["apps/*", "libs/*"], registry=prefix(registry), overrides={"util": "0.9.0"})
    assert sandbox.build(cwd=APP)["util"]["digest"] == published


def test_a_member_cannot_name_a_lock_of_its_own(workspace, sandbox):
    sandbox.stax("bazel-lock", "--manifest", "stax.yaml", "--lock", "stax.lock", cwd=APP,
                 code=1).says("has no lock of its own", sandbox.project / "stax.lock")


def test_members_agree_and_only_the_roots_overrides_count(workspace, sandbox, registry):
    second = sandbox.publish(registry.ref("base:2"))
    override = {registry.ref("base"): "2"}
    sandbox.manifest([registry.ref("base:2")], "apps/other", overrides=override)
    sandbox.stax("build", cwd="apps/other", code=4).says("base:1", "base:2")

    sandbox.manifest(workspace=["apps/*", "libs/*"], overrides=override)
    assert sandbox.build(cwd=APP)["base"]["digest"] == second
    sandbox.stax("build").says("a member's override does not count")


def test_the_nearest_ancestor_has_the_member(sandbox):
    sandbox.manifest(workspace=["inner/*"])
    sandbox.manifest([], "inner", workspace=["near"])
    for folder in ("inner/near", "inner/far", "unlisted"):
        sandbox.manifest([], folder)
        sandbox.build(cwd=folder)

    assert members(sandbox) == ["./inner/far"]
    assert list(sandbox.lock("inner")) == ["./near"]
    assert sandbox.lock("unlisted") == {}


def test_list(workspace, sandbox):
    assert [line.split() for line in sandbox.stax("workspace", "list", cwd=APP).stdout.splitlines()] == [
        ["util", "1.0.0", "./libs/util"], ["app", "2.0.0", "./apps/app"], ["other", "-", "./apps/other"]]
    assert sandbox.stax("workspace", "list", "--json").json()["members"][1] == {
        "name": "app", "ref": "./apps/app", "version": "2.0.0", "path": str(sandbox.project / APP),
        "dependencies": ["util"]}


@pytest.mark.parametrize("files, arguments, facts", [
    ({"libs/bare/a.c": ""}, ["build"], ["stax.yaml:3:3", "./libs/bare, which has no stax.yaml"]),
    ({"libs/app/stax.yaml": "{}"}, ["build"], ["./apps/app and ./libs/app are both named 'app'"]),
    ({"stax.yaml": "workspace: [gone]"}, ["build"], ["no folder ./gone"]),
    ({}, ["build", "--workspace", "utl"], ["utl", "util"]),
    ({"stax.yaml": "{}"}, ["workspace", "list"], ["is not in a workspace"]),
    ({f"{UTIL}/stax.yaml": "packages: [../../apps/app]"}, ["workspace", "list"],
     ["./apps/app -> ./libs/util -> ./apps/app"]),
    ({f"{UTIL}/stax.yaml": "{}"}, ["push", "--workspace"], ["util has no version"]),
    ({"stax.yaml": "workspace: [apps/*]"}, ["push", "--workspace", "--layout", "out"], ["no registry to publish app"]),
])
def test_bad_input(workspace, sandbox, files, arguments, facts):
    sandbox.write(files)
    sandbox.stax(*arguments, code=1).says(*facts)
    assert not (sandbox.project / "stax.lock").exists()


def push_members(sandbox, *arguments):
    return dict(line.split("@") for line in sandbox.stax("push", "--workspace", *arguments).stdout.splitlines())


def test_push_publishes_what_changed_with_references_for_paths(workspace, sandbox, registry):
    util, app = registry.ref("util:1.0.0"), registry.ref("app:2.0.0")
    pushed = push_members(sandbox)
    assert list(pushed) == [util, app]
    assert push_members(sandbox) == {}

    sandbox.publish(util, flags=["--force"])
    sandbox.manifest([app], "consumer")
    packages = sandbox.build(cwd="consumer")
    assert list(packages) == ["base", "util", "app"]
    assert packages["util"]["digest"] == pushed[util]


def test_push_asks_for_a_new_version(workspace, sandbox, registry):
    push_members(sandbox)
    sandbox.write({"news.txt": "changed"}, UTIL)
    sandbox.stax("push", "--workspace", code=4).says("of util have changed", "still 1.0.0", f"{UTIL}/stax.yaml")

    sandbox.manifest([registry.ref("base:1")], UTIL, version="1.1.0")
    assert registry.ref("util:1.1.0") in sandbox.stax("push", "--workspace", code=4).says("of app have changed").stdout
    sandbox.manifest(["../../libs/util"], APP, version="2.0.1")
    report = sandbox.stax("push", "--workspace", "--json").json()["members"]
    assert [(member["name"], member["changed"]) for member in report] == [("util", False), ("app", True)]


def test_push_to_a_prefix(workspace, sandbox, registry):
    assert list(push_members(sandbox, registry.ref("staging"))) == [
        registry.ref("staging/util:1.0.0"), registry.ref("staging/app:2.0.0")]


def test_one_member_is_pushed_after_those_that_it_needs(workspace, sandbox):
    sandbox.stax("push", "app", cwd=APP, code=1).says("util:1.0.0 is not published yet")
    for name, folder in (("util", UTIL), ("app", APP)):
        sandbox.stax("push", name, cwd=folder)
    assert push_members(sandbox) == {}


def test_vendor_in_a_member_serves_the_whole_workspace(workspace, sandbox):
    sandbox.stax("vendor", sandbox.root / "layout", cwd=APP)
    assert "extra" in sandbox.build("--layout", sandbox.root / "layout", env={"STAX_CACHE_DIR": sandbox.root / "new"})


def write_cmake_members(cmake, sandbox):
    library = ["stax_add_packages()", "add_library(util util.c)", "target_include_directories(util PUBLIC include)",
               "target_link_libraries(util PUBLIC base::base)"]
    sandbox.write({"CMakeLists.txt": cmake_lists("util", *library)}, UTIL)
    program = cmake.program(printing("util.h", "util()"), "util::util", under=APP)
    cmake.project(expect("NOT TARGET extra::extra"), program, under=APP)


@pytest.mark.parametrize("call, added", [("stax_add_packages()", [UTIL, APP]), ("", [APP])])
def test_cmake_builds_members_under_the_roots_lock(workspace, cmake, sandbox, call, added):
    write_cmake_members(cmake, sandbox)
    cmake.project(expect("NOT TARGET util::util"), *(f"add_subdirectory({member})" for member in added), call=call)

    assert cmake.output(f"{APP}/app") == "2"
    assert list(sandbox.project.rglob("stax.lock")) == [sandbox.project / "stax.lock"]
    sandbox.manifest([], "libs/new")
    cmake.build()
    assert "./libs/new" in members(sandbox)


def test_cmake_names_the_order_of_members(workspace, cmake, sandbox):
    write_cmake_members(cmake, sandbox)
    cmake.project(f"add_subdirectory({APP})", f"add_subdirectory({UTIL})")
    cmake.refusal().says("is in the build already", "stax workspace list")


def test_cmake_with_a_member_on_top_watches_the_root(workspace, cmake, sandbox, registry):
    write_cmake_members(cmake, sandbox)
    cmake("-S", APP, "-B", cmake.folder, "-G", "Ninja")
    assert cmake.output() == "2"

    sandbox.publish(registry.ref("base:2"), number_header("base", 20))
    sandbox.manifest(workspace=["apps/*", "libs/*"], overrides={registry.ref("base"): "2"})
    assert cmake.output() == "21"


def test_bazel_offers_the_members_and_watches_them(bazel, workspace, sandbox, registry):
    sandbox.manifest([registry.ref("base:1")], UTIL, targets=compiled("util"))
    sandbox.write({"BUILD": ""}, "libs")
    bazel.declare([], workspace=["apps/*", "libs/u*"])
    bazel.program(starlark.printing("util.h", "util()"), "@stax//util")
    assert bazel.output() == "2"

    sandbox.manifest([registry.ref("base:1"), registry.ref("extra:1")], UTIL, targets=compiled("util"))
    bazel.refusal("//app").says("stax.lock is stale", "./libs/util")
