"""Spaces and accents in every folder: the project, the home and store, a local package, a layout, the build."""

import shutil

import pytest

from harness import Executable, Sandbox
from harness.cmake import CMake, compiled, function_files, number_header, printing

ODD = "Mes données"
LOCAL = "bibliothèque à part"
PATCH = "--- a/include/base.h\n+++ b/include/base.h\n@@ -1 +1 @@\n-#define BASE 1\n+#define BASE 2\n"


@pytest.fixture(params=["C.UTF-8", "C"])
def odd(request, tmp_path):
    sandbox = Sandbox(tmp_path / ODD)
    sandbox.env["LC_ALL"] = request.param
    return sandbox


def declare(sandbox, registry):
    """A local library on a patched one, and a tool that needs its package's environment. The manifests are .yml."""
    sandbox.publish(registry.ref("base:1"), number_header("base", 1))
    sandbox.publish(registry.ref("say:1"), {"bin/say": Executable('#!/bin/sh\ncat "$WORDS"\n'), "mots": "salut"},
                    tools={"say": "bin/say"}, env={"WORDS": "${root}/mots", "PATH": ["${root}/bin"]})
    sandbox.write(function_files("local", "BASE + 1", "base.h"), LOCAL)
    sandbox.write({"à corriger.patch": PATCH})
    sandbox.manifest([{"ref": registry.ref("base:1"), "patches": ["../à corriger.patch"]}], LOCAL, name="local",
                     targets=compiled("local"))
    sandbox.manifest([f"./{LOCAL}", {"ref": registry.ref("say:1"), "tool": True}])
    for manifest in list(sandbox.project.rglob("stax.yaml")):
        manifest.rename(manifest.with_suffix(".yml"))


def test_the_commands(odd, registry):
    declare(odd, registry)
    assert odd.build()["local"]["path"].startswith(str(odd.project))
    assert (odd.installed("base") / "include/base.h").read_text() == "#define BASE 2\n"
    assert odd.stax("exec", "--", "say").stdout == "salut"
    assert odd.run("sh", "-c", odd.stax("env").stdout + "say").stdout == "salut"
    for command in (["check"], ["cache", "gc"], ["cache", "verify"], ["build", "--frozen", "--offline"]):
        odd.stax(*command)

    odd.stax("add", "--global", registry.ref("say:1"))
    assert odd.run(odd.home / ".local/share/stax/bin/say").stdout == "salut"

    odd.stax("vendor", "copie gardée")
    shutil.rmtree(odd.store)
    odd.stax("build", "--offline", "--layout", "copie gardée", "--copy", "--out", "où ça")
    assert odd.read("où ça/packages/say/mots") == "salut"


@pytest.mark.newest_tools
@pytest.mark.uninstrumented
def test_cmake(odd, registry):
    declare(odd, registry)
    cmake = CMake(odd, "à bâtir", "Ninja" if odd.env["LC_ALL"] == "C" else "Unix Makefiles")
    cmake.project(cmake.program(printing("local.h", "local()"), "local::local"),
                  "add_custom_target(words ALL COMMAND say::say > words)")
    assert cmake.output() == "3"
    assert (cmake.folder / "words").read_text() == "salut"

    odd.write({"à corriger.patch": PATCH.replace("BASE 2", "BASE 4")})
    assert cmake.output() == "5"


@pytest.mark.uninstrumented
def test_bazel(bazel, sandbox, registry):
    """Bazel 4 itself refuses such a folder for its workspace and its output, so those stay where they are."""
    for rules in sandbox.project.glob("[MW]*"):
        rules.write_text(rules.read_text().replace("stax.yaml", "stax.yml"))
    declare(sandbox, registry)
    sandbox.stax("build")
    store = {"STAX_CACHE_DIR": sandbox.root / ODD}
    bazel.program(printing("local.h", "local()"), "@stax//local")
    assert bazel.output(env=store) == "3"
    assert bazel("run", "@stax//say:say", env=store).stdout == "salut"

    sandbox.write({"à corriger.patch": PATCH.replace("BASE 2", "BASE 4")})
    assert bazel.output(env=store) == "5"
