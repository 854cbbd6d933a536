"""Cross-compiling, and packages with a build for each platform."""

import pytest

from harness import Executable, layer
from harness.cmake import (CROSS_COMPILER, CROSS_SYSROOT, CMake, can_cross_compile, compiled, config_package,
                           cross_toolchain, expect, function_files, own_project, printing)
from harness.oci import index, package

pytestmark = pytest.mark.newest_tools

needs_cross_compiler = pytest.mark.skipif(not can_cross_compile(),
                                          reason=f"needs x86-64 with {CROSS_COMPILER} and qemu-aarch64")
NUMBERS = {"linux/amd64": 1, "linux/arm64": 2}


@pytest.mark.usefixtures("build_mode")
@needs_cross_compiler
def test_libraries_are_for_the_toolchain_and_tools_for_the_host(sandbox, registry):
    native, cross = CMake(sandbox, "native"), CMake(sandbox, "cross")
    compilers = {"linux/amd64": "cc", "linux/arm64": CROSS_COMPILER}
    registry.put("binary:1", index({platform: package(layer({
        "include/binary.h": "int binary(void);\n",
        "lib/libbinary.a": native.library(f"int binary(void) {{ return {number}; }}", "libbinary.a",
                                          compilers[platform]),
    })) for platform, number in NUMBERS.items()}))
    registry.put("config:1", index({
        "linux/amd64": package(layer(config_package("Config", "1", 1, folder="lib/x86_64-linux-gnu/cmake"))),
        "linux/arm64": package(layer(config_package("Config", "1", 2, folder="lib/aarch64-linux-gnu/cmake")))}))
    registry.put("maker:1", index({
        platform: package(layer({"make": Executable(f"#!/bin/sh\necho '#define MADE {number}' >made.h\n")}),
                          tools={"maker": "make"}) for platform, number in NUMBERS.items()}))
    sandbox.publish(registry.ref("built:1"), function_files("built", "CONFIG", "config.h") | own_project(
        "built", "find_package(Config REQUIRED)", "target_link_libraries(built PRIVATE Config::Config)"),
        [registry.ref("config:1")])
    sandbox.publish(registry.ref("described:1"), function_files("described", 7), targets=compiled("described"))
    sandbox.manifest([*(registry.ref(f"{name}:1") for name in ("binary", "built", "described")),
                      {"ref": registry.ref("maker:1"), "tool": True}])
    source = printing("binary.h built.h described.h made.h", "binary()", "built()", "described()", "MADE")
    native.project("find_package(Config CONFIG REQUIRED)",
                   native.program(source, "binary::binary built::built described::described"),
                   "add_custom_command(OUTPUT made.h COMMAND maker::maker)", "target_sources(app PRIVATE made.h)",
                   "target_include_directories(app PRIVATE ${CMAKE_BINARY_DIR})")
    assert native.output() == "1 1 7 1"
    lock = sandbox.read("stax.lock")

    cross.configure(cross_toolchain(sandbox))
    cross.build()

    assert sandbox.run("qemu-aarch64", "-L", CROSS_SYSROOT, cross.folder / "app").stdout == "2 2 7 1"
    assert sandbox.read("stax.lock") == lock
    assert "no work to do" in native.build().stdout


@needs_cross_compiler
def test_a_package_that_both_sides_need_is_linked_for_the_target(cmake, sandbox, registry):
    registry.put("common:1", index({platform: package(layer({"include/common.h": f"#define COMMON {number}\n"}))
                                    for platform, number in NUMBERS.items()}))
    sandbox.publish(registry.ref("maker:1"), {"make": Executable("#!/bin/sh\n")}, [registry.ref("common:1")],
                    tools={"maker": "make"})
    sandbox.manifest([{"ref": registry.ref("maker:1"), "tool": True}, registry.ref("common:1")])
    cmake.project(cmake.program(printing("common.h", "COMMON"), "common::common"),
                  'file(READ "${common_SOURCE_DIR}/include/common.h" header)', expect('header MATCHES "COMMON 2"'))

    cmake.configure(cross_toolchain(sandbox))
    cmake.build()

    assert sandbox.run("qemu-aarch64", "-L", CROSS_SYSROOT, cmake.folder / "app").stdout == "2"


@needs_cross_compiler
def test_a_tool_that_is_also_a_library_runs_with_the_hosts_dependencies(cmake, sandbox, registry):
    registry.put("data:1", index({platform: package(layer({"number": str(number)}), env={"DATA": "${root}/number"})
                                  for platform, number in NUMBERS.items()}))
    sandbox.publish(registry.ref("both:1"), {"show": Executable('#!/bin/sh\ncat "$DATA"\n'), "include/both.h": ""},
                    [registry.ref("data:1")], tools={"show": "show"})
    sandbox.manifest([{"ref": registry.ref("both:1"), "tool": True}, registry.ref("both:1")])
    cmake.project("add_custom_target(ran ALL both::show >ran.txt)")

    cmake.configure(cross_toolchain(sandbox))
    cmake.build()

    assert (cmake.folder / "ran.txt").read_text() == "1"


@pytest.mark.usefixtures("build_mode")
@needs_cross_compiler
def test_find_library_gives_the_locked_copy_in_a_confined_search(cmake, sandbox, registry):
    sandbox.publish(registry.ref("built:1"), function_files("built", 7) | own_project("built"))
    sandbox.manifest([registry.ref("built:1")])
    cmake.project("find_library(LIBRARY built REQUIRED)", "find_path(FOLDER built.h REQUIRED)",
                  cmake.program(printing("built.h", "built()"), "${LIBRARY}"))

    cmake.configure(cross_toolchain(sandbox))
    cmake.build()

    assert sandbox.run("qemu-aarch64", "-L", CROSS_SYSROOT, cmake.folder / "app").stdout == "7"


def test_stax_platform_overrules_the_toolchain(cmake, sandbox, registry):
    registry.put("data:1", index({platform: package(layer({platform: ""}))
                                  for platform in ("linux/amd64", "linux/arm64", "darwin/arm64")}))
    sandbox.publish(registry.ref("extra:1"))
    sandbox.manifest([registry.ref("data:1"), {"ref": registry.ref("extra:1"), "platforms": ["linux"]}])
    cmake.project(expect('EXISTS "${data_SOURCE_DIR}/darwin/arm64" AND NOT DEFINED extra_SOURCE_DIR'), languages="NONE")

    cmake.configure("-DSTAX_PLATFORM=darwin/arm64")
    cmake.refusal("-DSTAX_PLATFORM=linux/riscv64").says("exit 5", "linux/riscv64", "darwin/arm64")
