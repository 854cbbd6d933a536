"""Packages that Meson or a configure script builds, and projects that use neither CMake nor Bazel."""

import os
import shutil

import pytest

from harness import Executable
from harness.cmake import (CROSS_COMPILER, CROSS_SYSROOT, can_cross_compile, cmake_lists, cross_toolchain, expect,
                           function_files, number_header, own_project, printing)
from harness.compiling import compiled_in

SOURCES = function_files("lib", "base() + NUMBER + WITH_ZLIB", "base.h")
MESON = SOURCES | {
    "meson_options.txt": "option('number', type: 'string', value: '1')\noption('tests', type: 'boolean', value: true)",
    "meson.build": """project('lib', 'c', version: '1')
        assert(not get_option('tests'))
        base = dependency('base')
        zlib = dependency('zlib', required: false)
        flags = ['-DNUMBER=' + get_option('number'), '-DWITH_ZLIB=' + (zlib.found() ? '100' : '0')]
        lib = library('lib', 'lib.c', include_directories: 'include', dependencies: base, c_args: flags, install: true)
        install_headers('include/lib.h')
        import('pkgconfig').generate(lib)"""}
AUTOTOOLS = SOURCES | {
    "configure.ac": "\n".join([
        "AC_INIT([lib], [1])", "AM_INIT_AUTOMAKE([foreign])", "LT_INIT", "PKG_CHECK_MODULES([BASE], [base])",
        "AC_ARG_ENABLE([tests], [], [], [AC_MSG_ERROR([tests are on])])",
        "AC_ARG_WITH([number], [], [], [with_number=1])", "AC_DEFINE_UNQUOTED([NUMBER], [$with_number])",
        "AC_CHECK_LIB([z], [crc32], [AC_DEFINE([WITH_ZLIB], [100])], [AC_DEFINE([WITH_ZLIB], [0])])",
        "AC_CONFIG_FILES([Makefile])", "AC_OUTPUT", ""]),
    "Makefile.am": "lib_LTLIBRARIES = liblib.la\nliblib_la_SOURCES = lib.c\ninclude_HEADERS = include/lib.h\n"
                   "AM_CPPFLAGS = -Iinclude $(BASE_CFLAGS)\n"}
BY_HAND = SOURCES | {
    "setup": Executable("#!/bin/sh\nprintf '%s' \"$2\" > option\nprintf 'liblib.a:\\n\\t$(CC) -Iinclude -DWITH_ZLIB=0 "
                        "-DNUMBER=$$(wc -c < option) -c lib.c && $(AR) rcs $@ lib.o\\n' > Makefile\n")}
BUILDS = {
    "Meson": (MESON, {"meson": {"options": {"number": "5"}}}),
    "Autotools": (AUTOTOOLS, {"autotools": {"options": ["--with-number=5"]}}),
    "a script that installs nothing": (BY_HAND, {"autotools": {"script": "setup", "options": ["$a; b"]},
                                                 "needs": ["base"]}),
}


@pytest.mark.parametrize("kind", BUILDS)
def test_it_gets_its_options_and_dependencies_and_nothing_of_the_machine(cached, sandbox, kind):
    files, keys = BUILDS[kind]
    cached.declare([{"ref": cached.publish("lib", files), **keys}, cached.library("base", 10)])
    cached.call("lib", "find_package(lib REQUIRED)")

    assert cached.run("-DCMAKE_BUILD_TYPE=Debug") == (["base", "lib"], "15")
    assert "liblib" not in sandbox.run("ldd", cached.cmake.folder / "app").stdout
    assert "WITH_ZLIB" in sandbox.run("gdb", "-batch", "-ex", "list lib", "app", cwd=cached.cmake.folder).stdout


@pytest.mark.skipif(not can_cross_compile(), reason="needs a cross-compiler and qemu")
@pytest.mark.parametrize("files", [MESON, AUTOTOOLS], ids=["Meson", "Autotools"])
def test_a_cross_build_with_no_entry_keys(cached, sandbox, files):
    cached.declare([cached.publish("lib", files), cached.library("base", 10)])
    cached.call("lib")

    cached.configure(cross_toolchain(sandbox))
    cached.cmake.build()

    assert sandbox.run("qemu-aarch64", "-L", CROSS_SYSROOT, cached.cmake.folder / "app").stdout == "11"


@pytest.mark.newest_tools
def test_cmake_files_come_first_unless_the_entry_says_otherwise(cached):
    files = MESON | own_project("lib", "target_link_libraries(lib PRIVATE base::base)",
                                "target_compile_definitions(lib PRIVATE NUMBER=2 WITH_ZLIB=0)")
    lib, base = cached.publish("lib", files), cached.library("base", 10)
    cached.call("lib")
    for keys, printed in (({}, "12"), ({"meson": {}}, "11")):
        cached.declare([{"ref": lib, **keys}, base])
        assert cached.run()[1] == printed


def test_a_subproject_is_told_of_the_key(cached, sandbox):
    sandbox.manifest([cached.publish("lib", MESON)])
    cached.call("lib")

    cached.configure().says("build: cached")


@pytest.mark.parametrize("files, tool, package", [(MESON, "meson", "meson"), (AUTOTOOLS, "autoreconf", "autoconf"),
                                                  (SOURCES | own_project("lib"), "cmake", "cmake")])
def test_a_missing_tool(cached, sandbox, files, tool, package):
    cached.declare([cached.publish("lib", files)])
    folder = sandbox.root / "few"
    folder.mkdir()
    for name in ("cc", "make", "ninja"):
        os.symlink(shutil.which(name), folder / name)

    sandbox.stax("build", "--compile", env={"PATH": folder}, code=2).says(f"needs {tool}", f"install -y {package}")


@pytest.fixture
def mixed(cached, sandbox):
    """A compiled package over a local one and one of headers, in a manifest without the policy."""
    sandbox.write(function_files("base", 10) | own_project("base"), "base")
    top = cached.library("top", "base() + ONE", "target_link_libraries(top PRIVATE base::base PUBLIC one::one)",
                         "add_executable(hello hello.c)", "install(TARGETS hello)", headers="base.h one.h",
                         files={"hello.c": printing("", "3")})
    sandbox.manifest([top, "./base", cached.publish("one", number_header("one", 1))])
    sandbox.write({"main.c": printing("top.h one.h", "top()", "ONE")})


def test_build_env_and_exec_share_their_entries(sandbox, mixed):
    built = sandbox.stax("build", "--compile", "--json")
    assert compiled_in(built) == ["base", "top"]
    prefixes = {package["name"]: package["prefix"] for package in built.json()["packages"]}
    assert os.path.exists(f"{prefixes['top']}/bin/hello")

    shown = sandbox.stax("env", "--compile")
    script = f"{shown.stdout}\ncc main.c $(pkg-config --cflags --libs top) && ./a.out && hello"
    assert sandbox.run("sh", "-c", script).stdout == "11 13" and compiled_in(shown) == []
    sandbox.stax("build")
    assert "compiled" not in sandbox.stax("cache", "gc").stdout
    sandbox.stax("build", "--compile", "--verbose", env={"CFLAGS": "-O1"}).says("the key of top 1 is", "C flags: -O1")


@pytest.mark.skipif(not can_cross_compile(), reason="needs a cross-compiler and qemu")
def test_a_cross_compiler_needs_the_platform(sandbox, mixed):
    env = {"CC": CROSS_COMPILER}
    sandbox.stax("env", "--compile", env=env, code=1).says("--platform linux/arm64")
    sandbox.stax("env", "--compile", "--platform", "linux/arm64", code=2).says("no compiler", "CC")

    sandbox.stax("exec", "--compile", "--platform", "linux/arm64", "--", "sh", "-c",
                 "$CC main.c $(pkg-config --cflags --libs top)", env=env)

    assert sandbox.run("qemu-aarch64", "-L", CROSS_SYSROOT, "./a.out").stdout == "11 1"


@pytest.mark.newest_tools
def test_a_cmake_project_that_knows_nothing_of_stax(sandbox, mixed):
    sandbox.write({"CMakeLists.txt": cmake_lists(
        "app", "find_package(Top 1 REQUIRED)", "find_package(one 2)", expect("NOT one_FOUND"),
        "add_executable(app main.c)", "target_link_libraries(app top::top)")})

    sandbox.stax("exec", "--compile", "--", "cmake", "-B", "out")

    sandbox.run("cmake", "--build", "out")
    assert sandbox.run("out/app").stdout == "11 1"


@pytest.mark.parametrize("entry, problem", [
    ({"build": "often"}, "cached"), ({"meson": {"option": {}}}, "options"),
    ({"autotools": {"install": "a b"}}, "make target"), ({"autotools": {"script": "../x"}}, "inside the package")])
def test_a_bad_entry(sandbox, registry, entry, problem):
    sandbox.manifest([{"ref": registry.ref("lib:1"), **entry}])

    sandbox.stax("build", code=1).says("stax.yaml:", problem)
