"""The locks, layouts and stores in tests/fixtures, which earlier versions wrote, still open whole."""

import json
import os
import shutil

import pytest

from harness import CHECKOUT, snapshot
from harness.cmake import printing
from harness.libraries import compiled_entries

pytestmark = pytest.mark.sanitized

SETS = sorted(file.parent for file in CHECKOUT.glob("tests/fixtures/*/expected.json"))
COMPILED_SETS = sorted(CHECKOUT.glob("tests/fixtures/compiled-*"))


@pytest.fixture(params=SETS, ids=lambda folder: folder.name)
def old(request, sandbox):
    """The folder of a set, whose project is now the sandbox's."""
    shutil.copytree(request.param / "project", sandbox.project, dirs_exist_ok=True)
    return request.param


@pytest.fixture(params=COMPILED_SETS, ids=lambda folder: folder.name)
def old_compiled(request, sandbox, cmake):
    """The folder of a compiled set, whose project is now the sandbox's and has a program that prints 42."""
    shutil.copytree(request.param / "project", sandbox.project, dirs_exist_ok=True)
    sandbox.env["STAX_LAYOUT"] = str(unpack(sandbox, request.param / "layout.tar.gz", sandbox.root / "layout"))
    cmake.project(cmake.program(printing("answer.h", "answer()"), "answer::answer"))
    return request.param


def unpack(sandbox, archive, folder):
    sandbox.run("tar", "--extract", "--same-permissions", "--file", archive, cwd=sandbox.write({}, folder))
    return folder


def described(path):
    if path.is_symlink():
        return f"link {os.readlink(path)}"
    if path.is_dir():
        return "folder"
    return f"{'program' if path.stat().st_mode & 0o100 else 'file'} {path.read_bytes().decode()}"


def files_of(folder):
    return {str(path.relative_to(folder)): described(path) for path in folder.rglob("*") if path.name != "stax.yaml"}


def check_builds(sandbox, old, *flags):
    """Builds for each platform, and returns the folders that the packages were in."""
    folders = set()
    for platform, expected in json.loads((old / "expected.json").read_text()).items():
        packages = {name: sandbox.installed(name).resolve() for name in sandbox.build("--platform", platform, *flags)}
        assert {name: files_of(folder) for name, folder in packages.items()} == expected
        folders |= set(packages.values())
    assert sandbox.read("stax.lock") == (old / "project/stax.lock").read_text()
    return folders


def test_there_are_sets():
    assert SETS and COMPILED_SETS


def test_the_store_serves_an_offline_build_as_it_is(sandbox, old):
    unpack(sandbox, old / "store.tar.gz", sandbox.store)
    stored = set(sandbox.store.rglob("*"))

    sandbox.stax("cache", "verify")
    used = check_builds(sandbox, old, "--frozen", "--offline")

    assert used - stored == {sandbox.project / "local"}
    assert stored <= set(sandbox.store.rglob("*"))
    sandbox.stax("cache", "verify")


def test_the_store_can_be_listed_and_collected(sandbox, old):
    unpack(sandbox, old / "store.tar.gz", sandbox.store)
    platform, expected = json.loads((old / "expected.json").read_text()).popitem()

    listing = sandbox.stax("cache", "list").stdout
    assert [name for name in expected if name not in listing] == ["local"]

    sandbox.stax("build", "--frozen", "--offline", "--platform", platform)
    sandbox.stax("cache", "gc")
    assert {name: files_of(sandbox.installed(name).resolve()) for name in expected} == expected
    sandbox.stax("cache", "verify")


def test_the_layout_serves_the_lock(sandbox, old):
    layout = unpack(sandbox, old / "layout.tar.gz", sandbox.root / "layout")
    before = snapshot(layout)

    check_builds(sandbox, old, "--frozen", "--layout", layout)
    check_builds(sandbox, old, "--layout", layout)

    assert snapshot(layout) == before
    sandbox.stax("cache", "verify")


def test_the_layout_resolves_to_the_same_pins(sandbox, old):
    def pins():
        return {key: (entry.get("digest"), entry.get("commit")) for key, entry in sandbox.lock().items()}

    locked = pins()
    (sandbox.project / "stax.lock").unlink()

    sandbox.stax("build", "--platform", "linux/amd64", "--layout",
                 unpack(sandbox, old / "layout.tar.gz", sandbox.root / "layout"))

    assert pins() == locked


def test_a_compiled_entry_can_be_listed_verified_and_collected(sandbox, old_compiled):
    unpack(sandbox, old_compiled / "store.tar.gz", sandbox.store)
    [entry] = compiled_entries(sandbox.store)

    listed = sandbox.stax("cache", "list", "--json").json()["packages"]
    assert [(row["path"], row["used"]) for row in listed if row["compiled"]] == [(str(entry), False)]
    sandbox.stax("cache", "verify")

    assert "answer:1 (compiled" in sandbox.stax("cache", "gc").stdout
    assert sandbox.stax("cache", "list", "--json").json()["packages"] == [] and not entry.exists()


def test_damage_to_a_compiled_entry_is_found(sandbox, old_compiled):
    unpack(sandbox, old_compiled / "store.tar.gz", sandbox.store)
    [library] = sandbox.store.rglob("libanswer.a")
    library.chmod(0o644)
    library.write_text("damaged")

    assert "answer:1 (compiled" in sandbox.stax("cache", "verify", code=6).stdout


def test_a_project_builds_from_a_store_with_a_compiled_entry(sandbox, cmake, old_compiled):
    """The entry need not be used, since its key holds a format and a compiler."""
    unpack(sandbox, old_compiled / "store.tar.gz", sandbox.store)
    [entry] = compiled_entries(sandbox.store)
    before = snapshot(entry)
    del sandbox.env["STAX_LAYOUT"]

    assert "warning" not in cmake.configure("-DSTAX_FROZEN=ON", "-DSTAX_OFFLINE=ON", "-DSTAX_BUILD_CACHE=off").stderr

    assert cmake.output() == "42" and snapshot(entry) == before
    sandbox.stax("cache", "verify")
    sandbox.stax("cache", "gc")
    assert len(compiled_entries(sandbox.store)) == 1 and "no work to do" in cmake.build().stdout


def test_a_build_cache_serves_a_project_and_takes_new_entries(sandbox, cmake, old_compiled):
    def manifests():
        return json.loads(sandbox.read(sandbox.root / "layout/index.json"))["manifests"]

    before = manifests()
    assert "warning" not in cmake.configure("-DSTAX_FROZEN=ON").stderr
    assert cmake.output() == "42"

    # Other flags make another key, whatever the format and the compiler are.
    assert "warning" not in cmake.configure("-DSTAX_BUILD_CACHE_PUSH=ON", "-DCMAKE_C_FLAGS=-O1").says("pushed").stderr

    assert len(manifests()) == len(before) + 2 and all(manifest in manifests() for manifest in before)
    sandbox.stax("cache", "verify")
