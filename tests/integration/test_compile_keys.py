"""What is in the key of a compiled package, and what is not. Most of these have gone wrong in other tools."""

import shutil

import pytest

from harness import Sandbox
from harness.cmake import CROSS_COMPILER, CMake, can_cross_compile, compiled, cross_toolchain, expect, printing
from harness.compiling import cached_tags, compiled_in, installing, wrapper

NUMBER_OR_0 = {"lib.c": "#ifndef NUMBER\n#define NUMBER 0\n#endif\nint lib(void) { return NUMBER; }"}


@pytest.fixture
def lib(cached):
    cached.declare([cached.library("lib", 0, files=NUMBER_OR_0)])
    cached.call("lib")


def test_another_c_library_under_the_same_compiler(cached, sandbox, lib):
    compiler = wrapper(sandbox, "cc", f'exec gcc -isystem {sandbox.root}/libc "$@"')
    for minor in (36, 31):
        sandbox.write({"features.h": f"#include_next <features.h>\n#undef __GLIBC_MINOR__\n"
                                     f"#define __GLIBC_MINOR__ {minor}\n"}, sandbox.root / "libc")
        result = cached.configure(env={"CC": compiler})

    result.says("C library: 'glibc 2.31', was 'glibc 2.36'")


def test_a_package_that_tunes_itself_for_the_processor_is_not_shared(cached, sandbox, registry):
    processor = sandbox.write({"processor": "x86-64"}, sandbox.root) / "processor"
    compiler = wrapper(sandbox, "cc", f"""
        for word; do
          shift; [ "$word" = -march=native ] && word=-DPROCESSOR=$(cat {processor}); set -- "$@" "$word"
        done
        exec gcc "$@\"""")
    cached.declare([cached.library("lib", "PROCESSOR", "target_compile_options(lib PRIVATE -march=native)")],
                   buildCache=registry.ref("builds"))
    cached.call("lib")
    options = {"env": {"CC": compiler, "STAX_BUILD_CACHE_PUSH": 1}}
    processor.write_text("1")

    cached.configure(**options).says("tunes itself for this processor")
    assert cached.run(**options) == ([], "1") and cached_tags(registry) == []
    processor.write_text("2")
    cached.configure(**options).says("tuned for another processor")
    assert cached.cmake.output() == "2"


def test_sanitizer_flags_count_wherever_they_come_from(cached, sandbox, lib):
    cached.configure()
    cached.configure("-DCMAKE_C_FLAGS=-fsanitize=undefined").says("C flags: '-fsanitize=undefined', was none")
    cached.call("lib", before="add_compile_options($<$<COMPILE_LANGUAGE:C>:-fsanitize=undefined>)")
    assert compiled_in(cached.configure()) == []

    cached.call("lib", before="add_compile_options(-fsanitize=address)")
    cached.configure()
    symbols = [sandbox.run("nm", entry / "lib/liblib.a").stdout for entry in cached.entries]
    assert sorted("__asan" in listed for listed in symbols) == [False, False, True]


@pytest.mark.parametrize("flag", ["-D_GLIBCXX_USE_CXX11_ABI=0", "-fshort-enums"])
def test_what_a_compiler_adds_unseen(cached, sandbox, flag):
    cached.declare([cached.library("lib", 0, "enable_language(CXX)", "target_sources(lib PRIVATE more.cpp)",
                                   files={"more.cpp": ""})])
    cached.call("lib")
    compiler = wrapper(sandbox, "c++", 'exec g++ "$@"')
    cached.configure(env={"CXX": compiler})
    wrapper(sandbox, "c++", f'exec g++ {flag} "$@"')

    cached.configure(env={"CXX": compiler}).says("old ABI" if "ABI" in flag else "C++ probe: changed")


def test_no_standard_stands_in_for_another(cached):
    cached.declare([cached.library("lib", 0, "enable_language(CXX)", "set_source_files_properties(lib.c PROPERTIES "
                                   "LANGUAGE CXX)", files={"lib.c": 'extern "C" int lib() { return __cplusplus; }'})])
    cached.call("lib")

    assert cached.run("-DCMAKE_CXX_STANDARD=11") == (["lib"], "201103")
    assert cached.run("-DCMAKE_CXX_STANDARD=17") == (["lib"], "201703")


def test_optional_libraries_of_the_machine_are_hidden(cached):
    cached.declare([cached.library(
        "lib", 1, "find_package(ZLIB)", "find_library(Z z)", "find_path(H zlib.h)", "find_library(M m)",
        "find_package(PkgConfig)", "pkg_check_modules(P zlib)", "find_package(Threads)", "include(CheckIncludeFile)",
        "check_include_file(zlib.h HAS_HEADER)", "include(CheckLibraryExists)",
        'check_library_exists(z crc32 "" HAS_LIBRARY)', "target_link_libraries(lib PRIVATE ${M} Threads::Threads)",
        "if(ZLIB_FOUND OR Z OR H OR P_FOUND OR HAS_HEADER OR HAS_LIBRARY)",
        "target_compile_definitions(lib PRIVATE NUMBER=1)", "endif()", files=NUMBER_OR_0)])
    cached.call("lib")

    assert "this machine" not in cached.configure().stderr
    assert cached.cmake.output() == "0"


def test_a_required_library_of_the_machine_is_checked_and_shared(cached, sandbox, registry):
    machine = sandbox.root / "machine"

    def install(number):
        sandbox.write({"include/sys_number.h": f"#define SYS_NUMBER {number}",
                       "lib/libsys.a": cached.cmake.library("int sys(void) { return 10; }", "libsys.a")}, machine)

    finding = "find_library(SYS sys)\nfind_path(SYS_H sys_number.h)\nset(Sys_FOUND ${SYS})"
    base = cached.library("base", "SYS_NUMBER + sys()", "set(CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR})",
                          "find_package(Sys REQUIRED)", "find_package(ZLIB)", expect("SYS AND NOT ZLIB_FOUND"),
                          "target_link_libraries(base PRIVATE ${SYS})",
                          "target_include_directories(base PRIVATE ${SYS_H})",
                          headers="sys_number.h", files={"FindSys.cmake": finding,
                                                         "include/base.h": "int base(void), sys(void);"})
    top = cached.library("top", "base()", "target_link_libraries(top PRIVATE base::base)", headers="base.h")
    cached.declare([base, top], buildCache=registry.ref("builds"))
    cached.call("top")
    flags = [f"-DCMAKE_PREFIX_PATH={machine}", "-DSTAX_BUILD_CACHE_PUSH=ON"]

    install(1)
    cached.configure(*flags).says("it takes Sys from this machine", "pushed base", "pushed top")
    assert cached.run(*flags) == ([], "11")
    install(22)
    cached.cmake.configure().says("sys_number.h has changed")
    assert cached.cmake.output() == "32"
    moved = machine.rename(sandbox.root / "moved")
    cached.use_new_store()
    assert cached.run(f"-DCMAKE_PREFIX_PATH={moved}") == ([], "32")


def test_a_file_that_the_toolchain_file_includes(cached, sandbox, lib):
    folder = sandbox.write({"toolchain.cmake": "include(${CMAKE_CURRENT_LIST_DIR}/flags.cmake)"}, sandbox.root)
    for number in "12":
        sandbox.write({"flags.cmake": f"set(CMAKE_C_FLAGS_INIT -DNUMBER={number})"}, folder)
        assert cached.run(f"-DCMAKE_TOOLCHAIN_FILE={folder}/toolchain.cmake") == (["lib"], number)


def test_a_header_that_a_flag_names_counts_by_its_content(cached, sandbox, lib):
    for folder, number, built in (("a", "1", ["lib"]), ("b", "1", []), ("b", "2", ["lib"])):
        header = sandbox.write({"first.h": f"#define NUMBER {number}"}, sandbox.root / folder) / "first.h"
        assert cached.run(f"-DCMAKE_C_FLAGS=-include {header}") == (built, number)
    header.write_text("#define NUMBER 3")
    assert cached.cmake.output() == "3"


def test_a_config_package_keeps_no_path_of_its_builder(cached, sandbox, registry):
    config = 'set(BASE_HEADERS "@base_INCLUDE_DIR@")\nset(TOP_HEADERS "@CMAKE_INSTALL_PREFIX@/include")'
    top = cached.library("top", 1, "find_package(base REQUIRED)", installing("top"),
                         "configure_file(config.in topConfig.cmake @ONLY)",
                         "install(FILES ${PROJECT_BINARY_DIR}/topConfig.cmake DESTINATION lib/cmake/top)",
                         files={"config.in": config})
    cached.declare([top, cached.library("base", 1, installing("base"))], buildCache=registry.ref("builds"))
    cached.call("top", "find_package(top REQUIRED)",
                expect('EXISTS "${BASE_HEADERS}/base.h" AND EXISTS "${TOP_HEADERS}/top.h"'))
    cached.configure("-DSTAX_BUILD_CACHE_PUSH=ON")

    cached.use_new_store()

    assert cached.run() == ([], "1")


def test_what_cannot_change_the_result_is_left_out(cached, sandbox, registry, lib):
    assert cached.run() == (["lib"], "0")
    cached.generator = "Unix Makefiles"
    cached.declare([cached.publish("unrelated", {"file": ""}), {"ref": registry.ref("lib:1"), "as": "renamed"}])
    cached.call("lib", link="renamed::renamed", languages="C CXX",
                before='add_compile_options(-Wall "$<$<C_COMPILER_ID:GNU>:-Werror;-pedantic>")')
    compiler = sandbox.root / "another-name"
    compiler.symlink_to(shutil.which("gcc"))

    assert cached.run("-DCMAKE_C_COMPILER_LAUNCHER=env", f"-DCMAKE_C_FLAGS=-ffile-prefix-map={sandbox.root}=.",
                      env={"CC": compiler, "SOURCE_DATE_EPOCH": 5}) == ([], "0")
    # A hit starts no CMake, so its version cannot count.
    wrapper(sandbox, "cmake", "exit 1")
    assert compiled_in(sandbox.stax("build", "--compile", env={"PATH": f"{sandbox.root}/bin:/usr/bin"})) == []


def test_the_default_target_follows_the_projects_name_for_a_package(cached):
    files = {f"{name}.c": f"int lib(void) {{ return {number}; }}" for number, name in enumerate(["zero", "one"])}
    reference = cached.publish("lib", files | {"include/lib.h": "int lib(void);"},
                               targets=compiled("zero") | compiled("one"))
    for name, built, printed in (("zero", ["zero"], "0"), ("one", [], "1")):
        cached.declare([{"ref": reference, "as": name}])
        cached.call("lib", link=f"{name}::{name}")
        assert cached.run() == (built, printed)


def test_the_environment_does_not_reach_a_build(cached):
    cached.declare([cached.library("lib", "NUMBER", "target_compile_definitions(lib PRIVATE NUMBER=1$ENV{MORE})")])
    cached.call("lib")

    assert cached.run(env={"MORE": 2}) == (["lib"], "1")


@pytest.mark.skipif(not can_cross_compile(), reason="needs a cross-compiler and qemu")
def test_a_cross_build_has_one_key_on_two_hosts_and_a_miss_says_why(cached, sandbox, registry, lib):
    cache = f"-DSTAX_BUILD_CACHE={registry.ref('builds')}"
    cached.configure(cross_toolchain(sandbox), cache, "-DSTAX_BUILD_CACHE_PUSH=ON")
    other = Sandbox(sandbox.root / "other")
    shutil.copytree(sandbox.project, other.project, dirs_exist_ok=True)
    wrapper(other, CROSS_COMPILER, f'exec {shutil.which(CROSS_COMPILER)} "$@"')
    wrapper(other, "cc", 'exec gcc -DANOTHER_HOST "$@"')
    other.env["PATH"] = f"{other.root}/bin:{other.env['PATH']}"

    CMake(other, "missing").configure(cross_toolchain(other), cache, "-DCMAKE_C_FLAGS=-O1").says(
        "compiling lib 1; unlike the nearest entry: C flags: '-O1', was none")
    CMake(other).configure(cross_toolchain(other), cache).says("fetched lib 1 from the build cache")


def test_options_patches_and_dependencies_count(cached, sandbox):
    base = cached.library("base", "NUMBER", "target_compile_definitions(base PRIVATE NUMBER=${BASE_NUMBER})")
    top = cached.library("top", "base()", "target_link_libraries(top PRIVATE base::base)", headers="base.h")
    cached.call("top")
    for number in "12":
        entry = {"ref": base, "cmake": {"options": {"BASE_NUMBER": number}}}
        cached.declare([entry, top])
        result = cached.configure()
    result.says("option BASE_NUMBER: '2', was '1'", "dependency base: changed")

    sandbox.write({"more.patch": "--- a/top.c\n+++ b/top.c\n@@ -3 +3 @@\n-int top(void) { return base(); }\n"
                                 "+int top(void) { return base() + 5; }\n"})
    cached.declare([entry, {"ref": top, "patches": ["more.patch"]}])
    assert cached.run() == (["top"], "7")


@pytest.mark.skipif(not shutil.which("clang-19"), reason="needs Clang")
def test_clang(cached, lib):
    cached.configure()

    cached.configure(env={"CC": "clang-19"}).says("C compiler: 'Debian clang version 19", "was 'gcc version")

    assert cached.run(env={"CC": "clang-19"}) == ([], "0")


def test_flags_and_options_stay_text(cached, sandbox):
    text = "a b;$(touch x)${y}`z`'#"
    cached.declare([{"ref": cached.library("lib", "!strcmp(FROM_FLAG, FROM_OPTION)", "configure_file(in.h out.h @ONLY)",
                                           "target_include_directories(lib PRIVATE ${PROJECT_BINARY_DIR})",
                                           headers="string.h out.h", files={"in.h": '#define FROM_OPTION "@TEXT@"'}),
                     "cmake": {"options": {"TEXT": text}}}])
    sandbox.write({"main.c": printing("lib.h", "lib()")})
    flags = '-DFROM_FLAG="\\"a b;\\$(touch x)\\${y}\\`z\\`\'#\\""'

    assert sandbox.stax("exec", "--compile", "--", "sh", "-c", "cc main.c $(pkg-config --cflags --libs lib) && ./a.out",
                        env={"CFLAGS": flags}).stdout == "1"
