"""stax.local.yaml, for working on a dependency."""

import pytest

from harness.bazel import has_bzlmod, publish_number
from harness.cmake import function_files, number_header, own_project, printing
from harness.git import Repository

OVERRIDE = {"stax.local.yaml": "overrides:\n  lib: ./work\n"}


@pytest.fixture
def lock(sandbox, registry):
    """Of a project whose `top` needs `lib`. The folder `work` has another `lib`."""
    sandbox.publish(registry.ref("top:1"), packages=[publish_number(sandbox, registry, "lib", 1)])
    sandbox.manifest([registry.ref("top:1")])
    sandbox.write(number_header("lib", 2), "work")
    sandbox.build()
    return sandbox.read("stax.lock")


def is_overridden(sandbox):
    return sandbox.installed("lib").resolve() == sandbox.project / "work"


def test_each_run_says_so_and_none_touches_the_lock(sandbox, lock):
    sandbox.write(OVERRIDE)
    for command in (["build"], ["build"], ["tree"], ["update"], ["exec", "--", "true"], ["check"]):
        sandbox.stax(*command).says("stax.local.yaml is in force", "comes from ./work")
        assert is_overridden(sandbox) and sandbox.read("stax.lock") == lock
    (sandbox.project / "stax.local.yaml").unlink()
    assert "warning" not in sandbox.stax("build", "--frozen").stderr and not is_overridden(sandbox)


@pytest.mark.parametrize("flags, env", [(["--frozen"], {}), ([], {"CI": "true"})])
def test_a_frozen_run_refuses_them(sandbox, lock, flags, env):
    sandbox.write(OVERRIDE)
    sandbox.stax("build", *flags, env=env, code=4).says("frozen", "stax.local.yaml")


def test_the_folders_own_dependencies_are_used_and_not_locked(sandbox, registry, lock):
    sandbox.write(OVERRIDE)
    sandbox.manifest([publish_number(sandbox, registry, "new", 1)], "work")
    assert list(sandbox.build()) == ["new", "lib", "top"] and sandbox.read("stax.lock") == lock


def test_a_new_entry_is_locked_as_it_would_be_without_them(sandbox, registry, lock):
    sandbox.write(OVERRIDE)
    sandbox.stax("add", publish_number(sandbox, registry, "new", 1))
    assert is_overridden(sandbox) and "work" not in sandbox.read("stax.lock")
    (sandbox.project / "stax.local.yaml").unlink()
    assert list(sandbox.build("--frozen")) == ["lib", "top", "new"]


def test_the_folder_may_hold_a_version_that_is_not_published(sandbox, registry, lock):
    sandbox.write(OVERRIDE)
    sandbox.manifest([registry.ref("lib:2")])
    sandbox.stax("build").says("the lock stays as it is")
    assert is_overridden(sandbox) and sandbox.read("stax.lock") == lock


def test_a_package_from_git(sandbox):
    lib = Repository(sandbox, "lib")
    lib.release("v1", 1)
    sandbox.manifest([lib.entry(rev="v1", submodules=True)])
    sandbox.write(number_header("lib", 2), "work")
    for key in ("lib", lib.url, f"git+{lib.url}"):
        sandbox.write({"stax.local.yaml": f"overrides:\n  {key}: ./work\n"})
        sandbox.build()
        assert is_overridden(sandbox)


def test_what_is_published_or_vendored_does_not_see_them(sandbox, registry, lock):
    sandbox.write(OVERRIDE)
    assert "stax.local.yaml" not in sandbox.stax("push", "--dry-run").stdout
    sandbox.stax("vendor", "vendor")
    assert registry.ref("lib:1") in sandbox.read("vendor/index.json")


@pytest.mark.parametrize("text, fact", [
    ("overrides: {lib: 2.0}", "is not a folder"), ("packages: [./work]", "packages"),
    ("overrides: {lib: ./absent}", "absent"), ("overrides: {lbi: ./work}", "did you mean lib"),
])
def test_a_mistake_is_an_error(sandbox, lock, text, fact):
    sandbox.write({"stax.local.yaml": text})
    assert sandbox.stax("build", code=None).says("stax.local.yaml:1", fact).code != 0


@pytest.mark.parametrize("before, after", [
    (None, "stax.local.yaml\n"), ("build", "build\nstax.local.yaml\n"), ("/stax.local.yaml\n", "/stax.local.yaml\n"),
])
def test_init_has_git_ignore_the_file(sandbox, before, after):
    sandbox.write({".gitignore": before} if before else {})
    sandbox.stax("init")
    assert sandbox.read(".gitignore") == after


def test_in_cmake(sandbox, cmake, lock):
    cmake.project(cmake.program(printing("lib.h", "LIB"), "top::top"))
    assert cmake.output() == "1"
    sandbox.write(OVERRIDE)
    for _ in range(2):
        cmake.configure().says("stax.local.yaml is in force")
    assert cmake.output() == "2" and sandbox.read("stax.lock") == lock
    (sandbox.project / "stax.local.yaml").unlink()
    assert cmake.output() == "1"
    sandbox.write(OVERRIDE)
    cmake.refusal("-DSTAX_FROZEN=ON").says("stax.local.yaml")


def test_in_bazel(sandbox, registry, bazel, lock):
    bazel.program(printing("lib.h", "LIB"), "@stax//top")
    if has_bzlmod():  # An older Bazel does not see a new file.
        assert bazel.output() == "1"
    sandbox.write(OVERRIDE)
    sandbox.manifest([publish_number(sandbox, registry, "new", 1)], "work")
    assert bazel("run", "//app").says("stax.local.yaml is in force").stdout == "2"
    (sandbox.project / "stax.local.yaml").unlink()
    assert bazel.output() == "1" and sandbox.read("stax.lock") == lock


def test_the_folder_is_linked_as_the_locked_package_was(sandbox, cached):
    files = function_files("lib", 1) | {"CMakeLists.txt": own_project("lib")["CMakeLists.txt"].replace(
        "add_library", 'option(BUILD_SHARED_LIBS "" ON)\nadd_library')}
    cached.declare([cached.publish("lib", files)])
    cached.call("lib")
    cached.run()
    assert "liblib" not in sandbox.run("ldd", cached.cmake.folder / "app").stdout
    sandbox.write(files | function_files("lib", 2), "mine")
    sandbox.write({"stax.local.yaml": "overrides: {lib: ./mine}"})
    assert cached.run()[1] == "2"
    assert "liblib" not in sandbox.run("ldd", cached.cmake.folder / "app").stdout
