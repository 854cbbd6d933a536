"""What CMake projects do that a translation into Bazel rules can get wrong."""

import platform
import re
from functools import partial

import pytest

from harness import Executable
from harness.bazel import GNU_LD, has_bzlmod, printing, publish_project, rule
from harness.cmake import cannot_see, cmake_lists, function_files

on_x86_64 = pytest.mark.skipif(platform.machine() != "x86_64", reason="needs x86-64")


@pytest.fixture
def project(bazel, registry):
    return partial(publish_project, bazel.sandbox, registry)


@pytest.fixture
def library(bazel, project):
    """Declares the package `lib` alone, with a program that prints what lib() gives."""
    def declare(*arguments, entry=None, **options):
        bazel.declare([{"ref": project("lib", *arguments, **options), **(entry or {})}])
        bazel.call("lib")
    return declare


def test_it_is_the_top_project_and_may_write_to_its_sources(bazel, library):
    library("CONF", """
        if(NOT CMAKE_SOURCE_DIR STREQUAL PROJECT_SOURCE_DIR OR BUILD_SHARED_LIBS OR BUILD_TESTING)
          message(FATAL_ERROR "not as expected")
        endif()
        file(RENAME ${PROJECT_SOURCE_DIR}/include/conf.h ${PROJECT_SOURCE_DIR}/include/conf.h.old)
        file(WRITE ${PROJECT_BINARY_DIR}/conf.h "#define CONF 2\n")
        target_include_directories(lib PRIVATE ${PROJECT_BINARY_DIR})""",
            headers="conf.h", files={"include/conf.h": "#define CONF 1\n"})

    assert bazel.output() == "2"
    assert "include/conf.h" in bazel.files("lib")


def test_users_get_what_is_public_and_nothing_else(bazel, library):
    library("OF_FOLDER + OWN + INNER", """
        add_compile_definitions(OF_FOLDER=100)
        target_compile_definitions(lib PUBLIC SHOWN=4 PRIVATE OWN=20)
        target_include_directories(lib PRIVATE inner)""",
            headers="inner.h", files={"inner/inner.h": "#define INNER 3\n"})
    bazel.program("#if defined OF_FOLDER || defined OWN\n#error leaked\n#endif\n" + cannot_see("inner.h")
                  + printing("lib.h", "lib()", "SHOWN"), "@stax//lib")

    assert bazel.output() == "123 4"


def test_a_language_that_only_a_subfolder_enables(bazel, library):
    library(1, "add_subdirectory(part)", files={
        "part/CMakeLists.txt": "enable_language(CXX)\nadd_library(part part.cpp)\n"
                               "target_compile_features(part PUBLIC cxx_std_17)",
        "part/part.cpp": '#include <string>\nextern "C" int part() { return std::stoi("7"); }\n'})
    bazel.program("int part(void);\n" + printing("", "part()"), "@stax//lib:part")

    assert bazel.output() == "7"


def test_every_target_has_its_built_installed_and_alias_names(bazel, library):
    library(1, """
        add_library(second_static STATIC second.c)
        target_include_directories(second_static PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>)
        add_library(lib::nickname ALIAS second_static)
        set_target_properties(second_static PROPERTIES EXPORT_NAME Second)
        install(TARGETS second_static EXPORT names)
        install(DIRECTORY include/ DESTINATION include)
        install(EXPORT names NAMESPACE lib:: DESTINATION lib/cmake/lib)""", files=function_files("second", 2))

    for name in ("second_static", "nickname", "Second"):
        bazel.call("second", f"@stax//lib:{name}")
        assert bazel.output() == "2"


def test_headers_lie_as_the_install_rules_put_them(bazel, sandbox, registry):
    sandbox.publish(registry.ref("flat:1"), {
        "flat.h": "int flat(void);\n", "flat.c": '#include "flat.h"\nint flat(void) { return 3; }\n',
        "CMakeLists.txt": cmake_lists("flat", "add_library(flat flat.c)", "install(TARGETS flat)",
                                      "install(FILES flat.h DESTINATION include/deep)")})
    bazel.declare([registry.ref("flat:1")])
    bazel.program(printing("deep/flat.h", "flat()"), "@stax//flat")

    assert bazel.output() == "3"


def test_files_that_a_program_of_the_package_or_a_custom_target_makes(bazel, library):
    library("BY_PROGRAM + BY_TARGET", """
        add_executable(maker maker.c)
        add_custom_command(OUTPUT made.table COMMAND maker > made.table)
        target_sources(lib PRIVATE ${PROJECT_BINARY_DIR}/made.table)
        add_custom_target(late COMMAND ${CMAKE_COMMAND} -E copy ${PROJECT_SOURCE_DIR}/late.in late.h)
        add_dependencies(lib late)
        target_include_directories(lib PRIVATE ${PROJECT_BINARY_DIR})""", headers="made.table late.h", files={
        "maker.c": '#include <stdio.h>\nint main(void) { puts("#define BY_PROGRAM 40"); }\n',
        "late.in": "#define BY_TARGET 2\n"})

    assert bazel.output() == "42"


def test_an_optional_library_of_the_machine_is_not_found(bazel, library):
    library("WITH_ZLIB", """
        find_package(ZLIB)
        find_library(MATH m REQUIRED)
        target_link_libraries(lib PRIVATE ${MATH})
        target_compile_definitions(lib PRIVATE WITH_ZLIB=$<BOOL:${ZLIB_FOUND}>)""")

    assert bazel.output() == "0"


def test_a_folder_of_the_machine_is_refused(bazel, library, tmp_path):
    library(1, f"target_include_directories(lib PRIVATE {tmp_path})")

    bazel.refusal("//app").says(f"lib of lib takes {tmp_path} from this machine", "stax.yaml:2:3")


def test_a_check_links_the_locked_dependency_and_sees_its_version(bazel, project):
    base = project("base", 30, files={"CMakeLists.txt": cmake_lists(
        "base VERSION 1.0.0", "add_library(base base.c)", "target_include_directories(base PUBLIC include)")})
    bazel.declare([project("lib", "base() + HAS_BASE + MAJOR", """
        find_package(base REQUIRED)
        include(CheckSymbolExists)
        set(CMAKE_REQUIRED_LIBRARIES base::base)
        check_symbol_exists(base base.h HAS_BASE)
        string(SUBSTRING ${base_VERSION} 0 1 major)
        target_compile_definitions(lib PRIVATE HAS_BASE=$<BOOL:${HAS_BASE}> MAJOR=${major}00)
        target_link_libraries(lib PRIVATE base::base)""", headers="base.h"), base])
    bazel.program(cannot_see("base.h") + printing("lib.h", "lib()"), "@stax//lib")

    assert bazel.output() == "131"


def test_a_path_of_the_configure_is_taken_out_of_a_define(bazel, library):
    library("CHOSEN", 'target_compile_definitions(lib PRIVATE CHOICE="${PROJECT_SOURCE_DIR}/choice.h")',
            files={"choice.h": "#define CHOSEN 5\n", "lib.c": "#include CHOICE\nint lib(void) { return CHOSEN; }\n"})

    assert bazel("run", "//app").says("its define CHOICE names a file of its configure").stdout == "5"
    assert re.search(r'CHOICE=[\\"\']+source/choice.h', (bazel.repository("lib") / "BUILD.bazel").read_text())


@on_x86_64
def test_assembly_that_is_given_the_language_c(bazel, library):
    library("assembled()", """
        target_sources(lib PRIVATE assembled.S)
        set_source_files_properties(assembled.S PROPERTIES LANGUAGE C)""", headers="assembled.h", files={
        "include/assembled.h": "int assembled(void);\n",
        "assembled.S": '.section .note.GNU-stack,"",@progbits\n.text\n'
                       '.globl assembled\nassembled: mov $7, %eax\nret\n'})

    assert bazel.output() == "7"


@on_x86_64
def test_object_libraries_and_a_language_that_bazel_lacks(bazel, library):
    library("part() + assembled()", """
        enable_language(ASM_NASM)
        add_library(part OBJECT part.c)
        target_include_directories(part PRIVATE include)
        target_sources(lib PRIVATE $<TARGET_OBJECTS:part> assembled.asm)""", headers="part.h assembled.h", files={
        **function_files("part", 10), "include/assembled.h": "int assembled(void);\n",
        "assembled.asm": "section .note.GNU-stack noalloc noexec\nsection .text\nglobal assembled\n"
                         "assembled: mov eax, 7\nret\n"})

    assert bazel.output() == "17"


def test_of_twins_the_static_one_is_the_default_unless_the_entry_chooses(bazel, sandbox, registry):
    sandbox.publish(registry.ref("twin:1"), function_files("twin", "KIND") | {"CMakeLists.txt": cmake_lists(
        "twin", *(f"add_library({name} {kind} twin.c)\ntarget_include_directories({name} PUBLIC include)\n"
                  f"target_compile_definitions({name} PRIVATE KIND={number})"
                  for name, kind, number in [("twin_shared", "SHARED", 1), ("twin_static", "STATIC", 2),
                                             ("other", "STATIC", 3)]))})
    bazel.call("twin")

    bazel.declare([registry.ref("twin:1")])
    assert bazel.output() == "2"
    bazel.declare([{"ref": registry.ref("twin:1"), "bazel": {"default": "other"}}])
    assert bazel.output() == "3"
    bazel.declare([{"ref": registry.ref("twin:1"), "bazel": {"default": "othre"}}])
    bazel.refusal("//app").says("twin has no target 'othre'", "bazel: {default: other}")


def test_sources_include_any_file_and_the_first_include_folder_wins(bazel, library):
    library("OPTION + from_c + FROM_INC", """
        file(WRITE ${PROJECT_BINARY_DIR}/z/option.h "#define OPTION 100\n")
        target_include_directories(lib PRIVATE ${PROJECT_BINARY_DIR}/z a)""", headers="option.h", files={
        "a/option.h": '#error "hidden by the generated one"\n', "more/part.c": "enum { from_c = 20 };\n",
        "more/values.inc": "#define FROM_INC 3\n",
        "include/lib.h": "int lib(void);\n",
        "lib.c": '#include <option.h>\n#include "more/part.c"\n#include "more/values.inc"\n'
                 "int lib(void) { return OPTION + from_c + FROM_INC; }\n"})

    assert bazel.output() == "123"


@pytest.mark.rules_cc
def test_the_standard_is_the_compilers_default_or_a_newer_one_of_the_build(bazel, library):
    library("standard()", "enable_language(CXX)", "target_sources(lib PRIVATE standard.cpp)", headers="standard.h",
            files={"include/standard.h": "int standard(void);\n",
                   "standard.cpp": 'extern "C" int standard() { return __cplusplus / 100; }\n'})

    assert int(bazel.output()) >= 2017
    assert bazel.output("--cxxopt=-std=c++20") == "2020"


def test_hidden_symbols_reach_a_dynamically_linked_program(bazel, library):
    library(6, "target_compile_options(lib PRIVATE -fvisibility=hidden)")
    bazel.call("lib", linkstatic=False)

    assert bazel.output() == "6"


@pytest.mark.rules_cc
@pytest.mark.parametrize("mode", ["fastbuild", "opt"])
def test_groups_that_refer_to_each_other_link_and_bring_no_unused_object(bazel, library, mode):
    library("ping()", """
        target_sources(lib PRIVATE ping.c pong.c unused.c)
        set_source_files_properties(ping.c PROPERTIES COMPILE_DEFINITIONS STEP=1)""", headers="ping.h", files={
        **function_files("ping", "pong() + STEP", "pong.h"), **function_files("pong", 10),
        "unused.c": "int absent(void);\nint main(void) { return absent(); }\n"})

    assert bazel.output("-c", mode, *GNU_LD) == "11"


def test_static_libraries_in_a_cycle(bazel, library):
    library("ping()", """
        add_library(ping STATIC ping.c)
        target_sources(lib PRIVATE pong.c)
        target_link_libraries(ping PRIVATE lib)
        target_link_libraries(lib PRIVATE ping)""", headers="ping.h",
            files=function_files("ping", "pong() + 1", "pong.h") | function_files("pong", 10))

    assert bazel.output(*GNU_LD) == "11"


def test_defines_and_options_stay_text(bazel, library):
    library("sizeof(SAID) + sizeof(OPTION)", """
        target_compile_definitions(lib PUBLIC [[SAID="a  'b' $c $d"]])
        target_compile_options(lib PRIVATE [[-DOPTION="e $f"]])""")
    bazel.program(printing("lib.h", "SAID", 'lib() == 18 ? "whole" : "cut"', form="%s"), "@stax//lib")

    assert bazel.output() == "a  'b' $c $d whole"


@pytest.mark.rules_cc
def test_the_flags_are_those_of_bazel(bazel, library):
    marks = {"__OPTIMIZE__": 1, "NDEBUG": 10, "BY_USER": 100}
    library(0, "target_compile_options(lib PRIVATE -O3 -Wall -Werror)", files={
        "lib.c": "int lib(void) { int unused; return 0\n"
                 + "".join(f"#ifdef {name}\n+ {number}\n#endif\n" for name, number in marks.items()) + "; }\n"})

    assert bazel.output() == "0"
    assert bazel.output("-c", "opt", "--copt=-DBY_USER") == "111"


def test_the_options_of_the_entry_hold(bazel, library):
    library("LEVEL", 'set(LEVEL 1 CACHE STRING "")', "target_compile_definitions(lib PRIVATE LEVEL=${LEVEL})",
            entry={"cmake": {"options": {"LEVEL": "9"}}})

    assert bazel.output() == "9"


def test_the_entry_can_prefer_cmake_files_to_a_build_file(bazel, library):
    library(4, files={"BUILD": 'load("@rules_absent//:defs.bzl", "magic")\n'})
    bazel.refusal("//app").says("the BUILD file of lib loads from @rules_absent", "bazel: {from: cmake}")

    library(4, files={"BUILD": 'load("@rules_absent//:defs.bzl", "magic")\n'}, entry={"bazel": {"from": "cmake"}})
    assert bazel.output() == "4"


def test_a_failed_configure_shows_its_cause_and_only_to_its_users(bazel, project):
    bazel.declare([project("good", 1), project("lib", 2, 'message(FATAL_ERROR "wants a moon")')])

    bazel.call("good")
    assert bazel.output() == "1"
    bazel.refusal("@stax//lib").says("lib failed to configure", "wants a moon", "stax.yaml:3:3", "targets: {lib:")


def test_the_command_that_a_failure_advises_tries_again(bazel, library, tmp_path):
    installed = tmp_path / "installed"
    library(2, f'if(NOT EXISTS "{installed}")\nmessage(FATAL_ERROR "wants a tool")\nendif()')
    said = bazel.refusal("//app").says("wants a tool").stderr
    installed.touch()

    bazel(*re.search(r"After a change to this machine, run `bazel (.*?)`", said)[1].split())

    assert bazel.output() == "2"


@on_x86_64
def test_another_platform_is_refused(bazel, sandbox, library):
    library(1)
    sandbox.write({"BUILD": rule("platform", "other", constraint_values=["@platforms//cpu:s390x"])})
    # Bazel would first say that it has no toolchain for that one.
    flags = ["--noincompatible_enable_cc_toolchain_resolution"]
    if not has_bzlmod():
        flags = ["--extra_toolchains=//any"]
        sandbox.write({"any/BUILD": rule("toolchain", "any", toolchain="@local_config_cc//:cc-compiler-k8",
                                         toolchain_type="@bazel_tools//tools/cpp:toolchain_type")})

    bazel.refusal("--platforms=//:other", *flags, "//app").says(
        "lib is only for linux/", "CMake has configured it", "stax.yaml:2:3")


@pytest.mark.rules_cc
@on_x86_64
def test_a_compiler_for_another_platform_is_refused(bazel, library):
    library(1)

    bazel.refusal("--copt=-m32", "//app").says("lib is only for linux/amd64")


def test_only_what_is_used_is_configured_and_only_once(bazel, sandbox, project, tmp_path):
    log = tmp_path / "configured"
    bazel.declare([project(name, number, f'file(APPEND {log} "{name} ")')
                   for number, name in enumerate(["used", "unused"], 1)])
    bazel.call("used")

    assert bazel.output() == "1"
    assert "unused.h" not in bazel.stored()
    bazel("clean", "--expunge")
    assert bazel.output() == "1"
    assert log.read_text() == "used "


def test_a_program_of_the_package_runs(bazel, library):
    library(8, "add_executable(show show.c)", "target_link_libraries(show lib)", "install(TARGETS lib show)",
            files={"show.c": printing("lib.h", "lib()")})

    assert bazel("run", "@stax//lib:show").stdout == "8"


BY_MESON = {"meson.build": "project('lib', 'c')\ninstall_headers('include/lib.h')\nlibrary('lib', 'lib.c', "
                           "include_directories: 'include', dependencies: dependency('base'), install: true)"}
BY_SCRIPT = {"configure": Executable("#!/bin/sh\nprintf 'liblib.a:\\n\\t$(CC) -Iinclude -c lib.c && $(AR) rcs $@ "
                                     "lib.o\\n' > Makefile\n"), "Makefile.in": ""}


@pytest.mark.parametrize("files", [BY_MESON, BY_SCRIPT], ids=["Meson", "configure"])
def test_another_build_system_compiles_it_if_its_build_is_cached(bazel, sandbox, registry, project, files):
    sandbox.publish(registry.ref("lib:1"), function_files("lib", "base() + 1", "base.h") | files)
    entry, base = {"ref": registry.ref("lib:1"), "needs": ["base"]}, project("base", 10)
    bazel.call("lib")

    bazel.declare([entry, base])
    bazel.refusal("//app").says("write `build: cached` in its entry")
    bazel.declare([entry | {"build": "cached"}, base])
    assert bazel.output() == "11"
