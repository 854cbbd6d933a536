"""What stax checks in a compiled package before it keeps it: its link lines, its files, and the install prefix."""

import re

import pytest

from harness import Executable
from harness.cmake import cmake_lists, function_files, printing
from harness.compiling import compiled_in

THREADS = {"lib.c": "#include <omp.h>\nint lib(void) { return omp_get_thread_num() + 7; }\n"}


def test_the_trial_link_adds_what_a_library_forgets_to_pass_on(cached):
    forgetful = function_files("twin", "base() + (int)cbrt(cube)", "base.h math.h cube.h") | {
        "include/cube.h": "static volatile double cube = 27.5;", "CMakeLists.txt": cmake_lists(
            "twin", "find_package(base REQUIRED)", "include_directories(include ${base_INCLUDE_DIRS})",
            "add_library(twin SHARED twin.c)", "target_link_libraries(twin PRIVATE base::base m)",
            "add_library(twin_static STATIC twin.c)")}
    cached.declare([cached.library("lib", 0, 'string(APPEND CMAKE_C_FLAGS " -fopenmp")', files=THREADS),
                    cached.publish("twin", forgetful), cached.library("base", 10)])
    cached.cmake.project(cached.cmake.program(printing("lib.h twin.h", "lib()", "twin()"), "lib::lib", "twin::twin"))

    said = cached.configure().says("lib also links -fopenmp, for omp_get_thread_num", "twin_static also links base")

    assert cached.cmake.output() == "7 13" and "warning" not in said.stderr


def test_the_trial_link_finds_the_runtimes_that_a_makefile_does_not_tell(cached):
    makefile = ("liblib.a:\n\t@$(CXX) -fopenmp -c lib.cpp && $(AR) rcs $@ lib.o\n"
                "install:\n\tinstall -D liblib.a $(DESTDIR)$(prefix)/lib/liblib.a\n")
    cached.declare([cached.publish("lib", {
        "include/lib.h": "int lib(void);", "Makefile.in": makefile,
        "configure": Executable('#!/bin/sh\n{ echo "prefix = ${1#*=}"; cat Makefile.in; } > Makefile\n'),
        "lib.cpp": '#include <omp.h>\n#include <string>\nextern "C" int lib() {\n'
                   '  return std::to_string(omp_get_thread_num()).append("ab").size(); }\n'})])
    cached.call("lib")

    assert cached.run()[1] == "3"


def test_symbols_that_nothing_supplies_are_named_each_time(cached):
    cached.declare([cached.library("lib", "hook()", files={"include/lib.h": "int lib(void), hook(void);"})])
    source = "int hook(void) { return 4; }\n" + printing("lib.h", "lib()")
    cached.cmake.project(cached.cmake.program(source, "lib::lib"))

    for compiled in (["lib"], []):
        assert compiled_in(cached.configure().says("lib uses hook", "[undefined-symbols]")) == compiled
    assert cached.cmake.output() == "4"


def test_install_rules_that_name_a_missing_file_are_reported(cached):
    cached.declare([cached.library("lib", 1, "install(FILES NEWS DESTINATION share)")])
    cached.call("lib")

    cached.configure().says("its install rules name files that it lacks: NEWS [missing-files]")

    assert cached.cmake.output() == "1"


def test_programs_and_scripts_find_their_data_from_any_store(cached, sandbox):
    scripts = {"by-perl.in": '#!/usr/bin/env perl\nopen(F, "@data@/words") or die; print <F>;\n',
               "by-bash.in": "#!/usr/bin/env bash\ncat '@data@/words'\n",
               "by-sh.in": '#!/bin/sh -e\ncat "@data@/words"\n'}
    files = scripts | {
        "words": "hello", "gen.cpp": '#include <fstream>\n#include <iostream>\n#include <string>\n'
                                     'int main() { std::cout << std::ifstream(std::string(DATA) + "/words").rdbuf(); }',
        "CMakeLists.txt": cmake_lists(
            "gen", "include(GNUInstallDirs)", "set(data ${CMAKE_INSTALL_FULL_DATADIR})", "add_executable(gen gen.cpp)",
            'target_compile_definitions(gen PRIVATE DATA="${data}")', "install(TARGETS gen)",
            "install(FILES words TYPE DATA)", "foreach(name by-perl by-bash by-sh)",
            "configure_file(${name}.in ${name} @ONLY)", "install(PROGRAMS ${PROJECT_BINARY_DIR}/${name} TYPE BIN)",
            "endforeach()", languages="CXX")}
    sandbox.manifest([cached.publish("gen", files)])
    flags = {"CXXFLAGS": "-O2"}
    sandbox.stax("build", "--compile", env=flags)
    sandbox.env["STAX_CACHE_DIR"] = str(sandbox.store.rename(sandbox.root / "moved"))

    ran = sandbox.stax("exec", "--compile", "--", "sh", "-c", "gen && by-perl && by-bash && by-sh", env=flags)

    assert (compiled_in(ran), ran.stdout) == ([], "hello" * 4)
    sandbox.stax("cache", "verify")


def test_a_library_with_the_prefix_compiled_in_is_named_with_the_path_that_it_will_try(cached):
    files = {"lib.c": 'const char* where(void) { return PREFIX "/ssl"; }'}
    cached.declare([cached.library("lib", 0, 'target_compile_definitions(lib PRIVATE PREFIX="${CMAKE_INSTALL_PREFIX}")',
                                   files=files)])
    source = "#include <stdio.h>\nconst char* where(void);\nint main(void) { fputs(where(), stdout); }"
    cached.cmake.project(cached.cmake.program(source, "lib::lib"))

    said = cached.configure().says("lib/liblib.a has the install prefix compiled in", "[compiled-in-prefix]")

    # No file descriptor of the user's program may lead the library to files.
    assert cached.cmake.output() == re.search(r"looks in (\S+),", said.stderr)[1] == "/proc/self/stax/ssl"


def test_what_pkg_config_and_cmake_cannot_be_told_is_named(cached, sandbox):
    cached.declare([cached.library(
        "lib", 1, "target_compile_definitions(lib INTERFACE $<$<COMPILE_LANGUAGE:CXX>:ONLY_CXX>",
        "$<$<BOOL:$<TARGET_PROPERTY:WANTS_NAME>>:NAME=$<TARGET_FILE_NAME:lib>>)")])

    sandbox.stax("build", "--compile").says("a .pc file cannot pass on ONLY_CXX for CXX alone [not-carried-over]",
                                            "depends on the target that links lib")


@pytest.mark.usefixtures("modules_toolchain")
def test_a_module_is_imported_from_any_store(cached, sandbox):
    files = {"include/offset.h": "constexpr int kOffset = OFFSET;",
             "part.cppm": "export module shapes:part;\nexport int sides() { return 3; }",
             "shapes.cppm": 'module;\n#include <base.h>\n#include "offset.h"\nexport module shapes;\n'
                            "export import :part;\nexport constexpr int offset = kOffset + BASE;",
             "CMakeLists.txt": cmake_lists(
                 "shapes", "add_library(shapes)", "add_library(Up::Shapes ALIAS shapes)",
                 "target_sources(shapes PUBLIC FILE_SET CXX_MODULES FILES shapes.cppm part.cppm)",
                 "target_compile_features(shapes PUBLIC cxx_std_20)",
                 "target_link_libraries(shapes PRIVATE base::base)",
                 "target_include_directories(shapes PRIVATE include)",
                 "target_compile_definitions(shapes PRIVATE OFFSET=40)", languages="CXX", minimum="3.28")}
    base = cached.publish("base", {"include/base.h": "#define BASE 2"})
    cached.declare([cached.publish("shapes", files, packages=[base])])
    source = '#include <cstdio>\nimport shapes;\nint main() { std::printf("%d %d", sides(), offset); }'
    cached.cmake.project("cmake_policy(VERSION 3.28)", "add_library(all_of_them INTERFACE)",
                         "target_link_libraries(all_of_them INTERFACE Up::Shapes)",
                         cached.cmake.program(source, "all_of_them", suffix="cpp"),
                         languages="CXX")
    cached.configure()
    sandbox.env["STAX_CACHE_DIR"] = str(sandbox.store.rename(sandbox.root / "moved"))

    assert cached.run() == ([], "3 42")
