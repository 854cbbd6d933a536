"""What the user's own CMake code may do with a locked package, however that is built."""

import os

import pytest

from harness.cmake import (CMake, can_cross_compile, cmake_lists, compiled, config_package, cross_toolchain, expect,
                           function_files, own_project, printing)

REGISTERS = "extern int count;\n__attribute__((constructor)) static void add(void) {{ count += {}; }}\n"
ZLIB = {"include/zlib.h": "int locked_z(void);\n", "z.c": "int locked_z(void) { return 7; }\n"}


def publish(sandbox, registry, name, files, tag="1", **keys):
    sandbox.publish(registry.ref(f"{name}:{tag}"), files, **keys)
    return registry.ref(f"{name}:{tag}")


def zlib(sandbox, registry):
    return publish(sandbox, registry, "zlib", ZLIB | {"CMakeLists.txt": cmake_lists(
        "zlib", "add_library(z z.c)", "target_include_directories(z PUBLIC include)")}, "1.2.13")


def warnings_of(result):
    return " ".join(result.stderr.split())


@pytest.mark.usefixtures("build_mode")
def test_link_features_and_objects_reach_the_library_behind_each_name(cmake, sandbox, registry):
    sandbox.manifest([
        publish(sandbox, registry, "told", {"a.c": REGISTERS.format(1)}, targets={"told": {"sources": ["a.c"]}}),
        publish(sandbox, registry, "pair", {"a.c": REGISTERS.format(2), "b.c": REGISTERS.format(4), "CMakeLists.txt":
                cmake_lists("pair", "add_library(left a.c)", "add_library(right b.c)",
                            "target_link_libraries(left PUBLIC right)")}),
        publish(sandbox, registry, "found", {"a.c": REGISTERS.format(8), "CMakeLists.txt":
                cmake_lists("found", "add_library(found a.c)")}),
        publish(sandbox, registry, "loose", {"a.c": REGISTERS.format(16), "CMakeLists.txt":
                cmake_lists("loose", "add_library(parts OBJECT a.c)")})])
    sandbox.write({"CMakeLists.txt": "find_package(Found REQUIRED)\n" + cmake.program(
        "int count;\n" + printing("", "count"), "loose::loose",
        '"$<LINK_LIBRARY:WHOLE_ARCHIVE,told::told,$<$<PLATFORM_ID:Linux>:pair::pair;Found::Found>>"', under="below")},
        "below")
    cmake.project("add_subdirectory(below)")

    assert cmake.output("below/app") == "31"


@pytest.mark.usefixtures("build_mode")
def test_a_library_is_the_locked_one_under_every_spelling_and_is_exported_by_its_own_name(cmake, sandbox, registry):
    sandbox.manifest([])
    assert sandbox.stax("add", zlib(sandbox, registry)).stdout == "target_link_libraries(<target> PRIVATE ZLIB::ZLIB)\n"
    spellings = ["$<$<PLATFORM_ID:Linux>:-lz>", '"$<IF:$<STREQUAL:z,x>,m,m;z>"', "$<BUILD_INTERFACE:${FOUND}>"]
    exported = ["${ZLIB_LIBRARIES}", "zlib::zlib", "ZLIB::ZLIB"]
    sandbox.write({"FindZLIB.cmake": "set(MODULE_RAN ON)\nif(NOT TARGET ZLIB::ZLIB)\n"
                                     "add_library(ZLIB::ZLIB UNKNOWN IMPORTED)\nendif()"})
    cmake.project(
        expect("TARGET ZLIB::ZLIB"), "find_package(ZLIB 1.2 EXACT REQUIRED)", "find_library(FOUND z REQUIRED)",
        "set(CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR})", "find_package(ZLIB REQUIRED)", expect("MODULE_RAN"),
        "find_package(ZLIB 1.1 EXACT QUIET)", expect("NOT ZLIB_FOUND"), "find_package(ZLIB)",
        "add_library(short ALIAS zlib::zlib)",
        *(cmake.program("int locked_z(void);\n" + printing("", "locked_z()"), link, name=f"app{i}")
          for i, link in enumerate([*spellings, "short"])),
        *(f"add_library(mine{i} INTERFACE)\ntarget_link_libraries(mine{i} INTERFACE {link})"
          for i, link in enumerate(exported)),
        "export(TARGETS mine0 mine1 mine2 FILE mine.cmake)")

    assert [cmake.output(f"app{i}") for i in range(4)] == ["7"] * 4
    assert (cmake.folder / "mine.cmake").read_text().count('INTERFACE_LINK_LIBRARIES "ZLIB::ZLIB"') == 3


def test_a_project_may_define_the_own_name_of_a_subprojects_library(cmake, sandbox, registry):
    sandbox.manifest([zlib(sandbox, registry)])
    cmake.project("add_library(ZLIB::ZLIB INTERFACE IMPORTED)",
                  "target_link_libraries(ZLIB::ZLIB INTERFACE zlib::zlib)",
                  cmake.program(printing("zlib.h", "locked_z()"), "ZLIB::ZLIB"))

    assert cmake.output() == "7"


@pytest.mark.usefixtures("build_mode")
def test_a_config_file_without_a_guard_is_loaded_once_and_a_module_judges_the_version(cmake, sandbox, registry):
    files = config_package("P", "1.3", 5)
    files["lib/cmake/P/PConfig.cmake"] = ("add_library(P::core INTERFACE IMPORTED)\nset(P_ANSWER 42)\n"
                                          "function(p_helper)\nendfunction()\n")
    files["lib/cmake/P/PConfigVersion.cmake"] = "set(PACKAGE_VERSION 1.3)\nset(PACKAGE_VERSION_COMPATIBLE FALSE)\n"
    sandbox.manifest([])
    assert "PRIVATE P::core)" in sandbox.stax("add", publish(sandbox, registry, "p", files, "1.3")).stdout
    sandbox.write({"FindP.cmake": "", "Strict.cmake": "find_package(P 0.13 CONFIG QUIET)"})
    cmake.project("find_package(P REQUIRED)", expect("P_ANSWER EQUAL 42 AND COMMAND p_helper AND TARGET P::core"),
                  "set(CMAKE_MODULE_PATH ${PROJECT_SOURCE_DIR})", "find_package(P 0.13 MODULE REQUIRED)",
                  "find_package(P 2 MODULE QUIET)", expect("NOT P_FOUND"), "include(Strict)", expect("NOT P_FOUND"))

    assert "Warning" not in cmake.configure().stderr


def generator_packages(sandbox, registry):
    """The package `gen` has a library and a program, and the machine has programs of the same names."""
    machine = sandbox.write({"bin/genc": "#!/bin/sh\necho machine\n", "bin/told": "#!/bin/sh\necho machine\n"},
                            sandbox.root / "machine")
    for program in (machine / "bin").iterdir():
        program.chmod(0o755)
    sandbox.env["PATH"] += f"{os.pathsep}{machine}/bin"
    return machine, publish(sandbox, registry, "gen", function_files("gen", 1) | {"main.c": printing("", "7")}
                            | own_project("gen", "add_executable(genc main.c)", "install(TARGETS gen genc)"))


def runs(program, output):
    return (f"find_program(FOUND_{program} {program} REQUIRED)\n"
            f"execute_process(COMMAND ${{FOUND_{program}}} OUTPUT_VARIABLE said)\n" + expect(f"said MATCHES {output}"))


def test_find_program_gives_the_locked_program_or_a_warning(cmake, sandbox, registry, build_mode):
    machine, gen = generator_packages(sandbox, registry)
    told = sandbox.write({"told.sh": "#!/bin/sh\necho 8\n", "stax.yaml": "tools: {told: told.sh}\n"}, "told")
    (told / "told.sh").chmod(0o755)
    sandbox.manifest([gen, {"path": "./told"}])
    cmake.project(runs("told", 8), runs("genc", 7 if build_mode == "cached" else "machine"))

    said = warnings_of(cmake.configure(f"-DCMAKE_PREFIX_PATH={machine}"))
    assert ("genc that is not the one of the locked gen" in said) == (build_mode == "subproject")
    assert "told" not in said


@pytest.mark.skipif(not can_cross_compile(), reason="needs a cross compiler")
def test_find_program_gives_the_hosts_build_in_a_cross_build(cmake, sandbox, registry):
    sandbox.env["STAX_BUILD"] = "cached"
    _, gen = generator_packages(sandbox, registry)
    user = publish(sandbox, registry, "user", function_files("user", 1) | own_project("user", runs("genc", 7)))
    sandbox.manifest([gen, {"ref": gen, "tool": True, "as": "hostgen"}, {"ref": user, "needs": ["gen", "hostgen"]}])
    cmake.project("set(CMAKE_FIND_ROOT_PATH_MODE_PROGRAM ONLY)", runs("genc", 7))

    assert "Warning" not in cmake.configure(cross_toolchain(sandbox)).stderr


def test_a_late_build_type_is_named_where_a_package_missed_it(cmake, sandbox, registry, build_mode):
    sandbox.manifest([zlib(sandbox, registry)])
    cmake.project('string(APPEND CMAKE_C_FLAGS " -Wall")', "if(NOT CMAKE_BUILD_TYPE)",
                  'set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)', "endif()")

    assert ("CMAKE_BUILD_TYPE=Release" in cmake.configure().stderr) == (build_mode == "cached")
    assert "Warning" not in cmake.configure().stderr


def test_a_late_standard_is_named(cmake, sandbox, registry):
    sandbox.manifest([zlib(sandbox, registry)], policy={"build": "cached"})
    cmake.project("set(CMAKE_C_STANDARD 99)")

    assert "CMAKE_C_STANDARD=99" in cmake.configure().stderr


def test_a_subprojects_second_configure_is_like_its_first(cmake, sandbox, registry):
    sandbox.manifest([publish(sandbox, registry, "once", function_files("once", 1) | own_project(
        "once", "if(NOT SEEN)", 'set(SEEN 1 CACHE INTERNAL "")', 'set(LEVEL 3 CACHE STRING "")',
        'option(FAST "" ON)', "endif()", expect("LEVEL EQUAL 3 AND FAST")))])
    cmake.project("file(GENERATE OUTPUT file.txt CONTENT $<TARGET_FILE_NAME:once::once>)")

    for _ in range(2):
        cmake.configure()
        assert (cmake.folder / "file.txt").read_text() == "libonce.a"


@pytest.mark.parametrize("build_type", ["", "Debug"])
def test_a_subproject_obeys_linkage_and_configuration(sandbox, registry, build_type):
    def optimised(name):
        files = function_files(name, "FAST")
        files[f"{name}.c"] = "#ifdef NDEBUG\n#define FAST 1\n#else\n#define FAST 0\n#endif\n" + files[f"{name}.c"]
        return files

    cmake = CMake(sandbox)
    own, plain = (publish(sandbox, registry, name, optimised(name) | own_project(name)) for name in ("own", "plain"))
    told = publish(sandbox, registry, "told", optimised("told"), targets=compiled("told"))
    sandbox.manifest([{"ref": own, "linkage": "shared", "configuration": "Release"}, plain,
                      {"ref": told, "configuration": "Release"}])
    cmake.project(cmake.program(printing("own.h told.h plain.h", "own()", "told()", "plain()"),
                                "own::own told::told plain::plain"))
    cmake.configure(f"-DCMAKE_BUILD_TYPE={build_type}")

    assert cmake.output() == "1 1 0"
    assert [path.name for path in cmake.folder.rglob("*.so")] == ["libown.so"]
