"""A user of a package gets through stax what the package's own build would give it."""

import shutil
from dataclasses import replace

import pytest

from harness.differential import Outcome, differences, read_flags
from harness.differential_cases import Comparison, cmake_packages, read_tables

pytestmark = [pytest.mark.newest_tools, pytest.mark.uninstrumented]  # The time goes to CMake and the compilers.

CMAKE = read_tables("differential_cmake.yaml")
PKG_CONFIG = read_tables("differential_pkg_config.yaml")
DEBUG = "-DCMAKE_BUILD_TYPE=Debug"


def chosen(cases):
    if not cases:
        pytest.skip("STAX_TEST_CASES names none of its cases")
    return cases


def assert_alike(comparison):
    if report := comparison.report():
        pytest.fail(f"these differ from the build without stax:\n{report}", pytrace=False)


@pytest.mark.parametrize("table", [table for table in CMAKE if table != "fortran"])
def test_a_cmake_package_gives_what_add_subdirectory_gives(sandbox, registry, table):
    cases = chosen(CMAKE[table])
    comparison = Comparison(sandbox, registry, cases, cmake_packages(cases))

    comparison.expect_as_add_subdirectory(DEBUG)
    comparison.try_cmake("cached", DEBUG)
    comparison.try_cmake("subproject", DEBUG)

    assert_alike(comparison)


@pytest.mark.skipif(not shutil.which("gfortran"), reason="needs gfortran")
def test_a_fortran_library_brings_its_runtime(sandbox, registry):
    cases = chosen(CMAKE["fortran"])
    comparison = Comparison(sandbox, registry, cases, cmake_packages(cases))

    # CMake knows a language's runtime only where that is enabled. A compiled package must bring it by itself.
    comparison.expect_as_add_subdirectory(languages="C CXX Fortran")
    comparison.try_cmake("cached")
    comparison.try_cmake("subproject", languages="C CXX Fortran")

    assert_alike(comparison)


def test_pkg_config_gives_of_a_cmake_package_what_add_subdirectory_gives(sandbox, registry):
    # pkg-config knows only the default target, so here that target links all the cases.
    # Its flags are the same for each language, so programs in C are enough.
    cases = chosen([replace(case, package="sayable", link="sayable::sayable", program=["c"],
                            prints=case.prints.partition(" | ")[0])
                    for table in CMAKE.values() for case in table if case.pkg_config])
    comparison = Comparison(sandbox, registry, cases, cmake_packages(cases, default_links_all=True))

    comparison.expect_as_add_subdirectory()
    comparison.try_pkg_config()

    assert_alike(comparison)


@pytest.mark.parametrize("table", PKG_CONFIG)
def test_a_configure_package_gives_what_its_pc_files_say(sandbox, registry, table):
    cases = chosen(PKG_CONFIG[table])
    comparison = Comparison(sandbox, registry, cases, {case.name: case.configure_files() for case in cases})

    comparison.expect_as_pkg_config()
    comparison.try_cmake("cached")
    comparison.try_pkg_config()

    assert_alike(comparison)


@pytest.mark.parametrize("expected, actual, found", [
    ("-DA -DB=2", "-D B=2 -DA=1", []),
    ("-DA -DB=2", "-DA -DB=3", ["defines: ['B=3'], not ['B=2']"]),
    ("-DA -UA", "-UA -DA", ["defines: ['A=1'], not ['A=<undefined>']"]),
    ("-fa -fb", "-fb -fa", ["options: ['-fb', '-fa'], not ['-fa', '-fb']"]),
    ("-Wall -Wa,-x", "", ["options: [], not ['-Wa,-x']"]),
    ("-std=c99 -std=c11", "-std=c99", ["standard: 'c99', not 'c11'"]),
    ("-include one/a.h", "-include copy/a.h -include b.h", ["forced includes: ['a.h', 'b.h'], not ['a.h']"]),
    ("-Ione", "-isystem copy", []),
    ("-Ione", "", ["<a.h> is missing"]),
    ("-Iempty", "-Iempty -Ione", ["<a.h> is visible"]),
    ("-Ione -Iother", "-isystem one -Iother", ["<a.h> is another file"]),
])
def test_the_comparison_tells_a_difference_from_another_spelling(sandbox, expected, actual, found):
    folder = sandbox.write({"one/a.h": "1", "copy/a.h": "1", "other/a.h": "2"})
    outcomes = [Outcome({"a.c": read_flags(flags.split(), folder, folder)}) for flags in (expected, actual)]

    assert differences(*outcomes, ["a.h"], warnings=False) == found
