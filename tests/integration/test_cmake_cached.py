"""Packages that are compiled on their own, as a CMake project gets them."""

import json
import shutil

import pytest

from harness import stax_executable
from harness.cmake import (CROSS_SYSROOT, can_cross_compile, cmake_lists, compiled, config_package, cross_toolchain,
                           expect, function_files, number_header, own_project, printing)
from harness.compiling import compiled_in, installing, wrapper

pytestmark = pytest.mark.newest_tools

USES_BASE = ["find_package(base REQUIRED)", "target_link_libraries(top PRIVATE base::base)"]


def test_a_second_build_folder_compiles_nothing(cached, sandbox):
    cached.declare([cached.library("top", "base() + 1", *USES_BASE, headers="base.h"),
                    cached.library("base", 1, installing("base"))])
    cached.call("top")

    assert cached.run() == (["base", "top"], "2")
    lock = sandbox.read("stax.lock")
    assert cached.run() == ([], "2")
    assert "top.c" not in (cached.cmake.folder / "build.ninja").read_text()
    assert cached.run("-DSTAX_BUILD=subproject") == ([], "2")
    assert "top.c" in (cached.cmake.folder / "build.ninja").read_text()
    assert sandbox.read("stax.lock") == lock


@pytest.mark.uninstrumented
def test_a_reconfigure_starts_no_process_until_something_changes(cached, sandbox):
    cached.declare([cached.library("lib", "NUMBER")])
    cached.call("lib")
    cached.generator = "Unix Makefiles"
    cached.configure("-DCMAKE_C_FLAGS=-DNUMBER=1")
    log = sandbox.root / "execve.log"

    sandbox.run("strace", "-f", "-e", "trace=execve", "-o", log, "cmake", cached.cmake.folder)

    assert log.read_text().count("execve(") == 1
    assert compiled_in(cached.cmake.configure("-DCMAKE_C_FLAGS=-DNUMBER=2")) == ["lib"]
    assert cached.cmake.output() == "2"
    sandbox.stax("cache", "clean")
    assert cached.cmake.output() == "2"


def test_the_policy_an_entry_and_the_environment_choose(cached, sandbox):
    one, two = cached.library("one", 1), cached.library("two", 2)
    cached.call("one")
    sandbox.manifest([one, two])
    assert cached.run() == ([], "1")
    sandbox.manifest([{"ref": one, "build": "subproject"}, two])
    assert cached.run(env={"STAX_BUILD": "cached"}) == (["two"], "1")
    sandbox.manifest([{"ref": one, "build": "cached"}, two])
    assert cached.run() == (["one"], "1")
    cached.refusal("-DSTAX_BUILD=often").says("STAX_BUILD is 'often'", "cached or subproject")


def test_what_needs_a_local_package_stays_a_subproject(cached, sandbox):
    sandbox.write(function_files("base", 1) | own_project("base"), "base")
    cached.declare([cached.library("top", "base() + 1", *USES_BASE, headers="base.h"), "./base",
                    cached.library("other", 3)])
    cached.call("top")

    assert cached.run() == (["other"], "2")


def test_described_targets_are_compiled_against_all_kinds_of_dependency(cached):
    headers = cached.publish("one", number_header("one", 1))
    config = cached.publish("two", config_package("two", "1", 2))
    odd = 'TEXT="a;b #$>"'
    targets = compiled("lib", defines=[odd], link=["m"], std=11, private={"deps": ["hidden"]},
                       deps=["one::one", "two::two"]) | compiled("hidden", exported=False)
    files = function_files("lib", "ONE + TWO + hidden()", "one.h two.h hidden.h") | function_files("hidden", 4)
    cached.declare([cached.publish("lib", files, packages=[headers, config], targets=targets)])
    cached.cmake.project(cached.cmake.program(printing("lib.h two.h", "lib()", "TWO", "(int)sizeof TEXT"), "lib::lib"))

    assert cached.run() == (["lib"], "7 2 8")
    cached.call("lib", link="lib::hidden")
    cached.refusal().says("not exported")


@pytest.mark.parametrize("lookup, link", [
    ("find_package(LIB 1 REQUIRED)", "${LIB_LIBRARIES}"),
    ("find_package(PkgConfig)\npkg_check_modules(L REQUIRED IMPORTED_TARGET lib)", "PkgConfig::L"),
    ("find_library(L lib)\nfind_path(H lib.h)\ninclude_directories(${H})", "${L}"),
    ("include(FetchContent)\nFetchContent_Declare(lib URL /absent)\nFetchContent_MakeAvailable(lib)", "lib"),
])
def test_each_way_of_looking_finds_one_that_installs_nothing(cached, lookup, link):
    cached.declare([cached.library("lib", "base() + 1", "target_link_libraries(lib PRIVATE base::base)",
                                   headers="base.h"), cached.library("base", 1)])
    cached.call("lib", lookup, link=link)

    assert cached.run()[1] == "2"


def test_its_config_file_adds_functions_variables_and_names(cached):
    config = ('include("${CMAKE_CURRENT_LIST_DIR}/libTargets.cmake")\nset(LIB_DATA "@CMAKE_INSTALL_PREFIX@/include")\n'
              "function(lib_greet)\nset(GREETED ON PARENT_SCOPE)\nendfunction()\n"
              "add_library(lib::old INTERFACE IMPORTED)")
    cached.declare([{"as": "mine", "ref": cached.library(
        "lib", 1, "set_property(TARGET lib PROPERTY EXPORT_NAME core)", installing("lib"),
        "add_library(lib::old ALIAS lib)",
        "configure_file(config.in libConfig.cmake @ONLY)",
        "install(FILES ${PROJECT_BINARY_DIR}/libConfig.cmake DESTINATION lib/cmake/lib)",
        files={"config.in": config})}])
    cached.call("lib", "find_package(lib REQUIRED)", "lib_greet()", expect('GREETED AND EXISTS "${LIB_DATA}/lib.h"'),
                expect('TARGET mine::mine AND EXISTS "${mine_SOURCE_DIR}/lib.c"'), link="lib::core")

    assert cached.run() == (["mine"], "1")


def test_a_configure_check_gets_the_true_answer(cached):
    checks = ["include(CheckSymbolExists)", "set(CMAKE_REQUIRED_LIBRARIES base::base)",
              "check_symbol_exists(base base.h HAS_BASE)", "check_symbol_exists(absent base.h HAS_ABSENT)",
              expect("HAS_BASE AND NOT HAS_ABSENT")]
    by_name = ["include(CheckLibraryExists)", "unset(CMAKE_REQUIRED_LIBRARIES)",
               'check_library_exists(base base "" BY_NAME)', expect("BY_NAME")]
    cached.declare([cached.library("top", "base()", *USES_BASE, *checks, *by_name, headers="base.h"),
                    cached.library("base", 1)])
    cached.call("top", *checks)

    assert "stax:" not in cached.configure().stderr
    assert cached.cmake.output() == "1"


def test_what_a_target_passes_on(cached):
    files = {"sub/CMakeLists.txt": "add_library(local INTERFACE IMPORTED)\n"
                                   "set_property(TARGET local PROPERTY INTERFACE_COMPILE_DEFINITIONS IMPORTED=3)\n"
                                   "add_library(part INTERFACE)\ntarget_link_libraries(part INTERFACE local)",
             "generated.h.in": "#define GENERATED 4", "extra.c": "int extra(void) { return 5; }",
             "cxx.cpp": '#include <string>\nextern "C" int cxx() { return std::to_string(123456).size(); }'}
    cached.declare([cached.library(
        "lib", 1, "enable_language(CXX)", "add_subdirectory(sub)", "target_link_libraries(lib PUBLIC part)",
        "target_compile_definitions(lib PUBLIC $<$<CONFIG:Debug>:DEBUGGING=2> $<$<COMPILE_LANGUAGE:CXX>:ONLY_CXX>)",
        "target_compile_options(lib PUBLIC -Werror -Wmissing-declarations)",
        "configure_file(generated.h.in generated.h)", "target_include_directories(lib PUBLIC ${PROJECT_BINARY_DIR})",
        "target_sources(lib PRIVATE cxx.cpp INTERFACE extra.c)", files=files)])
    source = "#ifdef ONLY_CXX\n#error\n#endif\nint extra(void), cxx(void);\n" + printing(
        "lib.h generated.h", "lib()", "DEBUGGING", "IMPORTED", "GENERATED", "extra()", "cxx()")
    cached.cmake.project(cached.cmake.program(source, "lib::lib"))

    assert cached.run("-DCMAKE_BUILD_TYPE=Debug")[1] == "1 2 3 4 5 6"


def test_of_twins_only_the_static_one_is_built_and_extras_are_not(cached, sandbox):
    files = function_files("twin", 1) | {"broken.c": "#error\n", "CMakeLists.txt": cmake_lists(
        "twin", "include_directories(include)", "add_library(twin SHARED twin.c broken.c)",
        "add_library(twin_static STATIC twin.c)", "add_executable(example broken.c)",
        "install(TARGETS twin twin_static)", "install(FILES include/twin.h DESTINATION include)",
        "install(FILES twinConfig.cmake DESTINATION lib/cmake/twin)", "add_subdirectory(more EXCLUDE_FROM_ALL)"),
        "twinConfig.cmake": "find_library(TWIN libtwin.so REQUIRED)",
        "more/CMakeLists.txt": "add_library(more ../broken.c)\ninstall(TARGETS more)"}
    cached.declare([cached.publish("twin", files)])
    cached.call("twin", "find_package(twin REQUIRED)", "add_library(plugin SHARED app.c)",
                "target_link_libraries(plugin twin::twin_static)")

    assert cached.run() == (["twin"], "1")
    assert "libtwin" not in sandbox.run("ldd", cached.cmake.folder / "app").stdout


@pytest.mark.sanitized
def test_shared_libraries_and_programs_find_each_other_in_a_moved_store(cached, sandbox):
    shared = {"cmake": {"options": {"BUILD_SHARED_LIBS": "ON"}}}
    top = cached.library("top", "base() + 1", *USES_BASE, "add_executable(show show.c)",
                         "target_link_libraries(show top)", "install(TARGETS top show)", headers="base.h",
                         files={"show.c": printing("top.h", "top()")})
    cached.declare([{"ref": top, **shared}, {"ref": cached.library("base", 1), **shared}])
    cached.call("top", "add_custom_target(shown ALL COMMAND top::show > shown.txt)")
    cached.configure()
    first_store = sandbox.store
    sandbox.store = sandbox.env["STAX_CACHE_DIR"] = shutil.move(first_store, sandbox.root / "moved store")

    assert cached.run() == ([], "2")
    assert (cached.cmake.folder / "shown.txt").read_text() == "2"
    assert str(first_store) not in sandbox.run("grep", "-r", "-h", "-a", "-o", first_store, *cached.entries,
                                               code=1).stdout


def test_a_debugger_finds_the_sources(cached, sandbox):
    cached.declare([cached.library("lib", "40 + 2")])
    cached.call("lib")
    cached.run("-DCMAKE_BUILD_TYPE=Debug")

    assert "return 40 + 2" in sandbox.run("gdb", "-batch", "-ex", "list lib", "app", cwd=cached.cmake.folder).stdout
    assert "return 40 + 2" in sandbox.run("gdb", "-batch", "-d", cached.cmake.folder, "-ex", "list lib",
                                          cached.cmake.folder / "app").stdout


def test_each_configuration_has_its_own_build(cached, sandbox):
    cached.declare([cached.library("lib", "LEVEL", "target_compile_definitions(lib PUBLIC "
                                                   "LEVEL=$<IF:$<CONFIG:Debug>,1,2>)")])
    cached.cmake.project(cached.cmake.program(printing("lib.h", "lib()", "LEVEL"), "lib::lib"))
    assert cached.run("-DCMAKE_BUILD_TYPE=Debug") == (["lib"], "1 1")
    cached.generator = "Ninja Multi-Config"

    cached.configure("-DCMAKE_CONFIGURATION_TYPES=Debug;Release").says("compiling lib 1 (Release)")

    assert len(cached.entries) == 2
    for configuration, printed in (("Debug", "1 1"), ("Release", "2 2")):
        cached.cmake.build("--config", configuration)
        assert sandbox.run(cached.cmake.folder / configuration / "app").stdout == printed


@pytest.mark.skipif(not can_cross_compile(), reason="needs a cross-compiler and qemu")
def test_a_cross_build_compiles_tools_for_the_host(cached, sandbox):
    generator = cached.publish("gen", {
        "gen.c": '#include <stdio.h>\nint main(void) { puts("#define MADE 7"); }',
        "CMakeLists.txt": cmake_lists("gen", "add_executable(gen gen.c)", "install(TARGETS gen)")})
    making = ["add_custom_command(OUTPUT made.h COMMAND gen::gen > made.h)", "target_sources({0} PRIVATE made.h)",
              "target_include_directories({0} PRIVATE ${{PROJECT_BINARY_DIR}})"]
    tool = {"ref": generator, "tool": True}
    cached.declare([cached.library("lib", "MADE", *(line.format("lib") for line in making), headers="made.h",
                                   packages=[tool]), tool])
    cached.cmake.project(cached.cmake.program(printing("lib.h made.h", "lib()", "MADE"), "lib::lib"),
                         *(line.format("app") for line in making))

    assert compiled_in(cached.configure(cross_toolchain(sandbox))) == ["gen", "lib"]
    cached.cmake.build()
    assert sandbox.run("qemu-aarch64", "-L", CROSS_SYSROOT, cached.cmake.folder / "app").stdout == "7 7"


def test_a_tool_may_be_one_that_its_build_makes(cached):
    files = {"gen.c": printing("", "9"), "CMakeLists.txt": cmake_lists("gen", "add_executable(maker gen.c)")}
    cached.declare([{"ref": cached.publish("gen", files), "tool": True, "tools": {"gen": "bin/maker"}}])
    cached.cmake.project("add_custom_target(shown ALL COMMAND gen::gen > shown.txt)")

    cached.cmake.configure()
    cached.cmake.build()

    assert (cached.cmake.folder / "shown.txt").read_text() == "9"


def test_launchers_are_used_and_one_limit_holds_for_all_builds(cached, sandbox):
    running = sandbox.root / "running"
    running.mkdir()
    launcher = wrapper(sandbox, "launch", f"""
        touch {running}/$$; sleep 0.2; ls {running} | wc -l >> {running}.log
        "$@"; status=$?; rm {running}/$$; exit $status""")
    more = {f"{number}.c": f"int f{number}(void) {{ return 0; }}" for number in range(4)}
    cached.declare([cached.library(name, 1, f"target_sources({name} PRIVATE {' '.join(more)})", files=more)
                    for name in ("one", "two", "three")])
    cached.call("one")

    cached.configure(f"-DCMAKE_C_COMPILER_LAUNCHER={launcher}", env={"CMAKE_BUILD_PARALLEL_LEVEL": 2})

    counts = [int(line) for line in running.with_suffix(".log").read_text().split()]
    assert len(counts) >= 15 and max(counts) <= 2


def test_an_option_that_is_never_read_warns_each_time(cached):
    cached.declare([{"ref": cached.library("lib", 1, 'option(LIB_FAST "" ON)'),
                     "cmake": {"options": {"LIB_FSAT": "OFF"}}}])
    cached.call("lib")

    for _ in range(2):
        cached.configure().says("never reads the option LIB_FSAT", "LIB_FAST")


def test_what_a_package_fetches_for_itself_is_named(cached, sandbox):
    other = sandbox.write({"file": ""}, sandbox.root / "other")
    cached.declare([cached.library("lib", 1, "include(FetchContent)", f"FetchContent_Declare(other URL {other})",
                                   "FetchContent_MakeAvailable(other)")])
    cached.call("lib")

    cached.configure().says(f"lib: it downloads {other}", "as: other")


def test_a_second_call_with_other_flags_compiles_only_what_is_new(cached, sandbox):
    cached.declare([cached.library("one", 1), cached.library("two", 2)])
    cached.cmake.project("add_compile_options(-O1)", "stax_add_packages()", expect('EXISTS "${one_SOURCE_DIR}/one.c"'),
                         cached.cmake.program(printing("one.h two.h", "one()", "two()"), "one::one", "two::two"),
                         call="stax_add_packages(PACKAGES one)")

    assert compiled_in(cached.configure("--log-level=VERBOSE").says("the key of two", "C flags: -O1")) == ["one", "two"]
    assert cached.cmake.output() == "1 2"


@pytest.mark.sanitized
def test_the_cache_commands_know_the_entries(cached, sandbox):
    cached.declare([cached.library("lib", 1)])
    cached.call("lib")
    cached.configure("-DCMAKE_BUILD_TYPE=Debug")
    shutil.rmtree(cached.cmake.folder)
    cached.configure()

    listed = sandbox.stax("cache", "list", "--json").json()["packages"]
    assert sorted(entry["used"] for entry in listed if entry["compiled"]) == [False, True]
    assert sandbox.stax("cache", "gc").stdout.count("(compiled") == 1
    assert len(cached.entries) == len(list(sandbox.store.glob("v1/logs/*.log"))) == 1
    sandbox.stax("cache", "verify")

    library = next(cached.entries[0].glob("lib/*.a"))
    library.chmod(0o644)
    library.write_text("damaged")
    assert "(compiled" in sandbox.stax("cache", "verify", code=6).stdout
    assert cached.cmake.output() == "1"
    sandbox.stax("cache", "clean", "lib")
    assert cached.entries == []


def test_init_writes_the_policy_and_a_published_entry_keeps_its_keys(cached, sandbox, registry):
    sandbox.run(stax_executable(), "init")
    assert "policy: {build: cached}" in sandbox.read("stax.yaml")
    keys = {"build": "cached", "meson": {"options": {"a": "1"}}, "autotools": {"options": ["--b"], "install": "c"}}
    cached.publish("top", {"file": ""}, packages=[{"ref": cached.library("lib", 1), **keys}])

    listed = json.loads(registry.blob("top", registry.manifest("top:1")["layers"][1]["digest"]))["packages"][0]

    assert {name: listed[name] for name in keys} == keys
