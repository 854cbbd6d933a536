"""Text from a package stays text on its way through CMake."""

import json

import pytest

from harness import layer
from harness.cmake import CMake, cmake_lists, compiled, function_files, printing
from harness.oci import package

pytestmark = pytest.mark.newest_tools

TEXTS = ["a;b", "${HOME}", "$ENV{HOME}", "$<BOOL:1>", "$(HOME)", "@CMAKE_VERSION@", 'say "hi"', "it's", "[[x]]", "]=]",
         "[", "#x", "back\\slash", "two  spaces", "`true` & | > * ~ %s", "é", ""]


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("generator", ["Ninja", "Unix Makefiles"])
def test_defines_reach_the_compiler_unchanged(sandbox, registry, generator):
    cmake = CMake(sandbox, "build folder", generator)

    def defines(prefix):
        return [f"{prefix}{i}={json.dumps(text, ensure_ascii=False)}" for i, text in enumerate(TEXTS)]

    def lines(prefix):
        return " ".join(f'{prefix}{i} "\\n"' for i in range(len(TEXTS)))

    sandbox.publish(registry.ref("texts:1"), {"texts.c": f"const char* own = {lines('OWN')};\n"}, targets={"texts": {
        "sources": ["texts.c"], "defines": [*defines("SHARED"), "TWICE(x)=((x) * 2)"],
        "private": {"defines": defines("OWN")}}})
    sandbox.manifest([registry.ref("texts:1")])
    cmake.project(cmake.program(f"""
        #include <stdio.h>
        extern const char* own;
        int main(void) {{ printf("%s%s%d", {lines('SHARED')}, own, TWICE(2)); }}""", "texts::texts"))

    assert cmake.output().split("\n") == [*TEXTS, *TEXTS, "4"]


@pytest.mark.usefixtures("build_mode")
def test_options_reach_the_package_unchanged(cmake, sandbox, registry):
    texts = [*TEXTS, "end\\"]
    reports = (f'file(WRITE "{sandbox.root}/option{i}" "${{OPTION{i}}}")' for i in range(len(texts)))
    sandbox.publish(registry.ref("texts:1"), {"CMakeLists.txt": cmake_lists("texts", *reports, languages="NONE")},
                    cmake={"options": {f"OPTION{i}": text for i, text in enumerate(texts)}})
    sandbox.manifest([registry.ref("texts:1")])
    cmake.project(languages="NONE")

    for _ in range(2):
        cmake.configure()
        assert [sandbox.read(sandbox.root / f"option{i}") for i in range(len(texts))] == texts


def test_a_define_with_a_line_break_is_refused(cmake, sandbox, registry):
    registry.put("odd:1", package(layer({"a": ""}), targets={"odd": {"defines": ["A=1\n#error"]}}))
    sandbox.manifest([registry.ref("odd:1")])
    cmake.project(languages="NONE")

    cmake.refusal().says(registry.ref("odd"), "control character")


@pytest.mark.usefixtures("build_mode")
def test_unusual_file_names_build(cmake, sandbox, registry):
    files = function_files("odd", 1)
    sandbox.publish(registry.ref("odd:1"),
                    {"my include (é)/odd.h": files["include/odd.h"], "a @b@ c.c": files["odd.c"]},
                    targets={"odd": {"includes": ["my include (é)"], "sources": ["*.c"]}})
    sandbox.manifest([registry.ref("odd:1")])
    cmake.project(cmake.program(printing("odd.h", "odd()"), "odd::odd"))

    assert cmake.output() == "1"


@pytest.mark.usefixtures("build_mode")
@pytest.mark.parametrize("name", ["a;b.c", "a$<1:b>.c", "a[b.c"])
def test_a_file_name_that_cmake_cannot_carry_is_refused_by_name(cmake, sandbox, registry, name):
    sandbox.publish(registry.ref("odd:1"), function_files("odd", 1) | {name: ""},
                    targets=compiled("odd", sources=["*.c"]))
    sandbox.manifest([registry.ref("odd:1")])
    cmake.project(languages="NONE")

    cmake.refusal().says("cannot carry", name, "stax.yaml:")
    assert not (sandbox.project / "stax.lock").exists()
