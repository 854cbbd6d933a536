"""Real libraries, unmodified and with no entry keys."""

import pytest

from harness.cmake import cmake_lists, expect, printing
from harness.libraries import (LIBRARIES, NoReference, differences_from_add_subdirectory, link_and_run,
                               machine_files_in_build, run_from_another_store)

pytestmark = pytest.mark.uninstrumented  # The time goes to their own builds.

CHEAP = ["zlib", "libpng", "fmt", "json", "lz4", "libexpat", "cjson", "jsoncpp", "snappy", "tinyxml2", "xxhash",
         "freetype"]
IN_EVERY_RUN = ["libpng", "xxhash"]
WITHOUT_CMAKE = ["fribidi", "libffi"]
WARNINGS = {"xxhash": ["warning: xxhash: its install rules name files that it lacks: xxhsum.1 [missing-files]"]}
INCOMPLETE = ["re2", "libgit2"]  # Debian's archives lack some of their files.


def mostly_for_a_release(names):
    return [pytest.param(name, marks=[] if name in IN_EVERY_RUN else pytest.mark.release) for name in names]


@pytest.mark.parametrize("name", mostly_for_a_release(CHEAP))
def test_it_links_and_runs_with_the_locked_copies(cmake, registry, name):
    assert "stax:" not in link_and_run(cmake, registry, LIBRARIES[name], {})


@pytest.mark.parametrize("name", mostly_for_a_release(["libpng", "fmt", "cjson", "xxhash", *WITHOUT_CMAKE]))
def test_it_is_compiled_once_and_runs_from_another_store(cmake, registry, name):
    said = link_and_run(cmake, registry, LIBRARIES[name], {}, "cached")

    assert [line for line in said.splitlines() if "warning" in line] == WARNINGS.get(name, [])
    if name not in WITHOUT_CMAKE:
        assert differences_from_add_subdirectory(cmake, registry, LIBRARIES[name], {}) == []
    run_from_another_store(cmake, LIBRARIES[name])


@pytest.mark.release
@pytest.mark.parametrize("name", LIBRARIES)
def test_compiled_once_it_gives_what_add_subdirectory_gives(cmake, registry, name):
    if name in INCOMPLETE:
        pytest.skip(f"{name} has no reference: Debian's archive lacks some of its files")
    library = LIBRARIES[name]
    link_and_run(cmake, registry, library, library.entry, "cached")

    try:
        assert differences_from_add_subdirectory(cmake, registry, library, library.entry) == []
    except NoReference as reason:
        pytest.skip(f"{name} has no reference: {reason}")


@pytest.mark.release
def test_curl_on_the_machines_openssl_comes_from_the_build_cache(cached, sandbox, registry):
    curl = {"ref": LIBRARIES["curl"].publish(sandbox, registry), "system": {"pkgConfig": ["openssl"]}}
    sandbox.manifest([curl], policy={"build": "cached", "undeclared": "deny"}, buildCache=registry.ref("builds"))
    cached.cmake.project(cached.cmake.program(
        printing("curl/curl.h", "curl_version_info(CURLVERSION_NOW)->ssl_version[0] == 'O'"), "curl::curl"))
    cached.configure("-DSTAX_BUILD_CACHE_PUSH=ON").says("pushed curl", "goes without: ")

    cached.use_new_store()

    assert cached.run() == ([], "1")


def test_the_machines_copy_would_be_noticed(cmake, sandbox):
    zlib = LIBRARIES["zlib"]
    program = cmake.program(zlib.program, "z", suffix="cpp")
    sandbox.write({"CMakeLists.txt": cmake_lists("app", program, languages="CXX")})
    cmake.output()

    assert {path.name.partition(".")[0] for path in machine_files_in_build(cmake, [zlib.debian])} == {
        "zlib", "zconf", "libz"}


@pytest.mark.release
def test_find_package_gives_them_under_the_names_that_cmake_knows(cmake, sandbox, registry):
    asked = {"libpng": ("PNG", "PNG::PNG"), "json": ("nlohmann_json 3.11", "nlohmann_json::nlohmann_json"),
             "googletest": ("GTest", "GTest::GTest"), "libexpat": ("EXPAT", "EXPAT::EXPAT"),
             "zlib": ("ZLIB", "ZLIB::ZLIB")}
    libraries = [LIBRARIES[name] for name in asked]
    sandbox.manifest([library.publish(sandbox, registry) for library in libraries])
    source = """
        #include <expat.h>
        #include <gtest/gtest.h>
        #include <nlohmann/json_fwd.hpp>
        #include <png.h>
        #include <zlib.h>
        int main() {
          return !(png_access_version_number() && XML_ExpatVersion() && zlibVersion() && testing::TempDir()[0]);
        }
        """
    cmake.project(*(f"find_package({request} REQUIRED)" for request, _ in asked.values()),
                  expect('EXISTS "${ZLIB_INCLUDE_DIR}/zconf.h"'),
                  cmake.program(source, *(target for _, target in asked.values()), suffix="cpp"), languages="C CXX")

    cmake.output()

    assert machine_files_in_build(cmake, [one.debian for one in libraries]) == set()
