"""The keys `linkage` and `configuration`, and the project's settings as each build system gets them."""

import re

import pytest

from harness.cmake import (CROSS_SYSROOT, can_cross_compile, cmake_lists, compiled, cross_toolchain, function_files,
                           own_project, printing)
from harness.compiling import compiled_in

# The digits tell whether it was optimised, whether it asserts, and whether the project's own flag came.
SETTINGS = "\n".join(["#ifdef __OPTIMIZE__", "#define OPTIMISED 100", "#else", "#define OPTIMISED 200", "#endif",
                      "#ifdef NDEBUG", "#define ASSERTS 0", "#else", "#define ASSERTS 10", "#endif", ""])
DEBUG = ["-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_C_FLAGS=-DMINE=1"]


def sources(name):
    return function_files(name, "OPTIMISED + ASSERTS + MINE", "settings.h") | {"include/settings.h": SETTINGS}


def publish_one_of_each(cached):
    meson = """project('mes', 'c', default_options: ['b_ndebug=if-release'])
        library('mes', 'mes.c', include_directories: 'include', install: true)
        install_headers('include/mes.h')"""
    autotools = {"configure.ac": "AC_INIT([aut], [1])\nAM_INIT_AUTOMAKE([foreign])\nLT_INIT\n"
                                 "AC_CONFIG_FILES([Makefile])\nAC_OUTPUT\n",
                 "Makefile.am": "lib_LTLIBRARIES = libaut.la\nlibaut_la_SOURCES = aut.c\n"
                                "include_HEADERS = include/aut.h\nAM_CPPFLAGS = -Iinclude\n"}
    return [cached.publish("cma", sources("cma") | own_project("cma")),
            cached.publish("des", sources("des"), targets=compiled("des")),
            cached.publish("mes", sources("mes") | {"meson.build": meson}),
            cached.publish("aut", sources("aut") | autotools)]


def call_all(cached, *names):
    program = printing(" ".join(f"{name}.h" for name in names), *(f"{name}()" for name in names))
    cached.cmake.project(cached.cmake.program(program, *(f"{name}::{name}" for name in names)))


def shared_packages(cached):
    loaded = cached.sandbox.run("ldd", cached.cmake.folder / "app").stdout
    return sorted(re.findall(r"lib\S*(cma|des|mes|aut|one|two)\S* => /", loaded))


def test_the_policy_holds_for_every_build_system(cached, sandbox):
    sandbox.manifest(publish_one_of_each(cached),
                     policy={"build": "cached", "linkage": "shared", "configuration": "Release"})
    call_all(cached, "cma", "des", "mes", "aut")

    assert cached.run(*DEBUG)[1] == "101 101 101 101"
    assert shared_packages(cached) == ["aut", "cma", "des", "mes"]


def test_a_variable_replaces_the_policy_and_an_entry_has_the_last_word(cached, sandbox):
    one, two = (cached.publish(name, sources(name) | own_project(name)) for name in ("one", "two"))
    sandbox.manifest([one, {"ref": two, "linkage": "shared", "cmake": {"options": {"CMAKE_BUILD_TYPE": "Release"}}}],
                     policy={"build": "cached", "linkage": "shared", "configuration": "Release"})
    call_all(cached, "one", "two")

    assert cached.run(*DEBUG, "-DSTAX_LINKAGE=static", env={"STAX_CONFIGURATION": "Debug"})[1] == "211 101"
    assert shared_packages(cached) == ["two"]

    # A project in Release shares what was compiled as Release for one in Debug.
    assert compiled_in(cached.configure(DEBUG[1], "-DCMAKE_BUILD_TYPE=Release")) == ["one"]
    cached.refusal("-DSTAX_LINKAGE=dynamic").says("STAX_LINKAGE is 'dynamic'", "shared or static")
    cached.refusal("-DSTAX_CONFIGURATION=Relase").says("there is no configuration named Relase", "stax.yaml:")


def test_a_build_that_ignores_the_linkage_is_named(cached):
    lists = cmake_lists("lib", "include_directories(include)", "add_library(lib STATIC lib.c)")
    files = function_files("lib", 1) | {"CMakeLists.txt": lists}
    cached.declare([{"ref": cached.publish("lib", files), "linkage": "shared"}])
    cached.call("lib")

    cached.configure().says("lib: its build does not make lib a shared library", "[linkage]")


def test_meson_asserts_in_debug_and_takes_the_newer_standard(cached):
    def package(name, standard):
        return cached.publish(name, {
            f"{name}.h": f'extern "C" int {name}();',
            "lib.cpp": f'{SETTINGS}extern "C" int {name}() {{ return __cplusplus / 100 * 100 + ASSERTS; }}',
            "meson.build": f"""project('{name}', 'cpp', default_options: ['b_ndebug=if-release', 'cpp_std={standard}'])
                library('{name}', 'lib.cpp', install: true)
                install_headers('{name}.h')"""})

    cached.declare([package("newer", "c++17"), package("older", "c++11")])
    cached.cmake.project(cached.cmake.program(printing("newer.h older.h", "newer()", "older()"), "newer::newer",
                                              "older::older", suffix="cpp"), languages="CXX")

    assert cached.run("-DCMAKE_BUILD_TYPE=Debug", "-DCMAKE_CXX_STANDARD=14")[1] == "201710 201410"


@pytest.mark.newest_tools
def test_settings_are_taken_as_cmake_takes_them(cached):
    cached.declare([cached.library("lib", "MINE")])
    cached.call("lib", languages="C CXX",
                before="set(CMAKE_CXX_STANDARD 26)\nset_property(DIRECTORY PROPERTY COMPILE_DEFINITIONS -DMINE=5)")

    assert compiled_in(cached.configure()) == ["lib"]
    assert "C flags: -DMINE=5\n" in (cached.entries[0] / "stax-inputs.txt").read_text()


@pytest.mark.skipif(not can_cross_compile(), reason="needs a cross-compiler and qemu")
def test_meson_is_told_the_byte_order_that_the_compiler_has(cached, sandbox):
    meson = "project('lib', 'c')\nerror('it is ' + host_machine.endian())"
    cached.declare([cached.publish("lib", function_files("lib", 1) | {"meson.build": meson})])
    cached.call("lib", before='string(APPEND CMAKE_C_FLAGS " -U__BYTE_ORDER__ -D__BYTE_ORDER__=__ORDER_BIG_ENDIAN__")')

    cached.refusal(cross_toolchain(sandbox)).says("it is big")


@pytest.mark.skipif(not can_cross_compile(), reason="needs a cross-compiler and qemu")
def test_a_package_runs_the_hosts_build_of_a_library_that_it_also_links(cached, sandbox):
    config = ("function(gen_header file)\n  add_custom_command(OUTPUT ${file} COMMAND Gen::maker > ${file})\n"
              "endfunction()")
    gen = cached.library("gen", 1, "add_executable(maker maker.c)", "add_executable(Gen::maker ALIAS maker)",
                         "install(TARGETS gen maker EXPORT gen)",
                         "install(FILES genConfig.cmake DESTINATION lib/cmake/gen)",
                         "set_property(TARGET gen PROPERTY INTERFACE_INCLUDE_DIRECTORIES"
                         " $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)",
                         "install(EXPORT gen NAMESPACE Gen:: FILE targets.cmake DESTINATION lib/cmake/gen)",
                         files={"genConfig.cmake": config,
                                "maker.c": '#include <stdio.h>\nint main(void) { puts("#define MADE 7"); }'})
    lib = cached.library("lib", "MADE + gen()", "find_package(gen REQUIRED)", "gen_header(made.h)",
                         "target_sources(lib PRIVATE made.h)", "target_link_libraries(lib PRIVATE gen::gen)",
                         "target_include_directories(lib PRIVATE ${PROJECT_BINARY_DIR})", headers="made.h gen.h")
    cached.declare([gen, {"ref": gen, "tool": True}, {"ref": lib, "needs": ["gen"]}])
    cached.call("lib")

    cached.configure(cross_toolchain(sandbox))
    cached.cmake.build()

    assert sandbox.run("qemu-aarch64", "-L", CROSS_SYSROOT, cached.cmake.folder / "app").stdout == "8"
