"""Packages that `targets` describes, under the real CMake and from a real registry."""

import pytest

from harness import Executable
from harness.cmake import cannot_see, compiled, expect, function_files, number_header, printing


@pytest.mark.usefixtures("build_mode")
def test_sources_libraries_and_headers_link_through_one_another(cmake, sandbox, registry):
    sandbox.publish(registry.ref("units:1"), number_header("units", 1))
    sandbox.publish(registry.ref("tens:1"), {
        "api/tens.h": "#include <units.h>\nint tens(void);\n",
        "built/libtens.a": cmake.library("int tens(void) { return 20; }", "libtens.a"),
    }, [registry.ref("units:1")], targets={"tens": {"includes": ["api"], "library": "built/libtens.a"}})
    sandbox.publish(registry.ref("sum:1"), {
        "include/sum.h": "int sum(void);\n",
        "src/sum.c": "#include <tens.h>\nint rest(void);\nint sum(void) { return rest() + tens() + UNITS; }\n",
        "src/rest.c": "int rest(void) { return HUNDREDS; }\n",
        "src/unlisted.cpp": "#error not a source\n",
    }, [registry.ref("tens:1")], targets={
        "sum": {"includes": ["include"], "sources": ["src/*.c"], "defines": ["HUNDREDS=300"], "deps": ["tens::tens"]}})
    sandbox.manifest([registry.ref("sum:1")])
    cmake.project(cmake.program(printing("sum.h units.h", "sum()", "HUNDREDS", "UNITS"), "sum::sum"))

    assert cmake.output() == "321 300 1"
    assert sorted(sandbox.lock()) == [registry.ref(f"{name}:1") for name in ("sum", "tens", "units")]
    assert not (sandbox.project / ".stax").exists()


@pytest.mark.usefixtures("build_mode")
def test_deps_replace_the_default_links(cmake, sandbox, registry):
    sandbox.publish(registry.ref("unused:1"), number_header("unused", 0))
    sandbox.publish(registry.ref("parts:1"),
                    function_files("left", 1) | function_files("right", "left() + 1", "left.h"),
                    [registry.ref("unused:1")], targets=compiled("left", deps=[]) | compiled("right", deps=["left"]))
    sandbox.manifest([registry.ref("parts:1")])
    cmake.project(cmake.program(printing("right.h", "right()", hidden="unused.h"), "parts::right"))

    assert cmake.output() == "2"


@pytest.mark.usefixtures("build_mode")
def test_std_link_private_and_exported(cmake, sandbox, registry):
    sandbox.publish(registry.ref("secret:1"), function_files("secret", 40), targets=compiled("secret"))
    sandbox.publish(registry.ref("calc:1"), function_files("inner", 2) | {
        "include/calc.h": "int calc(double);\n",
        "src/detail.h": "#define DETAIL 100\n",
        "calc.c": """
            #include <detail.h>
            #include <inner.h>
            #include <math.h>
            #include <secret.h>
            int calc(double x) { return secret() + inner() + DETAIL + OWN + (int)cbrt(x); }""",
    }, [registry.ref("secret:1")], targets=compiled("inner", exported=False, deps=[]) | compiled(
        "calc", std=11, link=["m"],
        private={"includes": ["src"], "defines": ["OWN=1000"], "deps": ["secret", "inner"]}))
    sandbox.manifest([registry.ref("calc:1")])
    source = "#ifdef OWN\n#error\n#endif\n" + printing("calc.h", "calc(30)", "__STDC_VERSION__ >= 201112",
                                                       hidden="detail.h secret.h")
    cmake.project("set(CMAKE_C_STANDARD 99)", cmake.program(source, "calc::calc"))

    assert cmake.output() == "1145 1"

    cmake.project(cmake.program(source, "calc::inner"))
    cmake.refusal().says("calc::inner", "not exported")


def test_std_raises_the_consumers_cxx_standard(cmake, sandbox, registry):
    sandbox.publish(registry.ref("modern:1"), targets={"modern": {"std": 20}})
    sandbox.manifest([registry.ref("modern:1")])
    cmake.project("set(CMAKE_CXX_STANDARD 11)",
                  cmake.program(printing("", "__cplusplus >= 202002"), "modern::modern", suffix="cpp"), languages="CXX")

    assert cmake.output() == "1"


@pytest.mark.usefixtures("build_mode")
def test_a_std_that_c_does_not_have_is_one_of_cxx(cmake, sandbox, registry):
    sandbox.publish(registry.ref("old:1"), function_files("old", 7), targets=compiled("old", std=20))
    sandbox.manifest([registry.ref("old:1")])
    cmake.project(cmake.program(printing("old.h", "old()"), "old::old", name="c"),
                  cmake.program(printing("", "__cplusplus >= 202002"), "old::old", suffix="cpp"), languages="C CXX")

    assert (cmake.output("c"), cmake.output()) == ("7", "1")


@pytest.mark.usefixtures("build_mode")
def test_c_sources_build_in_a_project_that_enables_only_cxx(cmake, sandbox, registry):
    sandbox.publish(registry.ref("old:1"), function_files("old", "sizeof('c')"), targets=compiled("old"))
    sandbox.manifest([registry.ref("old:1")])
    cmake.project(cmake.program('extern "C" int old();\n' + printing("", "old()"), "old::old", suffix="cpp"),
                  languages="CXX")

    assert cmake.output() == "4"


def test_shared_libraries_and_tools(cmake, sandbox, registry):
    sandbox.publish(registry.ref("kit:1"), {
        "include/kit.h": "int kit(void);\n",
        "lib/libkit.so.1": cmake.library("int kit(void) { return 7; }", "libkit.so.1"),
        "bin/generate": Executable('#!/bin/sh\necho "#define MADE $1" >"$2"\n'),
    }, targets={"kit": {"includes": ["include"], "library": "lib/libkit.so.1"}}, tools={"generate": "bin/generate"})
    sandbox.manifest([registry.ref("kit:1")])
    cmake.project(cmake.program(printing("kit.h made.h", "kit()", "MADE"), "kit::kit"),
                  "add_custom_command(OUTPUT made.h COMMAND kit::generate 8 made.h)",
                  "target_sources(app PRIVATE made.h)",
                  "target_include_directories(app PRIVATE ${CMAKE_BINARY_DIR})")

    assert cmake.output() == "7 8"
    assert "libkit.so.1" in sandbox.run("readelf", "--dynamic", cmake.folder / "app").stdout


@pytest.mark.usefixtures("build_mode")
def test_visibility_decides_who_sees_a_dependency(cmake, sandbox, registry):
    edges = {"open": "public", "own": "private", "passed": "interface", "shut": "sealed"}
    for name in edges:
        sandbox.publish(registry.ref(f"{name}:1"), number_header(name, 1))
    files = function_files("middle", "OPEN + OWN", "open.h own.h")
    files["middle.c"] += cannot_see("passed.h shut.h")
    sandbox.publish(registry.ref("middle:1"), files,
                    [{"ref": registry.ref(f"{name}:1"), "visibility": edge} for name, edge in edges.items()],
                    targets=compiled("middle"))
    sandbox.manifest([registry.ref("middle:1")])
    source = printing("middle.h open.h passed.h", "middle()", "OPEN + PASSED", hidden="own.h shut.h")
    cmake.project(cmake.program(source, "middle::middle"), expect('EXISTS "${shut_SOURCE_DIR}/include/shut.h"'))

    assert cmake.output() == "2 2"


@pytest.mark.parametrize("dependency, reason", [
    ("stranger::stranger", "declared dependency"),
    ("base::inner", "not exported"),
])
def test_deps_that_may_not_be_used(cmake, sandbox, registry, dependency, reason):
    sandbox.publish(registry.ref("stranger:1"))
    sandbox.publish(registry.ref("base:1"), targets={"base": {}, "inner": {"exported": False}})
    sandbox.manifest([registry.ref("base:1")], "user", targets={"user": {"deps": [dependency]}})
    sandbox.manifest([registry.ref("stranger:1"), "./user"])
    cmake.project(languages="NONE")

    cmake.refusal().says(dependency, reason, "user/stax.yaml:")
