"""Projects that have no stax line in their CMake files."""

import json
from pathlib import Path

import pytest

from harness.cmake import cmake_lists, expect, function_files, number_header, own_project, printing
from harness.compiling import compiled_in
from harness.git import Repository
from harness.projects import PROJECTS, adopt
from harness.rows import debian_source
from harness.sandbox import Executable

NOWHERE = "http://127.0.0.1:1/lib"
ON_LIB = printing("lib.h", "lib()")


def write_project(cmake, *lines, source=ON_LIB, link="lib::lib"):
    cmake.project(*lines, cmake.program(source, link), way_in="", call="")


def configure(cmake, *flags, **options):
    return cmake.sandbox.stax("configure", "-B", cmake.folder, "-G", "Ninja", *flags, **options)


@pytest.fixture
def lib(cached):
    """Its function gives NUMBER, which the project's flags may set."""
    files = {"include/number.h": "#ifndef NUMBER\n#define NUMBER 7\n#endif"}
    cached.declare([cached.library("lib", "NUMBER", headers="number.h", files=files)])


DECLARE = f"include(FetchContent)\nFetchContent_Declare(lib GIT_REPOSITORY {NOWHERE} GIT_TAG v9)\n"
REQUESTS = {
    "find_package": ("find_package(lib REQUIRED)", "lib::lib"),
    "config": ("find_package(Lib CONFIG REQUIRED)", "lib::lib"),
    "find_library": ("find_library(FILE lib REQUIRED)\nfind_path(FOLDER lib.h REQUIRED)\n"
                     "include_directories(${FOLDER})", "${FILE}"),
    "pkg_config": ("find_package(PkgConfig REQUIRED)\npkg_check_modules(L REQUIRED IMPORTED_TARGET lib)",
                   "PkgConfig::L"),
    "fetch_content": (DECLARE + "FetchContent_MakeAvailable(lib)", "lib"),
    "populate": (DECLARE + "FetchContent_GetProperties(lib)\nif(NOT lib_POPULATED)\n  FetchContent_Populate(lib)\n"
                 "  add_subdirectory(${lib_SOURCE_DIR} ${lib_BINARY_DIR})\nendif()", "lib"),
    "link_alone": ("", "lib::lib"),
    "plain_name_alone": ("", "lib"),
}


@pytest.mark.parametrize("way", REQUESTS)
def test_the_locked_copy_wins_each_way_of_asking(cmake, lib, build_mode, way):
    lines, link = REQUESTS[way]
    write_project(cmake, lines, link=link)
    assert "Warning" not in configure(cmake).stderr
    assert cmake.output() == "7"
    cmake.configure()
    assert cmake.output() == "7"


def test_a_project_builds_what_it_has_only_populated(sandbox, cmake, registry):
    sandbox.publish(registry.ref("lib:1"), function_files("lib", 4))
    sandbox.manifest([{"ref": registry.ref("lib:1"), "targets": {}}])
    write_project(cmake, DECLARE, """FetchContent_GetProperties(lib)
        if(NOT lib_POPULATED)
          FetchContent_Populate(lib)
          add_library(lib ${lib_SOURCE_DIR}/lib.c)
          target_include_directories(lib PUBLIC ${lib_SOURCE_DIR}/include)
        endif()""", link="lib")
    configure(cmake)
    assert cmake.output() == "4"
    assert "FETCHCONTENT_SOURCE_DIR_LIB" not in cmake.cache()


def test_find_program_gets_a_locked_tool(sandbox, cmake, registry):
    sandbox.publish(registry.ref("bison:1"), {"bin/bison": Executable("#!/bin/sh\necho locked")},
                    tools={"bison": "bin/bison"})
    sandbox.manifest([{"ref": registry.ref("bison:1"), "tool": True}])
    cmake.project("find_program(TOOL bison REQUIRED)", "execute_process(COMMAND ${TOOL})", way_in="", call="")
    assert "locked\n" in configure(cmake).stdout


def test_packages_get_the_flags_that_the_project_sets_before_it_asks(cmake, lib):
    write_project(cmake, 'string(APPEND CMAKE_C_FLAGS " -DNUMBER=9")', "find_package(Threads)", "find_package(lib)")
    configure(cmake)
    assert cmake.output() == "9"


def test_packages_are_compiled_in_one_run_and_a_group_only_on_request(cmake, cached):
    cached.declare([cached.library("lib", 7), cached.library("other", 1),
                    {"ref": cached.library("check", 2), "group": "test"}])
    write_project(cmake, "find_package(lib REQUIRED)", expect("TARGET other::other"),
                  "if(TESTS)\n  find_package(check REQUIRED)\nendif()")
    assert compiled_in(configure(cmake)) == ["lib", "other"]
    assert compiled_in(configure(cmake, "-DTESTS=ON")) == ["check"]


@pytest.mark.parametrize("way", ["find_library", "pkg_config"])
def test_a_search_that_names_a_package_of_a_group_gets_it(cmake, cached, way):
    cached.declare([{"ref": cached.library(name, 7), "group": "test"} for name in ("lib", "check")])
    lines, link = REQUESTS[way]
    write_project(cmake, lines, link=link)
    assert compiled_in(configure(cmake)) == ["lib"]
    assert cmake.output() == "7"


def test_a_find_module_that_is_included_finds_the_locked_copy(cmake, cached):
    files = function_files("zlib", 7) | {"CMakeLists.txt": cmake_lists(
        "zlib", "add_library(z zlib.c)", "target_include_directories(z PUBLIC include)")}
    cached.declare([cached.publish("zlib", files)])
    write_project(cmake, "include(FindZLIB)", "include_directories(${ZLIB_INCLUDE_DIRS})",
                  source=printing("zlib.h", "zlib()"), link="${ZLIB_LIBRARIES}")
    configure(cmake)
    assert cmake.output() == "7"


@pytest.mark.parametrize("tag, fast, warning", [
    ("v1.0.0", "TRUE", ""), ("{commit}", "ON", ""), ("v2.0.0", "ON", "GIT_TAG v2.0.0, and not v1.0.0"),
    ("v1.0.0", "OFF", "FAST=OFF, and not FAST=ON")])
def test_a_declaration_that_differs_from_the_entry_warns(sandbox, cmake, build_mode, tag, fast, warning):
    repository = Repository(sandbox, "lib")
    repository.commit(function_files("lib", 5) | own_project("lib", 'option(FAST "" OFF)'), "v1.0.0")
    sandbox.manifest([repository.entry(rev="v1.0.0") | {"cmake": {"options": {"FAST": "ON"}}}])
    tag = tag.format(commit=repository.git("rev-parse", "HEAD")[:12])
    write_project(cmake, f"set(FAST {fast})", DECLARE.replace("v9", tag), "FetchContent_MakeAvailable(lib)", link="lib")
    said = " ".join(configure(cmake).stderr.split())
    assert warning in said and said.count("Warning") == bool(warning)


@pytest.mark.parametrize("place", ["project", "toolchain"])
def test_top_level_includes_that_a_file_sets_are_kept_beside_stax(sandbox, cmake, lib, place):
    setting = "set(CMAKE_PROJECT_TOP_LEVEL_INCLUDES ${CMAKE_CURRENT_LIST_DIR}/own.cmake)\n"
    write_project(cmake, expect("OWN"), "find_package(lib REQUIRED)")
    code = sandbox.read("CMakeLists.txt")
    sandbox.write({"own.cmake": "set(OWN ON)", "toolchain.cmake": setting * (place == "toolchain"),
                   "CMakeLists.txt": code.replace("project(", setting * (place == "project") + "project(")})
    configure(cmake, "--toolchain", "toolchain.cmake")
    cmake.configure()
    assert cmake.output() == "7"


def test_a_folder_that_asks_first_does_not_keep_the_packages_from_the_others(sandbox, cmake, lib, build_mode):
    sandbox.write({"one/CMakeLists.txt": "function(ask)\n  find_package(lib REQUIRED)\nendfunction()\nask()"})
    lines, link = REQUESTS["pkg_config"]
    write_project(cmake, "add_subdirectory(one)", lines, REQUESTS["find_library"][0], link=f"{link} ${{FILE}}")
    configure(cmake)
    assert cmake.output() == "7"


def test_what_is_not_locked_comes_from_the_machine(cmake, lib):
    write_project(cmake, "find_package(ZLIB REQUIRED)", "find_package(lib REQUIRED)", "find_package(Absent QUIET)",
                  source=printing("lib.h zlib.h", "lib() + (int)compressBound(0)"), link="lib::lib ZLIB::ZLIB")
    configure(cmake)
    assert cmake.output() == "20"


@pytest.mark.parametrize("is_relative", [False, True])
def test_a_submodule_that_is_not_checked_out_is_replaced(sandbox, cmake, build_mode, is_relative):
    repository = Repository(sandbox, "lib")
    repository.commit(function_files("lib", 5) | own_project("lib"), "v1.0.0")
    sandbox.manifest([repository.entry(rev="v1.0.0")])
    url = "../lib.git" if is_relative else repository.url
    sandbox.write({".gitmodules": f'[submodule "lib"]\npath = extern/lib\nurl = {url}\n',
                   "own/CMakeLists.txt": "set(OWN ON PARENT_SCOPE)"})
    write_project(cmake, "add_subdirectory(own)", expect("OWN"), "add_subdirectory(extern/lib)", link="lib")
    configure(cmake)
    assert cmake.output() == "5"


def test_it_works_beside_a_toolchain_file_and_other_top_level_includes(sandbox, cmake, lib):
    sandbox.write({"toolchain.cmake": "set(CMAKE_C_FLAGS_INIT -DNUMBER=3)", "own.cmake": "set(OWN ON)"})
    write_project(cmake, expect("OWN"), "find_package(lib REQUIRED)")
    configure(cmake, "--toolchain", "toolchain.cmake",
              f"-DCMAKE_PROJECT_TOP_LEVEL_INCLUDES={sandbox.project}/own.cmake")
    configure(cmake)
    assert cmake.cache()["CMAKE_PROJECT_TOP_LEVEL_INCLUDES"].count(";") == 1
    assert cmake.output() == "3"


def write_preset(cmake, includes):
    preset = {"name": "dev", "generator": "Ninja", "binaryDir": str(cmake.folder),
              "cacheVariables": {"CMAKE_PROJECT_TOP_LEVEL_INCLUDES": includes}}
    cmake.sandbox.write({"CMakePresets.json": json.dumps({"version": 3, "configurePresets": [preset]})})


def test_a_preset_of_the_project_keeps_its_own_includes(sandbox, cmake, lib):
    sandbox.write({"own.cmake": "set(OWN ON)"})
    write_preset(cmake, "${sourceDir}/own.cmake")
    write_project(cmake, expect("OWN"), "find_package(lib REQUIRED)")
    sandbox.stax("configure", "--preset", "dev")
    assert cmake.output() == "7"


def test_a_preset_loads_an_installed_stax_with_plain_cmake(sandbox, cmake, lib, installation):
    include = Path(sandbox.run(installation / "bin/stax", "configure", "--print-include").stdout.rstrip("\n"))
    assert include.is_relative_to(installation) and include.parts[-3:] == ("cmake", "Stax", "Provide.cmake")
    write_preset(cmake, str(include))
    write_project(cmake, "find_package(lib REQUIRED)")
    cmake("--preset", "dev", env={"STAX": None})
    assert cmake.output() == "7"


def test_a_project_that_calls_stax_itself_works_too(cmake, lib):
    cmake.project(cmake.program(ON_LIB, "lib::lib"))
    assert "Warning" not in configure(cmake).stderr
    assert cmake.output() == "7"


def test_a_change_of_the_manifest_reaches_the_next_build(cmake, cached, lib):
    write_project(cmake, "find_package(lib REQUIRED)")
    configure(cmake)
    cached.sandbox.publish(cached.registry.ref("lib:2"), function_files("lib", 8) | own_project("lib"))
    cached.declare([cached.registry.ref("lib:2")])
    assert cmake.output() == "8"


def test_the_exit_code_is_cmakes_and_a_missing_manifest_is_explained(cmake):
    write_project(cmake)
    configure(cmake, code=1).says("stax.yaml", "stax import")


@pytest.fixture(scope="module")
def cpm():
    """The real CPM.cmake, which Debian has only inside another project."""
    return next(debian_source("seqan-needle", "trixie").glob("vendor/cpm/CPM_*.cmake"))


@pytest.mark.parametrize("group", [{}, {"group": "test"}])
@pytest.mark.parametrize("asked", ["1.3.1", "1.1.0"])
def test_cpm_gets_the_locked_copy_and_another_version_warns(sandbox, cmake, registry, cpm, build_mode, asked, group):
    sandbox.publish(registry.ref("lib:1.3.1"), function_files("lib", 7) | own_project("lib"))
    sandbox.manifest([{"ref": registry.ref("lib:1.3.1"), **group}])
    write_project(cmake, f"include({cpm})", f"CPMAddPackage(NAME lib VERSION {asked} GIT_REPOSITORY {NOWHERE})",
                  expect("EXISTS ${lib_SOURCE_DIR}/lib.c"), link="lib")
    said = " ".join(configure(cmake, f"-DCPM_SOURCE_CACHE={sandbox.root}/cpm").stderr.split())
    assert ("CPM asks for lib 1.1.0, and gets the lib 1.3.1" in said) == (asked == "1.1.0")
    assert cmake.output() == "7"


def test_a_project_is_told_what_to_do_about_a_library_that_calls_stax(sandbox, cmake, registry):
    sandbox.publish(registry.ref("zlib:1.3"), number_header("zlib", 1))
    sandbox.manifest([registry.ref("zlib:1.3")], "library")
    cmake.project(under="library")
    sandbox.write({"CMakeLists.txt": cmake_lists("parent", "find_package(ZLIB REQUIRED)", "add_subdirectory(library)")})
    said = " ".join(cmake.configure().stderr.split())
    assert "-DSTAX_PROVIDED=zlib" in said and "Call stax_add_packages() first" not in said
    assert "Warning" not in cmake.configure("-DSTAX_PROVIDED=zlib").stderr


@pytest.mark.uninstrumented
def test_a_real_project_moves_with_two_commands(sandbox, server):
    outcome = adopt(PROJECTS["libcbor"], sandbox, server)
    assert outcome.packages == ["cmocka"] and outcome.tests > 0
