"""Which options of a package are turned off, and which of its builds is run."""

import pytest

from harness.cmake import cmake_lists, function_files, own_project


def test_an_option_is_an_extra_by_what_it_guards(cached, build_mode):
    cached.declare([cached.library("lib", "WIDTH", """
        option(LIB_FLOAT_SAMPLES "" ON)
        option(LIB_BUILD_TESTS "" ON)
        if(LIB_FLOAT_SAMPLES)
          target_compile_definitions(lib PRIVATE WIDTH=4)
        endif()
        if(LIB_BUILD_TESTS)
          message(FATAL_ERROR "the tests are on")
        endif()""")])
    cached.call("lib")

    assert "lib: extras off: LIB_BUILD_TESTS=OFF\n" in cached.configure("--log-level=VERBOSE").stderr
    assert cached.cmake.output() == "4"


@pytest.mark.parametrize("is_locked", [False, True])
def test_programs_are_left_out_only_if_they_lack_something(cached, build_mode, is_locked):
    lib = cached.library("lib", 1, """
        option(LIB_TOOLS "" ON)
        if(LIB_TOOLS)
          find_package(pictures REQUIRED)
          add_executable(convert convert.c)
          install(TARGETS convert)
        endif()""", files={"convert.c": "int main(void) { return 0; }"})
    cached.declare([lib, cached.publish("pictures", {"include/pictures.h": ""})] if is_locked else [lib])
    cached.call("lib", "if(TARGET convert OR TARGET lib::convert)\nmessage(NOTICE [[has the program]])\nendif()")

    assert ("has the program" in cached.configure().stderr) == is_locked
    assert cached.cmake.output() == "1"


def test_the_only_cmake_project_is_found(cached, build_mode):
    files = function_files("lib", 3) | own_project("lib")
    cached.declare([cached.publish("lib", {f"c/{name}": text for name, text in files.items()})])
    cached.call("lib")

    assert cached.run()[1] == "3"


def test_sources_that_lie_deep_are_not_passed_over_in_silence(cached):
    cached.declare([cached.publish("lib", {"lang/c/src/lib.c": ""})])
    cached.call("lib")

    cached.refusal().says("lib has sources", "lang/**/*.c")


def test_the_advice_for_a_local_meson_package_works(cached, sandbox):
    folder = sandbox.write(function_files("lib", 5) | {
        "contrib/cmake/CMakeLists.txt": cmake_lists("sample", "add_executable(sample sample.c)"),
        "meson.build": """project('lib', 'c')
            library('lib', 'lib.c', include_directories: 'include', install: true)
            install_headers('include/lib.h')"""}, "lib")
    cached.declare([{"path": "lib", "build": "cached"}])
    cached.call("lib")
    assert "`git: file:///ITS/PATH`" in " ".join(cached.configure().stderr.split())

    for command in (["init"], ["add", "."], ["commit", "--message=first"]):
        sandbox.run("git", "-c", "user.name=tester", "-c", "user.email=tester@example.invalid", *command, cwd=folder)
    cached.declare([{"git": f"file://{folder}", "build": "cached"}])
    assert cached.run() == (["lib"], "5")
