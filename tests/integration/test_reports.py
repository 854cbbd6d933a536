"""What commands say of overrides, yanks and floating versions, and what they leave alone."""

import pytest

from harness import oci
from harness.catalog import Catalog
from harness.git import Repository


@pytest.fixture
def catalog(sandbox, registry):
    catalog = Catalog(sandbox, registry)
    catalog.stock("lib", "1.0.0 1.1.0")
    return catalog


@pytest.mark.parametrize("value, is_frozen", [("true", True), ("True", True), ("1", True), ("woodpecker", True),
                                              ("false", False), ("0", False), ("", False)])
def test_ci_freezes_the_lock_however_it_is_spelt(sandbox, catalog, value, is_frozen):
    catalog.declare("lib:1.0.0")
    sandbox.build()
    catalog.declare("lib:1.1.0")
    sandbox.stax("build", env={"CI": value}, code=4 if is_frozen else 0)


@pytest.mark.parametrize("flags", [["--platform", "darwin/arm64"], ["--copy"], ["--minimal"]])
def test_exec_and_env_leave_another_build_in_place(sandbox, catalog, flags):
    catalog.put("mac:1")
    catalog.declare("lib:^1", {"ref": "mac:1", "platforms": ["darwin"]})

    def installed():
        return {path.name: path.resolve() for path in sandbox.installed("").iterdir()}

    sandbox.build()
    plain = installed()
    sandbox.build(*flags)
    other = installed()
    sandbox.stax("exec", "--", "true")
    sandbox.stax("env")
    assert installed() == other != plain
    sandbox.build()
    assert installed() == plain


def test_an_override_is_shown_with_the_version_that_is_used(sandbox, catalog):
    catalog.declare(overrides={"lib": "1.1.0"})
    said = sandbox.stax("add", "lib:1.0.0").says("overridden").stderr
    assert f"fetched {catalog.ref('lib:1.1.0')}" in said and f"fetched {catalog.ref('lib:1.0.0')}" not in said
    line = sandbox.stax("tree").stdout.splitlines()[1]
    assert "1.1.0" in line and "overridden" in line


def test_a_locked_version_that_is_yanked(sandbox, catalog):
    catalog.declare("lib:1.1.0")
    sandbox.build()
    sandbox.stax("yank", catalog.ref("lib:1.1.0"))
    assert "1.1.0 (yanked)" in sandbox.stax("outdated").stdout
    for command in ("update", "check"):
        sandbox.stax(command).says("lib is locked at 1.1.0, which its publisher has yanked")


def test_a_floating_version_warns_when_it_is_locked_or_moved_and_in_check(sandbox, catalog):
    def warns(*command):
        return "floating" in sandbox.stax(*command).stderr

    catalog.declare("lib:^1", policy={"floating": "warn"})
    assert [warns("build"), warns("build"), warns("update"), warns("check")] == [True, False, False, True]
    catalog.stock("lib", "1.2.0")
    assert [warns("update"), warns("build")] == [True, False]


def test_extract_says_why_it_leaves_a_pushed_tarball(sandbox, registry):
    sandbox.publish(registry.ref("sdk:1"), {"sdk.tar": oci.tar({"file": ""})})
    sandbox.manifest([{"ref": registry.ref("sdk:1"), "extract": True}])
    sandbox.stax("build").says("`extract`", "sdk")


def test_a_git_download_gets_a_line(sandbox):
    lib = Repository(sandbox, "lib")
    lib.release("v1", 1)
    sandbox.manifest([lib.entry(rev="v1")])
    sandbox.stax("build").says(f"fetching {lib.url}")
    assert "fetch" not in sandbox.stax("build").stderr
