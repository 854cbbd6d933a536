"""Packages that say nothing about themselves, and what the consumer's entry does about it."""

import pytest

from harness import image, layer, snapshot, symlink
from harness.cmake import compiled, expect, function_files, number_header, own_project, printing


def patch(path, old, new):
    return f"--- a/{path}\n+++ b/{path}\n@@ -1 +1 @@\n-{old}\n+{new}\n"


def test_include_and_lib_folders_and_plain_files(cmake, sandbox, registry):
    multiarch = sandbox.run("cc", "-print-multiarch").stdout.strip()
    registry.put("built:1", image(layer({
        "include/built.h": "int fixed(void);\nint loaded(void);\n",
        "lib/libfixed.a": cmake.library("int fixed(void) { return 1; }", "libfixed.a"),
        f"lib/{multiarch}/libloaded.so.1": cmake.library("int loaded(void) { return 2; }", "libloaded.so.1"),
        f"lib/{multiarch}/libloaded.so": symlink("libloaded.so.1"),
        "lib/libgone.so": symlink("libgone.so.1"),
        "lib/libfixed.so": symlink("libfixed.so.1"),
    })))
    sandbox.publish(registry.ref("data:1"), {"table.h": "#define TABLE 3\n"})
    sandbox.manifest([registry.ref("built:1"), registry.ref("data:1")])
    cmake.project(cmake.program(printing("built.h table.h", "fixed()", "loaded()", "TABLE"), "built::built"),
                  "target_include_directories(app PRIVATE ${data_SOURCE_DIR})")

    assert cmake.output() == "1 2 3"


@pytest.mark.usefixtures("build_mode")
def test_an_entry_describes_a_package_or_takes_a_folder_of_it(cmake, sandbox, registry):
    sandbox.publish(registry.ref("bare:1"), function_files("bare", "BASE", "base.h"))
    sandbox.publish(registry.ref("base:1"), number_header("base", 1))
    sandbox.publish(registry.ref("wrong:1"), function_files("wrong", "FIXED"), targets=compiled("wrong"))
    nested = function_files("deep", 3) | own_project("deep")
    sandbox.publish(registry.ref("deep:1"), {f"libs/deep/{name}": text for name, text in nested.items()}
                    | {"CMakeLists.txt": "message(FATAL_ERROR unwanted)"})
    sandbox.manifest([registry.ref("base:1"),
                      {"ref": registry.ref("bare:1"), "targets": compiled("bare", deps=["base"])},
                      {"ref": registry.ref("wrong:1"), "targets": compiled("wrong", defines=["FIXED=2"])},
                      {"ref": registry.ref("deep:1"), "subdir": "libs/deep"}])
    cmake.project(expect('EXISTS "${deep_SOURCE_DIR}/deep.c"'), cmake.program(
        printing("bare.h wrong.h deep.h", "bare()", "wrong()", "deep()"), "bare::bare wrong::wrong deep::deep"))

    assert cmake.output() == "1 2 3"


@pytest.mark.usefixtures("build_mode")
def test_patches_go_once_onto_a_copy_and_again_when_edited(cmake, sandbox, registry):
    sandbox.publish(registry.ref("folder:1"), number_header("folder", 1))
    sandbox.publish(registry.ref("built:1"), function_files("built", "BUILT", "value.h") | own_project("built")
                    | {"include/value.h": "#define BUILT 1\n"})
    sandbox.manifest([registry.ref("folder:1"), registry.ref("built:1")])
    sandbox.stax("build")
    originals = {folder: snapshot(folder) for folder in (sandbox.installed(name).resolve()
                                                         for name in ("folder", "built"))}
    sandbox.manifest([{"ref": registry.ref(f"{name}:1"), "patches": [f"{name}.patch"]} for name in ("folder", "built")])
    cmake.project(cmake.program(printing("folder.h built.h", "FOLDER", "built()"), "folder::folder built::built"))

    for number in (2, 3, 2):
        sandbox.write({"folder.patch": patch("include/folder.h", "#define FOLDER 1", f"#define FOLDER {number}"),
                       "built.patch": patch("include/value.h", "#define BUILT 1", f"#define BUILT {number}")})
        assert cmake.output() == f"{number} {number}"

    cmake.configure()
    assert "no work to do" in cmake.build().stdout
    assert {folder: snapshot(folder) for folder in originals} == originals

    sandbox.write({"folder.patch": patch("include/folder.h", "something else", "#define FOLDER 4")})
    cmake.refusal().says("exit 5", "folder.patch")
