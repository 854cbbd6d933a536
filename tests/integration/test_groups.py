"""Packages in a group are locked with the rest, come only when they are asked for, and never reach a user."""

import pytest
import yaml

from harness.cmake import expect, number_header, printing
from harness.compiling import compiled_in
from harness.sandbox import Executable
from harness.team_catalog import TeamCatalog, library_on


@pytest.fixture
def grouped(sandbox, registry):
    """A project with `lib` for itself, `check` on `below` for its tests, and `timer` for two groups."""
    for name, number in {"lib": 1, "below": 2, "timer": 4}.items():
        sandbox.publish(registry.ref(f"{name}:1"), number_header(name, number) | {"LICENSE": name})
    sandbox.publish(registry.ref("check:1"), number_header("check", 3) | {"LICENSE": ""}, [registry.ref("below:1")])
    entries = [registry.ref("lib:1"), {"ref": registry.ref("check:1"), "group": "test"},
               {"ref": registry.ref("timer:1"), "group": ["test", "bench"]}]
    sandbox.manifest(entries)
    return entries


@pytest.mark.parametrize(("flags", "taken"), [
    ([], {"lib"}), (["--group", "bench"], {"lib", "timer"}), (["--group", "test"], {"lib", "check", "below", "timer"}),
    (["--all-groups"], {"lib", "check", "below", "timer"})])
def test_commands_take_the_groups_that_are_named(sandbox, grouped, flags, taken):
    assert set(sandbox.build(*flags)) == taken
    assert len(sandbox.lock()) == 4
    assert {one["name"] for one in sandbox.stax("sbom", *flags).json()["components"]} == taken
    sandbox.stax("licenses", "--out", "out", *flags)
    assert {folder.name for folder in (sandbox.project / "out").iterdir()} == taken


def test_what_is_not_asked_for_is_not_fetched(sandbox, grouped):
    sandbox.build()
    assert {file.name for file in sandbox.store.rglob("*.h")} == {"lib.h"}


def test_the_tree_names_the_groups(sandbox, grouped):
    lines = sandbox.stax("tree").stdout.splitlines()
    assert [line.split()[1] for line in lines if "test" in line.rpartition("(")[2]] == ["check", "timer"]


@pytest.mark.parametrize("command", [["build"], ["sbom"], ["licenses"], ["env"]])
def test_an_unknown_group_is_an_error(sandbox, grouped, command):
    sandbox.stax(*command, "--group", "tset", code=1).says("tset", "test")


def test_exec_has_a_tool_of_a_group_only_if_it_is_named(sandbox, registry):
    sandbox.publish(registry.ref("linter:1"), {"bin/stax-linter": Executable("#!/bin/sh\necho clean")},
                    tools={"stax-linter": "bin/stax-linter"})
    sandbox.manifest([{"ref": registry.ref("linter:1"), "tool": True, "group": "lint"}])
    assert sandbox.stax("exec", "--group", "lint", "stax-linter").stdout == "clean\n"
    assert sandbox.stax("exec", "stax-linter", code=None).code != 0


@pytest.mark.parametrize("kind", ["published", "git", "folder"])
def test_a_user_never_sees_them(sandbox, registry, kind):
    sandbox.publish(registry.ref("check:1"), number_header("check", 1))
    sandbox.publish(registry.ref("check:2"), number_header("check", 2))
    own = [{"ref": registry.ref("check:1"), "group": "test"}]
    if kind == "published":
        sandbox.publish(registry.ref("lib:1"), number_header("lib", 1), own)
        assert b"check" not in registry.blob("lib", registry.manifest("lib:1")["config"]["digest"])
        entry = registry.ref("lib:1")
    elif kind == "git":
        repository = TeamCatalog(sandbox).repository("lib", tags=())
        repository.commit(number_header("lib", 1), "v1.0.0", own)
        entry = repository.entry(rev="v1.0.0")
    else:
        sandbox.write(number_header("lib", 1), "lib")
        sandbox.manifest(own, "lib")
        entry = "./lib"
    sandbox.manifest([entry, registry.ref("check:2")])
    assert sandbox.build("--all-groups")["check"]["version"] == "2"
    assert registry.ref("check:1") not in sandbox.read("stax.lock")


def test_the_groups_of_a_member_count(sandbox, registry):
    sandbox.publish(registry.ref("check:1"), number_header("check", 1))
    sandbox.manifest([{"ref": registry.ref("check:1"), "group": "test"}], "one")
    sandbox.manifest(workspace=["one"])
    assert "check" not in sandbox.build()
    assert "check" in sandbox.build("--group", "test")
    assert "check" in sandbox.build("--group", "test", cwd="one")


def test_cmake_takes_the_groups_of_the_call(cmake, grouped):
    cmake.project(expect("NOT TARGET check::check"), cmake.program(printing("timer.h", "TIMER"), "timer::timer"),
                  call="stax_add_packages(GROUPS bench)")
    assert cmake.output() == "4"


@pytest.mark.parametrize("request_", [
    "find_package(check REQUIRED)",
    "include(FetchContent)\nFetchContent_Declare(check URL http://127.0.0.1:1/)\nFetchContent_MakeAvailable(check)"])
def test_a_framework_is_compiled_only_when_the_tests_ask_for_it(sandbox, cached, request_):
    cached.declare([cached.library("lib", 1), {"ref": cached.library("check", 3), "group": "test"}])
    sandbox.write({"tests/CMakeLists.txt": f"{request_}\ntarget_link_libraries(app PRIVATE check::check)"})
    cached.cmake.project(cached.cmake.program(printing("check.h", "check()"), "lib::lib"),
                         "if(TESTS)\n  add_subdirectory(tests)\nendif()")
    assert compiled_in(cached.configure()) == ["lib"]
    assert cached.run("-DTESTS=ON") == (["check"], "3")
    assert not cached.cmake.configure().stderr


def test_what_a_call_leaves_out_is_added_when_it_is_asked_for(cmake, sandbox, registry, build_mode):
    sandbox.publish(registry.ref("zlib:1.3"), {"include/zlib.h": "#define LOCKED 7"})
    sandbox.publish(registry.ref("lib:1"), number_header("lib", 1))
    sandbox.manifest([registry.ref("zlib:1.3"), registry.ref("lib:1")])
    cmake.project("find_package(ZLIB REQUIRED)", cmake.program(printing("zlib.h", "LOCKED"), "ZLIB::ZLIB"),
                  call="stax_add_packages(PACKAGES lib)")
    assert cmake.output() == "7"


def test_bazel_fetches_one_when_a_target_uses_it(bazel, grouped):
    bazel.declare(grouped)
    bazel.program(printing("check.h", "CHECK"), "@stax//check")
    assert bazel.output() == "3"
    assert "timer.h" not in bazel.stored()


def test_add_puts_what_a_row_needs_in_its_group_until_more_need_it(sandbox):
    team = TeamCatalog(sandbox)
    team.row("low")
    for name in ("check", "lib"):
        team.row(name, library_on(name, "low"), needs=["low"])
    sandbox.stax("add", "--group", "test", "check")
    assert [entry.get("group") for entry in team.entries().values()] == ["test", "test"]
    sandbox.stax("add", "lib")
    assert {name: entry.get("group") for name, entry in team.entries().items()} == {
        "check": "test", "low": None, "lib": None}
    sandbox.stax("remove", "lib")
    assert [entry["group"] for entry in yaml.safe_load(sandbox.read("stax.yaml"))["packages"]] == ["test", "test"]
