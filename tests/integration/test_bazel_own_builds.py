"""Packages that come with BUILD files, and the labels that their authors use."""

import pytest

from harness.bazel import has_bzlmod, printing, rule
from harness.cmake import function_files

PUBLIC = ["//visibility:public"]


def library_rule(name, **attributes):
    return rule("cc_library", name, srcs=[f"{name}.c"], hdrs=[f"include/{name}.h"], includes=["include"],
                visibility=PUBLIC, **attributes)


def publish_with_a_folder(sandbox, registry):
    """As Abseil is: its libraries lie in folders, and it has a name of its own."""
    sandbox.publish(registry.ref("common-cpp:1"), {
        "BUILD.bazel": "", "MODULE.bazel": 'module(name = "common-cpp")\n', "text/BUILD.bazel": library_rule("text"),
        **{f"text/{path}": content for path, content in function_files("text", 30).items()}})
    return registry.ref("common-cpp:1")


def import_name(bazel, name):
    if has_bzlmod():
        bazel.sandbox.write({"MODULE.bazel": bazel.sandbox.read("MODULE.bazel") + f'use_repo(stax, "{name}")\n'})
    else:
        bazel.sandbox.write({"WORKSPACE": bazel.sandbox.read("WORKSPACE").replace(
            "stax_repositories()", f'stax_repositories(use_repo = ["{name}"])')})


def test_skylib_and_rules_license_load(bazel, sandbox, registry):
    sandbox.publish(registry.ref("lib:1"), function_files("lib", "COPIED + CHOSEN", "copied.h") | {
        "LICENSE": "", "original.txt": "#define COPIED 40\n",
        "BUILD": """
load("@bazel_skylib//lib:selects.bzl", "selects")
load("@bazel_skylib//rules:copy_file.bzl", "copy_file")
load("@rules_cc//cc:cc_library.bzl", "cc_library")
load("@rules_license//rules:license.bzl", "license")

license(name = "license", license_text = "LICENSE")
copy_file(name = "copy", src = "original.txt", out = "include/copied.h")
config_setting(name = "linux", constraint_values = ["@platforms//os:linux"])
config_setting(name = "macos", constraint_values = ["@platforms//os:osx"])
selects.config_setting_group(name = "unix", match_any = [":macos", ":linux"])
cc_library(name = "lib", srcs = ["lib.c", "include/copied.h"], hdrs = ["include/lib.h"], includes = ["include"],
           copts = select({":unix": ["-DCHOSEN=2"]}), visibility = ["//visibility:public"])
"""})
    bazel.declare([registry.ref("lib:1")])
    bazel.call("lib")

    assert bazel.output() == "42"


def test_a_select_may_name_platforms_that_bazel_4_lacks(bazel, sandbox, registry):
    sandbox.publish(registry.ref("lib:1"), function_files("lib", "CHOSEN") | {"BUILD": """
config_setting(name = "wasm", constraint_values = ["@platforms//cpu:wasm32"])
cc_library(name = "lib", srcs = ["lib.c"], hdrs = ["include/lib.h"], includes = ["include"],
           copts = select({":wasm": [], "@platforms//os:wasi": [], "@platforms//os:fuchsia": [],
                           "//conditions:default": ["-DCHOSEN=2"]}), visibility = ["//visibility:public"])
"""})
    bazel.declare([registry.ref("lib:1")])
    bazel.call("lib")

    assert bazel.output() == "2"


@pytest.mark.parametrize("repository, files", [
    ("common-cpp", {}),
    ("com_example_words", {"MODULE.bazel": 'bazel_dep(name = "common-cpp", repo_name = "com_example_words")\n'}),
    ("words", {"WORKSPACE": 'http_archive(name = "words", urls = ["https://a.invalid/b/common-cpp/archive/1.zip"])\n'}),
])
def test_an_upstream_label_means_the_locked_package(bazel, sandbox, registry, repository, files):
    sandbox.publish(registry.ref("lib:1"), function_files("lib", "text() + 1", "text.h") | files
                    | {"BUILD": library_rule("lib", deps=[f"@{repository}//text"])})
    bazel.declare([registry.ref("lib:1"), publish_with_a_folder(sandbox, registry)])
    bazel.call("lib")

    assert bazel.output() == "31"


def test_a_project_uses_upstream_labels_too(bazel, sandbox, registry):
    bazel.declare([publish_with_a_folder(sandbox, registry)])
    import_name(bazel, "common-cpp")
    bazel.call("text", "@common-cpp//text", "@stax//common-cpp:text")

    assert bazel.output() == "30"


def test_where_its_namesake_is_a_program_the_libraries_are_the_default(bazel, sandbox, registry):
    sandbox.publish(registry.ref("press:1"), function_files("pack", 1) | function_files("unpack", 20) | {
        "main.c": "#error\n", "BUILD": library_rule("pack") + library_rule("unpack")
        + rule("cc_binary", "press", srcs=["main.c"], visibility=PUBLIC)})
    bazel.declare([registry.ref("press:1")])
    bazel.program(printing("pack.h unpack.h", "pack() + unpack()"), "@stax//press")

    assert bazel.output() == "21"


def test_one_without_a_library_says_so(bazel, sandbox, registry):
    sandbox.publish(registry.ref("bare:1"), {"BUILD": rule("filegroup", "texts", visibility=PUBLIC)})
    bazel.declare([registry.ref("bare:1")])

    bazel.refusal("@stax//bare").says("bare has no library that could be its default", "stax.yaml:2:3")
