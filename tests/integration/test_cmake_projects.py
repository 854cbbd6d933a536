"""Packages that bring their own CMakeLists.txt."""

import pytest

from harness import snapshot
from harness.cmake import (cmake_lists, compiled, config_package, expect, function_files, number_header, own_project,
                           printing)


def publish(sandbox, registry, name, *lines, packages=(), value=1, headers="", **keys):
    """A project whose one library has `int <name>(void)`."""
    reference = registry.ref(f"{name}:1")
    sandbox.publish(reference, function_files(name, value, headers) | own_project(name, *lines), packages, **keys)
    return reference


@pytest.mark.usefixtures("build_mode")
def test_projects_are_added_in_dependency_order_and_get_namespaced_targets(cmake, sandbox, registry):
    low = publish(sandbox, registry, "low", "add_library(low::low ALIAS low)")
    high = registry.ref("high:1")
    sandbox.publish(high, function_files("high", "low() + 1", "low.h") | own_project(
        "high", expect("TARGET low::low"), "target_link_libraries(high PRIVATE low::low)", "add_subdirectory(extra)",
    ) | {"extra/CMakeLists.txt": "add_library(extra INTERFACE)\ntarget_compile_definitions(extra INTERFACE EXTRA=3)\n"},
        [low])
    sandbox.manifest([{"ref": high, "as": "top"}])
    cmake.project(cmake.program(printing("high.h", "high()", "EXTRA"), "top::top", "top::high", "top::extra"))

    assert cmake.output() == "2 3"


@pytest.mark.usefixtures("build_mode")
def test_options_reach_only_their_package_and_follow_the_manifest(cmake, sandbox, registry):
    declares = ['option(FAST "" OFF)', 'set(LEVEL 1 CACHE STRING "")']
    references = {}
    for name, minimum in (("tuned", "3.25"), ("aged", "3.5"), ("stock", "3.25")):
        references[name] = registry.ref(f"{name}:1")
        sandbox.publish(references[name], function_files(name, "FAST * 10 + LEVEL") | own_project(
            name, *declares, f"target_compile_definitions({name} PRIVATE FAST=$<BOOL:${{FAST}}> LEVEL=${{LEVEL}})",
            minimum=minimum))
    cmake.project(expect("NOT DEFINED FAST AND NOT DEFINED LEVEL"), cmake.program(
        printing("tuned.h aged.h stock.h", "tuned()", "aged()", "stock()"), "tuned::tuned aged::aged stock::stock"))

    for options, output in (({"FAST": "ON", "LEVEL": 2}, "12 12 1"), ({"LEVEL": 3}, "3 3 1")):
        sandbox.manifest([*({"ref": references[name], "cmake": {"options": options}} for name in ("tuned", "aged")),
                          references["stock"]])
        assert cmake.output() == output


@pytest.mark.parametrize("line, options", [
    ('option(BUILD_SHARED_LIBS "" ON)', {}),
    ('set(BUILD_SHARED_LIBS ON CACHE BOOL "" FORCE)', {}),
    ("", {"BUILD_SHARED_LIBS": "ON"}),
])
def test_a_common_switch_stays_inside_its_package(cmake, sandbox, registry, line, options):
    sandbox.publish(registry.ref("eager:1"), {"CMakeLists.txt": cmake_lists(
        "eager", line, expect("BUILD_SHARED_LIBS"), "add_library(eager INTERFACE)", languages="NONE")})
    for name in ("before", "after"):
        sandbox.publish(registry.ref(f"{name}:1"), {"CMakeLists.txt": cmake_lists(
            name, expect("NOT BUILD_SHARED_LIBS"), f"add_library({name} INTERFACE)", languages="NONE")})
    sandbox.manifest([registry.ref("before:1"), {"ref": registry.ref("eager:1"), "cmake": {"options": options}},
                      registry.ref("after:1")])
    cmake.project(expect("NOT BUILD_SHARED_LIBS"), languages="NONE")

    for _ in range(2):
        cmake.configure()
        assert "BUILD_SHARED_LIBS" not in cmake.cache()


@pytest.mark.usefixtures("build_mode")
def test_the_projects_cache_is_left_as_it_was(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "pushy", 'set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)',
                              'set(CMAKE_C_FLAGS -DPUSHY CACHE STRING "" FORCE)', 'set(PUSHY_MODE 1 CACHE STRING "")',
                              "unset(MINE CACHE)")])
    cmake.project(expect("CMAKE_BUILD_TYPE STREQUAL Debug AND NOT CMAKE_C_FLAGS MATCHES PUSHY"))

    for flags in (["-DCMAKE_BUILD_TYPE=Debug", "-DMINE=a;b"], []):
        cmake.configure(*flags)
        cache = cmake.cache()
        assert (cache["CMAKE_BUILD_TYPE"], cache["CMAKE_C_FLAGS"], cache["MINE"]) == ("Debug", "", "a;b")
        assert "PUSHY_MODE" not in cache


def test_a_packages_checks_are_not_run_again_by_each_configure(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "probing", "include(CheckIncludeFile)",
                              "check_include_file(stdio.h HAVE_STDIO)", expect("HAVE_STDIO"))])
    cmake.project(expect("NOT DEFINED HAVE_STDIO"))

    assert "Looking for stdio.h" in cmake.configure().stdout
    assert "Looking for stdio.h" not in cmake.configure().stdout


@pytest.mark.usefixtures("build_mode")
def test_tests_other_targets_and_install_rules_stay_out(cmake, sandbox, registry):
    def rules(name):
        return ["include(CTest)", f"add_test(NAME {name}_test COMMAND false)", f"install(TARGETS {name})",
                f"install(FILES include/{name}.h TYPE INCLUDE)"]

    quiet = publish(sandbox, registry, "quiet", *rules("quiet"), "add_custom_target(example ALL COMMAND false)")
    shipped = publish(sandbox, registry, "shipped", *rules("shipped"))
    sandbox.manifest([quiet, {"ref": shipped, "build": "subproject", "cmake": {"install": True}}])
    cmake.project(cmake.program(printing("quiet.h", "quiet()"), "quiet::quiet"), "install(TARGETS app)",
                  "add_test(NAME own_test COMMAND app)", call="include(CTest)\nstax_add_packages()")
    prefix = sandbox.root / "prefix"

    assert cmake.output() == "1"
    tests = sandbox.run("ctest", "--test-dir", cmake.folder, "--show-only=json-v1").json()["tests"]
    cmake("--install", cmake.folder, "--prefix", prefix)

    assert [test["name"] for test in tests] == ["own_test"]
    assert sorted(path.name for path in prefix.rglob("*") if path.is_file()) == ["app", "libshipped.a", "shipped.h"]


@pytest.mark.usefixtures("build_mode")
def test_a_package_may_write_to_its_source_folder(cmake, sandbox, registry):
    here = "${CMAKE_CURRENT_SOURCE_DIR}"
    sandbox.publish(registry.ref("writer:1"), function_files("writer", "CONF", "conf.h") | own_project(
        "writer", f"if(EXISTS {here}/old.h)", f"file(RENAME {here}/old.h {here}/old.h.included)", "endif()",
        f'execute_process(COMMAND sh -c "echo \'#define CONF 6\' >include/conf.h" WORKING_DIRECTORY {here}',
        "                COMMAND_ERROR_IS_FATAL ANY)",
    ) | {"old.h": "", "include/conf.h": "#define CONF 0\n"})
    sandbox.manifest([registry.ref("writer:1")])
    sandbox.stax("build")
    published = snapshot(sandbox.installed("writer").resolve())
    cmake.project(cmake.program(printing("writer.h", "writer()"), "writer::writer"))
    cmake.obey_file_modes()

    assert cmake.output() == "6"
    cmake.configure()
    assert snapshot(sandbox.installed("writer").resolve()) == published


@pytest.mark.usefixtures("build_mode")
def test_a_package_may_ask_for_an_ancient_cmake(cmake, sandbox, registry):
    sandbox.publish(registry.ref("ancient:1"), function_files("ancient", 2) | own_project("ancient", minimum="2.8"))
    sandbox.manifest([registry.ref("ancient:1")])
    cmake.project(expect("NOT CMAKE_POLICY_VERSION_MINIMUM"),
                  cmake.program(printing("ancient.h", "ancient()"), "ancient::ancient"))

    for _ in range(2):
        assert "Warning" not in cmake.configure().stderr
    assert cmake.output() == "2"

    # The project's own code is still held to CMake's rules: a warning before CMake 4, and an error from then on.
    sandbox.write({"CMakeLists.txt": "cmake_minimum_required(VERSION 2.8)\n"}, "own")
    cmake.project("add_subdirectory(own)")
    cmake.configure(code=None).says("own/CMakeLists.txt:1", "Compatibility with CMake <")


@pytest.mark.usefixtures("build_mode")
def test_targets_come_first_unless_native_and_a_config_before_a_project(cmake, sandbox, registry):
    for name in ("described", "native"):
        sandbox.publish(registry.ref(f"{name}:1"), function_files(name, "WAY") | own_project(
            name, f"target_compile_definitions({name} PRIVATE WAY=2)"),
            targets=compiled(name, private={"defines": ["WAY=1"]}), cmake={"native": name == "native"})
    sandbox.publish(registry.ref("both:1"),
                    config_package("both", "1", 3) | {"CMakeLists.txt": "message(FATAL_ERROR unwanted)"})
    sandbox.manifest([registry.ref(f"{name}:1") for name in ("described", "native", "both")])
    cmake.project(cmake.program(printing("described.h native.h both.h", "described()", "native()", "BOTH"),
                                "described::described native::native both::both"))

    assert cmake.output() == "1 2 3"


@pytest.mark.usefixtures("build_mode")
def test_a_package_that_uses_stax_itself_gets_the_roots_packages(cmake, sandbox, registry):
    for number in (1, 2):
        sandbox.publish(registry.ref(f"base:{number}"), number_header("base", number))
    user = publish(sandbox, registry, "user", "find_package(Stax 0.1 REQUIRED)", "stax_add_packages()",
                   "target_link_libraries(user PRIVATE base::base)", packages=[registry.ref("base:1")], value="BASE",
                   headers="base.h")
    sandbox.manifest([user], overrides={registry.ref("base"): "2"})
    cmake.project(cmake.program(printing("user.h", "user()"), "user::user"),
                  "find_package(Stax QUIET COMPONENTS library NO_DEFAULT_PATH)", expect("NOT Stax_FOUND"))

    assert cmake.output() == "2"
