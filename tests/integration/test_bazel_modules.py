"""The extension among several modules, and in MODULE.bazel.lock."""

import pytest

from harness import CHECKOUT
from harness.bazel import EXTENSION, LOAD_CC_RULES, MODULE, printing, publish_number, rule

pytestmark = pytest.mark.bzlmod


def add_module(bazel, name, reference):
    """A module with a manifest and a lock of its own, whose library passes on the package `common`."""
    bazel.sandbox.write({
        "MODULE.bazel": (MODULE + EXTENSION).format(name=name, rules=CHECKOUT, package="//"),
        "BUILD": LOAD_CC_RULES + rule("cc_library", name, deps=["@stax//common"], visibility=["//visibility:public"]),
    }, name)
    bazel.declare([reference], under=name)
    with (bazel.sandbox.project / "MODULE.bazel").open("a") as root:
        root.write(f'bazel_dep(name = "{name}")\nlocal_path_override(module_name = "{name}", path = "{name}")\n')


def test_the_lock_of_the_root_decides(bazel, sandbox, registry):
    add_module(bazel, "library", publish_number(sandbox, registry, "common", 1))
    bazel.program(printing("common.h", "COMMON"), "@library")
    bazel.declare([])
    said = bazel.refusal("//app").says("the module library needs common", "refresh_lock").stderr

    line = next(line for line in said.splitlines() if line.lstrip().startswith("- {"))
    sandbox.write({"stax.yaml": f"packages:\n{line}\n"})
    bazel("run", "@stax//:refresh_lock")
    assert bazel.output() == "1"

    bazel.declare([publish_number(sandbox, registry, "common", 2)])
    assert bazel("run", "//app").says("the module library asks for", registry.ref("common:1")).stdout == "2"


def test_without_the_root_one_module_decides_and_two_are_an_error(bazel, sandbox, registry):
    sandbox.write({"MODULE.bazel": MODULE.format(name="project", rules=CHECKOUT)})
    reference = publish_number(sandbox, registry, "common", 3)
    add_module(bazel, "first", reference)
    bazel.program(printing("common.h", "COMMON"), "@first")
    assert bazel.output() == "3"

    add_module(bazel, "second", reference)
    bazel.refusal("//app").says("first, second", "Call it in the root module")


def test_the_extension_needs_no_entry_in_the_lock_of_bazel(bazel, sandbox, registry):
    """Debian's Bazel writes `{}` for every lock. So this asks it to refuse any extension that it would record."""
    bazel.declare([publish_number(sandbox, registry, "shared", 1)])
    sandbox.write({"recorded.bzl": "empty = repository_rule(lambda ctx: ctx.file('BUILD'))\n"
                                   "recorded = module_extension(lambda ctx: empty(name = 'empty'))\n",
                   "MODULE.bazel": sandbox.read("MODULE.bazel")
                   + 'use_repo(use_extension("//:recorded.bzl", "recorded"), "empty")\n'})

    bazel("query", "--lockfile_mode=error", "@stax//shared")
    control = bazel("query", "--lockfile_mode=error", "@empty//:all", code=None)
    control.says("recorded", "does not exist in the lockfile")


def test_bazel_is_told_which_repositories_to_import(bazel, sandbox, registry):
    """`bazel mod tidy` acts on this report, with a buildozer that it would have to download."""
    bazel.declare([publish_number(sandbox, registry, name, 1) for name in ("named", "unnamed")])
    sandbox.write({"MODULE.bazel": sandbox.read("MODULE.bazel").replace('(stax, "stax")', '(stax, "named")')})

    said = bazel("query", "@named").says("Not imported, but reported as direct dependencies", "bazel mod tidy").stderr

    assert "\n    stax\n" in said and "named" not in said
