"""The code blocks of the reference pages on build tools."""

import re
import shutil

import pytest

from harness.cmake import cmake_lists, printing
from harness.libraries import LIBRARIES
from harness.manual import shown_in

pytestmark = pytest.mark.uninstrumented


@pytest.mark.newest_tools
@shown_in("shipping", lists="stax_install(", tree="dist/bin/app", session="$ stax licenses")
def test_shipping_with_cmake(sandbox, reader, registry, lists, tree, session):
    zlib = {"ref": LIBRARIES["zlib"].publish(sandbox, registry), "cmake": {"options": {"BUILD_SHARED_LIBS": "ON"}}}
    sandbox.manifest([zlib], policy={"build": "cached"})
    sandbox.write({"main.c": printing("zlib.h", "(int)compressBound(0)")})
    reader.save(lists, "CMakeLists.txt", before=cmake_lists(
        "app", "find_package(Stax REQUIRED)", "stax_add_packages()", "add_executable(app main.c)",
        "target_link_libraries(app PRIVATE zlib::zlib)"))
    reader.build_and_run()
    reader.type("cmake --install build --prefix dist")
    assert reader.type("find dist ! -type d | LC_ALL=C sort").stdout == tree.text
    reader.follow(session)


@pytest.mark.newest_tools
@shown_in("cmake", manifest="# stax.yaml", lists="# CMakeLists.txt", commands="cmake --build")
def test_cmake(sandbox, reader, program_on_fmt, manifest, lists, commands):
    reader.save(manifest, "stax.yaml")
    reader.save(lists, "CMakeLists.txt")
    reader.run(commands)
    assert reader.type("build/app").stdout == "10"
    assert reader.ref("fmt:10.2.1") in (sandbox.project / "stax.lock").read_text()


@shown_in("build-files", output="answers to")
def test_inspecting_a_library(sandbox, output):
    shutil.copytree(LIBRARIES["libpng"].folder, sandbox.project / "libpng")
    command, _, shown = output.text.partition("\n")
    assert sandbox.stax(*command.removeprefix("$ stax ").split()).stdout == shown


@shown_in("records", session="$ stax build --compile", policy="undeclared: deny")
def test_a_library_of_the_machine(sandbox, reader, session, policy):
    sandbox.push(reader.ref("libpng:1.6.39"), LIBRARIES["libpng"].folder)
    sandbox.manifest([reader.ref("libpng:1.6.39")])
    for command, _, shown in (step.partition("\n") for step in re.split(r"^\$ ", session.text, flags=re.M)[1:]):
        result = reader.type(command)
        for line in shown.splitlines():
            assert re.search(re.escape(line).replace("…", r"\S+"), result.stderr + result.stdout), result
    reader.save(policy, "stax.yaml", after=sandbox.read("stax.yaml"))
    sandbox.stax("build", "--compile", code=5).says("it takes ZLIB")


@shown_in("compiling", manifest="buildCache:", session="$ cmake -B build", commands="stax exec --compile")
def test_compiling_once(sandbox, reader, manifest, session, commands):
    for library in (LIBRARIES["zlib"], LIBRARIES["libpng"]):
        sandbox.push(reader.ref(f"{library.name}:{library.version}"), library.folder)
    reader.save(manifest, "stax.yaml")
    sandbox.write({"CMakeLists.txt": cmake_lists("app", "find_package(Stax REQUIRED)", "stax_add_packages()"),
                   "Makefile": "all:\n\t@pkg-config --modversion libpng\n"})
    for command, _, shown in (step.partition("\n") for step in session.text.split("$ ")[1:]):
        assert re.findall(r"^compiling .*", reader.type(command).stderr, re.M) == shown.splitlines()
    assert reader.type(f"{commands.text}make").stdout == "1.6.39\n" * 2
