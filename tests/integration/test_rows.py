"""The built-in catalogue: the form of every row, and a handful with their real libraries."""

import collections

import pytest

from harness.cmake import CMake, expect
from harness.compiling import compiled_in
from harness.cross import can_build_for_windows, mingw_toolchain, wine
from harness.libraries import compiled_entries
from harness.paths import CHECKOUT
from harness.rows import (ROWS, TRIALS, Trial, commit_files, debian_source, needs_in, read_texts, run_in_bazel,
                          run_in_cmake, run_under_wine, serve, upstreams_for)
from harness.team_catalog import TeamCatalog

ALL = {file.stem: read_texts(file) for file in sorted(ROWS.glob("*.yaml"))}
OFFICIAL_IMAGES = set((CHECKOUT / "tests/catalog/official-images.txt").read_text().split())


def names_of(name):
    return {one.lower() for one in (name, *ALL[name].get("aliases", []))}


def test_the_executable_has_every_row(sandbox):
    listed = {row["name"]: row for row in sandbox.stax("search", "--json").json()["packages"]}
    assert listed.keys() == ALL.keys()
    assert all(row["description"] for row in listed.values())
    assert {name for name, row in listed.items() if "git" not in row and "url" not in row} == {
        name for name, row in ALL.items() if "git" not in row and "url" not in row}


def test_a_name_belongs_to_one_row_and_to_no_official_image():
    counts = collections.Counter(one for name in ALL for one in names_of(name))
    assert [name for name, count in counts.items() if count > 1 or name in OFFICIAL_IMAGES] == []


def test_rows_need_only_rows():
    assert [(name, need) for name, row in ALL.items() for need in needs_in(row) if need not in ALL] == []


def test_only_a_row_with_a_trial_has_been_tried():
    trials = {file.stem for file in TRIALS.glob("*.yaml")}
    assert {name for name, row in ALL.items() if "tried" in row} <= trials <= ALL.keys()
    assert all(Trial.of(name).check for name in trials)


def test_a_row_that_was_not_tried_says_so(sandbox):
    plain = {"git", "description", "aliases", "systemPackages"}
    name = next(name for name, row in ALL.items() if row.keys() <= plain)
    team = TeamCatalog(sandbox)
    team.rewrites[ALL[name]["git"]] = team.repository("lib").url
    team.configure()
    assert sandbox.stax("search", name).stdout.splitlines()[0].endswith("(not tried)")
    sandbox.stax("add", name).says(f"warning: the row of {name} has not been tried")
    assert "(not tried)" not in sandbox.stax("search", "libpng").stdout.splitlines()[0]


def served(sandbox, server, name, release="bookworm"):
    upstreams = upstreams_for(name, release)
    serve(sandbox, upstreams, server, built_in=True)
    return upstreams[name].trial, list(upstreams.values())


@pytest.mark.uninstrumented
@pytest.mark.parametrize("name", ["libvorbis", "bzip2", "stb"])
def test_a_row_builds_in_cmake(sandbox, server, cmake, name):
    assert "warning" not in run_in_cmake(cmake, *served(sandbox, server, name))


@pytest.mark.uninstrumented
@pytest.mark.skipif(not can_build_for_windows(), reason="needs MinGW and Wine")
@pytest.mark.parametrize("name, linkage", [("libpng", "static"), ("expat", "shared"), ("lua", "shared")])
def test_a_row_runs_under_wine_and_comes_from_the_build_cache(sandbox, server, registry, cmake, name, linkage):
    sandbox.env |= {"STAX_LINKAGE": linkage, "STAX_BUILD_CACHE": registry.ref("builds")}
    assert "warning" not in run_under_wine(cmake, served(sandbox, server, name)[0], "-DSTAX_BUILD_CACHE_PUSH=ON")
    sandbox.run("rm", "-rf", sandbox.store)
    second = CMake(sandbox, "second")
    assert compiled_in(second.configure(mingw_toolchain(sandbox), "-DCMAKE_CXX_STANDARD=17")) == []
    second.build()
    wine(second.folder / "app.exe")
    assert any(name.removeprefix("lib") in dll.name for dll in second.folder.glob("*.dll")) == (linkage == "shared")


@pytest.mark.uninstrumented
def test_a_row_builds_in_bazel(sandbox, server, bazel):
    assert "@stax//libvorbis" in run_in_bazel(bazel, *served(sandbox, server, "libvorbis"))


@pytest.mark.release
@pytest.mark.uninstrumented
def test_boost_compiles_only_its_features_and_has_components(sandbox, server, cmake):
    # Debian 12's archive lacks the CMake file that defines Boost::headers.
    trial, _ = served(sandbox, server, "boost", "trixie")
    sandbox.stax("init")
    assert sandbox.stax("add", trial.argument).stderr.count("downloading") == 1
    cmake.project("find_package(Boost 1.80 REQUIRED COMPONENTS filesystem json)",
                  cmake.program(trial.program, "Boost::filesystem", "Boost::json", "Boost::headers", suffix="cpp"),
                  "find_package(Boost QUIET COMPONENTS log)", expect("NOT Boost_log_FOUND"), languages="C CXX")
    cmake.output()
    assert {file.stem for entry in compiled_entries(sandbox.store) for file in entry.glob("lib/*.a")} == {
        "libboost_atomic", "libboost_container", "libboost_filesystem", "libboost_json"}


@pytest.mark.uninstrumented
def test_boosts_separate_repositories_find_each_other(sandbox, cmake, build_mode):
    names = ["core", "assert", "config", "static_assert", "throw_exception"]
    sandbox.manifest()
    for name in names:
        commit_files(debian_source("boost1.81", "bookworm") / "libs" / name, ".", "boost-1.81.0", sandbox.root / name)
    sandbox.stax("add", *(f"file://{sandbox.root}/{name}" for name in names))
    source = '#include <boost/core/bit.hpp>\n#include <cstdio>\nint main() { printf("%d", boost::core::popcount(7u)); }'
    cmake.project(cmake.program(source, "Boost::core", suffix="cpp"), languages="C CXX")
    assert cmake.output() == "3"
