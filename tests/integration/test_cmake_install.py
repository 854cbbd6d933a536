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


def test_only_the_tests_need_the_test_libraries(cmake):
    without_them = ["-DCMAKE_DISABLE_FIND_PACKAGE_GTest=ON", "-DCMAKE_DISABLE_FIND_PACKAGE_rapidcheck=ON"]

    cmake.configure(*without_them, "-DBUILD_TESTING=OFF", cwd=CHECKOUT)

    commands = (cmake.folder / "build.ninja").read_text().replace(str(cmake.folder), "")
    assert "bin/stax" in commands
    assert not any(name in commands for name in ("gtest", "gmock", "rapidcheck"))
    cmake.refusal("-DBUILD_TESTING=ON", cwd=CHECKOUT).says("GTest")
