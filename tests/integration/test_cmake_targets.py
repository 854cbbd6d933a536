"""Packages that `targets` describes, under the real CMake and from a real registry."""

from harness.cmake import compiled, function_files, number_header, printing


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


def test_deps_replace_the_default_links(cmake, sandbox, registry):
    sandbox.publish(registry.ref("unused:1"), number_header("unused", 0))
    sandbox.publish(registry.ref("parts:1"),
                    function_files("left", 1) | function_files("right", "left() + 1", "left.h"),
                    [registry.ref("unused:1")], targets=compiled("left", deps=[]) | compiled("right", deps=["left"]))
    sandbox.manifest([registry.ref("parts:1")])
    cmake.project(cmake.program(printing("right.h", "right()", hidden="unused.h"), "parts::right"))

    assert cmake.output() == "2"
