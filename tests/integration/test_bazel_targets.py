"""What each kind of package, and each key of a description, becomes in Bazel."""

import shutil

import pytest

from harness import Executable, image, layer
from harness.bazel import GNU_LD, printing, publish_number, publish_project, rule
from harness.cmake import function_files


def absent(*headers):
    return "".join(f"#if __has_include(<{header}>)\n#error {header} leaked\n#endif\n" for header in headers)


def test_what_is_private_stays_inside_a_package(bazel, sandbox, registry):
    secret = publish_number(sandbox, registry, "secret", 40)
    sandbox.publish(registry.ref("calc:1"), {
        "include/calc.h": "int calc(void);\nstatic int would_warn(void) { int unused; return 0; }\n",
        "src/calc.c": '#include <math.h>\n#include <inner.h>\n#include <secret.h>\n#include "table.txt"\nint part();\n'
                      "int calc() { volatile double x = INNER; return SECRET + cbrt(x) * STEP + TABLE + part(); }\n",
        "src/table.txt": "#define TABLE 100\n",
        "part/part.cpp": 'static_assert(__cplusplus == 202002L);\nextern "C" int part() { return 1000; }\n',
        "inner/inner.h": "#define INNER 1\n",
    }, [secret], targets={
        "calc": {"includes": ["include"], "sources": ["src/*.c"], "link": ["m"], "defines": ["SHOWN=1"],
                 "private": {"includes": ["inner"], "defines": ["STEP=2"], "deps": ["secret", "part"]}},
        "part": {"sources": ["part/*.cpp"], "std": 20, "exported": False, "deps": []}})
    bazel.declare([{"ref": registry.ref("calc:1"), "as": "my-calc++"}])
    bazel.program("#ifdef STEP\n#error STEP leaked\n#endif\n" + absent("inner.h", "secret.h")
                  + printing("calc.h", "calc() * SHOWN"), "@stax//my-calc++", "@stax//my-calc++:calc",
                  copts=["-Wall", "-Werror"])

    assert bazel.output() == "1142"
    bazel.refusal("@stax//my-calc++:part").says("part is not exported")


def test_a_std_that_cxx_does_not_have_is_one_of_c(bazel, sandbox, registry):
    sandbox.publish(registry.ref("mixed:1"), {"a.c": "int a(void) { return 1; }", "b.cpp": "int b() { return 2; }"},
                    targets={"mixed": {"sources": ["a.c", "b.cpp"], "std": 99}})
    bazel.declare([registry.ref("mixed:1")])
    bazel.program("int a(void);\n" + printing("", "a()"), "@stax//mixed")

    assert bazel.output() == "1"


@pytest.mark.rules_cc
def test_std_is_the_least_standard(bazel, sandbox, registry):
    sandbox.publish(registry.ref("old:1"), {"old.cpp": 'extern "C" int old() { return __cplusplus / 100; }'},
                    targets={"old": {"sources": ["old.cpp"], "std": 14}})
    bazel.declare([registry.ref("old:1")])
    bazel.program("int old(void);\n" + printing("", "old()"), "@stax//old")

    assert bazel.output("--cxxopt=-std=c++11") == "2014"
    assert bazel.output("--cxxopt=-std=c++17") == "2017"


@pytest.mark.rules_cc
@pytest.mark.skipif(not shutil.which("clang"), reason="needs Clang")
def test_clang_gives_each_language_its_standard_and_checks_layers(bazel, sandbox, registry):
    sandbox.publish(registry.ref("mixed:1"), function_files("a", 1) | {
        "b/b.h": "int b(void);\n", "b.cpp": 'static_assert(__cplusplus >= 201703L);\nextern "C" int b() { return 2; }',
    }, targets={"a": {"includes": ["include"], "sources": ["a.c", "b.cpp"], "std": 17}, "b": {"includes": ["b"]}})
    bazel.declare([registry.ref("mixed:1"), publish_project(sandbox, registry, "lib", 30)])
    bazel.program('extern "C" {\n#include <a.h>\n#include <b.h>\n#include <lib.h>\n}\n'
                  "int main() { return a() + b() + lib() - 33; }", "@stax//mixed", "@stax//lib", suffix="cpp",
                  features=["layering_check"])

    bazel("run", "--repo_env=CC=clang", "//app")


def test_static_libraries_link_whichever_needs_which(bazel, sandbox, registry, cmake):
    sandbox.publish(registry.ref("pair:1"), {
        "include/pair.h": "int pair(void);\n", "lib/liba.a": cmake.library("int a(void) { return 4; }", "liba.a"),
        "lib/libb.a": cmake.library("int a(void);\nint pair(void) { return a(); }", "libb.a")})
    bazel.declare([registry.ref("pair:1")])
    bazel.call("pair")

    assert bazel.output(*GNU_LD) == "4"


def test_with_subdir_a_link_to_elsewhere_in_the_package_is_kept(bazel, sandbox, registry):
    folder = sandbox.write({"common/shared.h": "#define SHARED 5\n", "part/include/part.h": ""}, "whole")
    (folder / "part/include/shared.h").symlink_to("../../common/shared.h")
    sandbox.push(registry.ref("whole:1"), folder)
    shutil.rmtree(folder)
    bazel.declare([{"ref": registry.ref("whole:1"), "subdir": "part"}])
    bazel.program(printing("shared.h", "SHARED"), "@stax//whole")

    assert bazel.output() == "5"


def test_the_visibility_of_each_edge(bazel, sandbox, registry):
    edges = {"shared": "public", "own": "private", "passed": "interface", "shut": "sealed"}
    sandbox.publish(registry.ref("middle:1"), {
        "include/middle.h": "int middle(void);\n",
        "middle.c": absent("passed.h", "shut.h")
        + "#include <shared.h>\n#include <own.h>\nint middle(void) { return SHARED + OWN; }\n",
    }, [{"ref": publish_number(sandbox, registry, name, 1), "visibility": edge} for name, edge in edges.items()],
        targets={"middle": {"includes": ["include"], "sources": ["*.c"]}})
    bazel.declare([registry.ref("middle:1")])
    bazel.program(absent("own.h", "shut.h") + printing("middle.h shared.h passed.h", "middle()", "SHARED", "PASSED"),
                  "@stax//middle", data=["@stax//shut:files"])

    assert bazel.output() == "2 1 1"
    bazel.refusal("@stax//shut").says("shut is sealed")


def test_prebuilt_libraries_and_tools_need_only_their_declared_inputs(bazel, sandbox, registry, tmp_path):
    folder = sandbox.write({
        "include/built.h": "int one(void);\nint two(void);\n",
        "one.c": "int one(void) { return 1; }", "two.c": "int two(void) { return 20; }",
        "tool.c": printing("built.h", "two()"),
        "bin/script": Executable('#!/bin/sh\ncat "$(dirname "$0")/../share/text"\n'), "share/text": "300",
    }, tmp_path / "built")
    sandbox.run("sh", "-ec", """mkdir lib; cc -c -fPIC one.c; ar rcs lib/libone.a one.o
                cc -shared -fPIC -Wl,-soname,libtwo.so.2 -o lib/libtwo.so.2.0.1 two.c
                ln -s libtwo.so.2.0.1 lib/libtwo.so.2; ln -s libtwo.so.2 lib/libtwo.so
                cc -Iinclude tool.c -Llib -ltwo -Wl,-rpath,'$ORIGIN/../lib' -o bin/binary""", cwd=folder)
    sandbox.manifest(under=folder, tools={"script": "bin/script", "binary": "bin/binary"},
                     targets={"one": {"includes": ["include"], "library": "lib/libone.a"},
                              "two": {"includes": ["include"], "library": "lib/libtwo.so"}})
    sandbox.push(registry.ref("built:1"), folder)
    bazel.declare([registry.ref("built:1")])
    tools = ["@stax//built:script", "@stax//built:binary"]
    bazel.program(printing("built.h", "one() + two()"), "@stax//built", data=[*tools, "made"], beside=rule(
        "genrule", "make", outs=["made"], tools=tools, cmd=f"($(location {tools[0]}); $(location {tools[1]})) >$@"))

    assert bazel.output() == "21"
    assert sandbox.read("bazel-bin/app/made") == "30020"

    # As a remote worker gets them: plain files, and nothing that they once led to.
    remote = shutil.copytree(sandbox.project / "bazel-bin/app/app.runfiles", tmp_path / "app.runfiles")
    shutil.rmtree(folder)
    bazel.empty_store()
    for pattern, output in {"*/app/app": "21", "*/stax/tool/script*": "300", "*/stax/tool/binary*": "20"}.items():
        assert sandbox.run(next(remote.glob(pattern)), cwd=tmp_path).stdout == output


def test_overlays_subdir_and_files_as_data(bazel, sandbox, registry):
    sandbox.publish(registry.ref("deep:1"), {
        "libs/deep/deep.c": "#include <under.h>\nint deep(void) { return UNDER + MORE; }\n",
        "libs/deep/api/deep.h": "int deep(void);\n", "other.c": "#error",
    }, targets={"deep": {"sources": ["other.c"]}})
    sandbox.publish(registry.ref("texts:1"), {"sub/text": "7", "sub/BUILD": "not Starlark ("})
    bazel.declare([publish_number(sandbox, registry, "under", 1), registry.ref("texts:1"), {
        "ref": registry.ref("deep:1"), "subdir": "libs/deep",
        "targets": {"deep": {"includes": ["api"], "sources": ["*.c"], "deps": ["under"], "defines": ["MORE=2"]}}}])
    bazel.program("""
        #include <deep.h>
        #include <stdio.h>
        #include <under.h>
        int main(int count, char** files) {
          for (int i = 1; i < count; ++i) putchar(getc(fopen(files[i], "r")));
          printf(" %d", deep());
        }""", "@stax//deep", data=["@stax//texts:files"], args=["$(rootpaths @stax//texts:files)"])

    assert bazel.output() == "7 3"


def test_a_package_with_build_files_of_its_own(bazel, sandbox, registry):
    public = ["//visibility:public"]
    sandbox.publish(registry.ref("native:1"), {
        "BUILD": rule("cc_library", "native", srcs=["native.c"], hdrs=["native.h"], includes=["."],
                      deps=["@stax//needed"], visibility=public)
        + rule("cc_library", "extra", defines=["EXTRA=20"], visibility=public),
        "native.h": "int native(void);\n", "native.c": "#include <needed.h>\nint native(void) { return NEEDED; }\n",
        "sub/BUILD.bazel": rule("cc_library", "nested", defines=["NESTED=300"], visibility=public),
        "sub/say": Executable("#!/bin/sh\nprintf said\n"), "CMakeLists.txt": "",
        "MODULE.bazel": 'module(name = "native")\n', "WORKSPACE": "",
    }, [publish_number(sandbox, registry, "needed", 1)], tools={"say": "sub/say"})
    bazel.declare([{"ref": registry.ref("needed:1"), "as": "renamed"},
                   {"ref": registry.ref("native:1"), "as": "theirs", "bazel": {"targets": ["extra", "sub:nested"]}}])
    bazel.program(printing("native.h", "native() + EXTRA + NESTED"),
                  "@stax//theirs", "@stax//theirs:extra", "@stax//theirs:nested")

    assert bazel.output() == "321"
    assert bazel("run", "@stax//theirs:say").stdout == "said"
    assert bazel.files("theirs") >= {"native.c", "CMakeLists.txt"}


def test_a_project_without_a_library_fails_only_when_linked_and_shows_an_overlay_that_works(bazel, sandbox, registry):
    sandbox.publish(registry.ref("foreign:1"), {"CMakeLists.txt": "", "include/foreign.h": "int foreign(void);\n",
                                                "src/foreign.c": "int foreign(void) { return 8; }\n"})
    bazel.declare([registry.ref("foreign:1")])
    bazel.program(printing("foreign.h", "foreign()"), "@stax//foreign")

    bazel("build", "@stax//foreign:files")
    said = bazel.refusal("//app").says("foreign makes no library of its sources", "stax.yaml:2:3").stderr
    overlay = said[said.index("    targets: "):].splitlines()[0]
    sandbox.write({"stax.yaml": "\n".join(["packages:", f"  - ref: {registry.ref('foreign:1')}", overlay])})
    assert bazel.output() == "8"


def test_odd_files_and_text_arrive_as_they_are(bazel, sandbox, registry):
    text = """a  b 'c' $(location d) $HOME é"), fail("injected"""
    folder = sandbox.write({
        "in $(c)/odd.h": '#include <sub/é "q">\n#include <linked/plain>\n',
        'in $(c)/sub/é "q"': "", "in $(c)/sub/plain": "", "in $(c)/sub/BUILD": "not Starlark (",
        "a:b": "", "WORKSPACE": "not Starlark (", "odd": "", "files": "", '"]), fail("injected': "",
    }, "odd")
    for name, target in {"in $(c)/linked": "sub", "dangling": "nowhere", "loop": "."}.items():
        (folder / name).symlink_to(target)
    escaped = text.replace('"', '\\"')
    sandbox.manifest(under=folder, targets={"odd": {"includes": ["in $(c)"], "defines": [f'TEXT="{escaped}\\\\"']}})
    sandbox.push(registry.ref("odd:1"), folder)
    shutil.rmtree(folder)
    bazel.declare([registry.ref("odd:1")])
    bazel.program(printing("odd.h", "TEXT", form="%s"), "@stax//odd")

    assert bazel("run", "//app").says("'a:b' of odd is left out").stdout == text + "\\"
    assert bazel.files("odd") >= {"WORKSPACE", "odd", "files", "in $(c)/sub/plain", "in $(c)/linked/plain"}


def test_a_name_in_a_pax_header_survives_the_c_locale(bazel, sandbox, registry):
    registry.put("pax:1", image(layer({"include/pax.h": '#include "größe.h"\n', "include/größe.h": "#define PAX 9\n"})))
    bazel.declare([registry.ref("pax:1")])
    bazel.program(printing("pax.h", "PAX"), "@stax//pax")

    assert bazel.output(env={"LC_ALL": "C"}) == "9"


def test_a_broken_package_names_its_declaration_and_harms_no_other(bazel, sandbox, registry):
    good = publish_number(sandbox, registry, "good", 1)
    sandbox.publish(registry.ref("broken:1"), targets={"broken": {"sources": ["absent/*.c"]}})
    sandbox.publish(registry.ref("colon:1"), {"a:b.c": ""}, targets={"colon": {"sources": ["*.c"]}})
    bazel.declare([good, registry.ref("broken:1"), registry.ref("colon:1")])

    bazel("build", "@stax//good")
    bazel.refusal("@stax//broken", "@stax//colon").says(
        "absent/*.c", "stax.yaml:3:3", "'a:b.c', which Bazel cannot carry", "stax.yaml:4:3")
