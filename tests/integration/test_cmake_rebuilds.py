"""What `cmake --build` notices, under each generator, and build folders beside one another."""

import shutil

import pytest

from harness import snapshot
from harness.cmake import CMake, compiled, config_package, function_files, number_header, own_project, printing

pytestmark = pytest.mark.newest_tools

KINDS = ("described", "built", "config", "folder")


def publish_each_kind(sandbox, registry, number):
    references = [registry.ref(f"{name}:{number}") for name in KINDS]
    sandbox.publish(references[0], function_files("described", number), targets=compiled("described"))
    sandbox.publish(references[1], function_files("built", number) | own_project("built"))
    sandbox.publish(references[2], config_package("config", str(number), number))
    sandbox.publish(references[3], number_header("folder", number))
    return references


def use_each_kind(cmake, **options):
    source = printing("described.h built.h config.h folder.h", "described()", "built()", "CONFIG", "FOLDER")
    cmake.project(cmake.program(source, *(f"{name}::{name}" for name in KINDS)), **options)


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("generator, program", [
    ("Ninja", "app"),
    ("Unix Makefiles", "app"),
    ("Ninja Multi-Config", "Debug/app"),
])
def test_an_upgrade_and_a_downgrade_both_recompile(sandbox, registry, generator, program):
    cmake = CMake(sandbox, generator=generator)
    versions = {number: publish_each_kind(sandbox, registry, number) for number in (1, 2)}
    for references in versions.values():  # From here on, every file in the store is older than every object.
        sandbox.manifest(references)
        sandbox.stax("build")
    use_each_kind(cmake)

    for number in (1, 2, 1):
        sandbox.manifest(versions[number])
        assert cmake.output(program) == f"{number} {number} {number} {number}"

    again = cmake.build().stdout
    assert "Configuring" not in again and "Building" not in again
    cmake.configure()
    assert "Building" not in cmake.build().stdout
    if generator == "Ninja Multi-Config":
        cmake.build("--config", "Release")
        assert sandbox.run(cmake.folder / "Release/app").stdout == "1 1 1 1"


@pytest.mark.parametrize("generator", ["Ninja", "Unix Makefiles"])
def test_a_changed_lock_or_an_emptied_store_reconfigures(sandbox, registry, generator):
    cmake = CMake(sandbox, generator=generator)
    sandbox.publish(registry.ref("moving:1"), number_header("moving", 1))
    sandbox.manifest([registry.ref("moving:1")])
    cmake.project(cmake.program(printing("moving.h", "MOVING"), "moving::moving"))
    assert cmake.output() == "1"

    sandbox.publish(registry.ref("moving:1"), number_header("moving", 2), flags=["--force"])
    sandbox.stax("build", "--refresh-lock")
    assert cmake.output() == "2"

    shutil.rmtree(sandbox.store)
    assert cmake.output() == "2"


def test_local_packages_are_edited_in_place(cmake, sandbox):
    def describe(number):
        sandbox.manifest(under="inner", targets={"inner": {"defines": [f"INNER={number}"]}})

    def write_code(number):
        sandbox.write(function_files("outer", number), "outer")
        sandbox.write(function_files("built", number), "built")

    describe(1)
    write_code(1)
    sandbox.manifest(["../inner"], "outer", targets=compiled("outer", sources=["*.c"]))
    sandbox.write(own_project("built"), "built")
    sandbox.manifest(["./outer", "./built"])
    cmake.project(cmake.program(printing("outer.h built.h", "INNER", "outer()", "built()"),
                                "outer::outer built::built"))
    assert cmake.output() == "1 1 1"
    lock = sandbox.read("stax.lock")

    write_code(2)
    assert cmake.output() == "1 2 2"
    describe(3)
    assert cmake.output() == "3 2 2"
    sandbox.write(function_files("outer", "added()", "added.h") | function_files("added", 4), "outer")
    assert cmake.output() == "3 4 2"
    assert sandbox.read("stax.lock") == lock


@pytest.mark.usefixtures("build_mode")
def test_two_build_folders_share_a_read_only_source_folder(sandbox, registry):
    sandbox.manifest(publish_each_kind(sandbox, registry, 1))
    sandbox.stax("build", "--out", sandbox.root / "out")
    shutil.rmtree(sandbox.store)
    first, second = CMake(sandbox, "first"), CMake(sandbox, "second folder", "Unix Makefiles")
    use_each_kind(first, call="stax_add_packages(FROZEN)")
    before = snapshot(sandbox.project)
    sandbox.run("chmod", "-R", "a-w", ".")

    for cmake in (first, second):
        cmake.obey_file_modes()
        assert cmake.output() == "1 1 1 1"

    shutil.rmtree(second.folder)
    assert "no work to do" in first.build().stdout
    assert snapshot(sandbox.project) == before
