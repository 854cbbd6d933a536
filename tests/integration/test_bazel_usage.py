"""What a package passes on to its users holds in Bazel too, as far as its rules can say it."""

import pytest

from harness import Executable
from harness.bazel import publish_project
from harness.cmake import function_files

# Nothing refers to this code. It adds to what lib() gives before main() starts.
REGISTERS = "extern int total;\n__attribute__((constructor)) static void add(void) {{ total += {}; }}\n"
COUNTER = {"lib.c": "int total;\nint lib(void) { return total; }\n"}


@pytest.mark.rules_cc
def test_whole_archives_groups_and_runtimes_of_a_cmake_project(bazel, registry):
    files = {"lib.c": "#include <omp.h>\nint total, ping(int);\n"
                      "int lib(void) { return total + ping(2) + omp_get_thread_num(); }\n",
             "one.c": REGISTERS.format(100), "two.c": REGISTERS.format(20),
             "ping.c": "int pong(int);\nint ping(int n) { return n ? pong(n) : 0; }\n",
             "last.c": "int last(void) { return 3; }\n",
             "pong.c": "int last(void);\nint pong(int n) { return n + last(); }\n"}
    bazel.declare([publish_project(
        bazel.sandbox, registry, "lib", 0, 'string(APPEND CMAKE_C_FLAGS " -fopenmp")', "add_library(one one.c)",
        "add_library(two two.c)", "add_library(ping ping.c last.c)", "add_library(pong pong.c)",
        "target_compile_options(lib PRIVATE -Wno-narrowing -Wshadow)",
        "target_link_libraries(lib INTERFACE -Wl,--whole-archive one -Wl,--no-whole-archive)",
        "target_link_libraries(lib PUBLIC $<LINK_LIBRARY:WHOLE_ARCHIVE,two> $<LINK_GROUP:RESCAN,ping,pong>)",
        files=files)])
    bazel.call("lib")

    assert bazel.output() == "125"
    # Clang refuses some code without such a flag, even where all warnings are off.
    rules = (bazel.repository("lib") / "BUILD.bazel").read_text()
    assert "-Wno-narrowing" in rules and "-Wshadow" not in rules


@pytest.mark.rules_cc
def test_a_whole_archive_of_a_pc_file(bazel, registry):
    makefile = ("all:\n\t$(CC) -c lib.c one.c && $(AR) rcs liblib.a lib.o one.o\ninstall:\n"
                "\tinstall -D -t $(DESTDIR)$(prefix)/lib liblib.a\n"
                "\tinstall -D -m 644 -t $(DESTDIR)$(prefix)/lib/pkgconfig lib.pc\n")
    module = "Name: lib\nDescription: x\nVersion: 1\nLibs: -Wl,--whole-archive -llib -Wl,--no-whole-archive\n"
    bazel.sandbox.publish(registry.ref("lib:1"), function_files("lib", 0) | COUNTER | {
        "one.c": REGISTERS.format(7), "lib.pc": module, "Makefile.in": makefile,
        "configure": Executable('#!/bin/sh\n{ echo "prefix = ${1#*=}"; cat Makefile.in; } > Makefile\n')})
    bazel.declare([registry.ref("lib:1")], policy={"build": "cached"})
    bazel.call("lib")

    assert bazel.output() == "7"
