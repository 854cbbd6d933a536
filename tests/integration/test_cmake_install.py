"""Building and installing stax itself."""

import pytest

from harness import CHECKOUT, build_folder
from harness.cmake import expect, number_header, printing

pytestmark = pytest.mark.uninstrumented


def test_an_installation_works_after_it_has_moved(cmake, sandbox, registry):
    first, prefix = sandbox.root / "first", sandbox.root / "moved here"
    cmake("--install", build_folder(), "--prefix", first)
    first.rename(prefix)
    del sandbox.env["STAX"]
    assert sandbox.run(prefix / "bin/stax", "--version").stdout == sandbox.stax("--version").stdout
    sandbox.publish(registry.ref("one:1"), number_header("one", 1))
    sandbox.manifest([registry.ref("one:1")])
    uses_library = """
        #include <stax/reference.h>
        #include <cstdio>
        int main() { std::puts(stax::Reference::parse("example.test/acme/fmt:1").repository.path().c_str()); }"""
    cmake.project(expect("NOT TARGET Stax::stax"), cmake.program(printing("one.h", "ONE"), "one::one", suffix="cpp"),
                  "find_package(Stax REQUIRED COMPONENTS library)",
                  cmake.program(uses_library, "Stax::stax", name="parse", suffix="cpp"),
                  way_in="find_package(Stax 0.1 REQUIRED)", languages="CXX")

    cmake.configure(f"-DCMAKE_PREFIX_PATH={prefix}")

    assert cmake.output() == "1"
    assert cmake.output("parse") == "acme/fmt\n"


@pytest.fixture
def prefix(cmake, sandbox):
    cmake("--install", build_folder(), "--prefix", sandbox.root / "usr")
    return sandbox.root / "usr"


def test_the_library_is_found_through_a_linked_lib_folder(cmake, sandbox, prefix):
    (sandbox.root / "lib").symlink_to("usr/lib")
    cmake.project("get_target_property(headers Stax::stax INTERFACE_INCLUDE_DIRECTORIES)",
                  expect('EXISTS "${headers}/stax/build.h"'),
                  way_in="find_package(Stax REQUIRED COMPONENTS library)", call="", languages="CXX")

    cmake.configure(f"-DCMAKE_PREFIX_PATH={sandbox.root}")


def test_an_installation_is_found_though_a_toolchain_confines_the_search(cmake, sandbox, prefix):
    flags = [f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_FIND_ROOT_PATH={sandbox.home}",
             "-DCMAKE_FIND_ROOT_PATH_MODE_PACKAGE=ONLY"]
    sandbox.manifest()
    cmake.project(way_in="find_package(Stax REQUIRED)")
    cmake.refusal(*flags).says("StaxConfig.cmake")

    line = "find_package(Stax REQUIRED NO_CMAKE_FIND_ROOT_PATH)"
    assert line in (CHECKOUT / "docs/reference/cmake.md").read_text()
    cmake.project(way_in=line)
    cmake.configure(*flags)


def test_the_library_asks_only_for_what_it_links(cmake, prefix):
    flags = [f"-DCMAKE_PREFIX_PATH={prefix}", *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("CLI11", "fmt"))]

    cmake.project(way_in="find_package(Stax REQUIRED COMPONENTS library)", call="", languages="CXX")
    assert "libcli11-dev" not in cmake.refusal(*flags).says("sudo apt-get install libfmt-dev").stderr

    cmake.project(expect("Stax_FOUND AND NOT Stax_library_FOUND AND NOT TARGET Stax::stax"),
                  way_in="find_package(Stax REQUIRED OPTIONAL_COMPONENTS library)", call="", languages="CXX")
    cmake.configure(*flags)

    cmake.project(way_in="find_package(Stax REQUIRED COMPONENTS lib)", call="", languages="CXX")
    cmake.refusal(*flags).says("no component 'lib'")


def test_building_stax_names_the_libraries_that_are_missing(cmake):
    missing = [f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in ("yaml-cpp", "CLI11")]

    cmake.refusal(*missing, cwd=CHECKOUT).says("sudo apt-get install libyaml-cpp-dev libcli11-dev")


def test_a_cross_build_runs_stax_only_through_an_emulator(cmake):
    crossing = ["-DBUILD_TESTING=OFF", "-DCMAKE_SYSTEM_NAME=Linux"]

    cmake.configure(*crossing, cwd=CHECKOUT).says("CMAKE_CROSSCOMPILING_EMULATOR")
    assert "man-page" not in (cmake.folder / "build.ninja").read_text()

    cmake.configure(*crossing, "-DCMAKE_CROSSCOMPILING_EMULATOR=an-emulator", cwd=CHECKOUT)
    assert f"an-emulator {cmake.folder}/bin/stax man-page" in (cmake.folder / "build.ninja").read_text()


def test_only_the_tests_need_the_test_libraries(cmake):
    without_them = ["-DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_rapidcheck=ON"]

    cmake.configure(*without_them, "-DBUILD_TESTING=OFF", cwd=CHECKOUT)

    commands = (cmake.folder / "build.ninja").read_text().replace(str(cmake.folder), "")
    assert "bin/stax" in commands
    assert not any(name in commands for name in ("gtest", "gmock", "rapidcheck"))
    cmake.refusal("-DBUILD_TESTING=ON", cwd=CHECKOUT).says("GTest")
