"""What `stax build` puts in the project and in the store, and its flags."""

import os
import re
import shutil
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from harness import Executable, Namespace, Registry, snapshot

pytestmark = [pytest.mark.sanitized, pytest.mark.threaded]

FILES = {"include/lib.h": "int lib();\n", "bin/tool": Executable("#!/bin/sh\necho ran\n"), "naïve ☃.txt": "snow"}


@pytest.fixture
def project(sandbox, registry):
    """A project, not yet built, that needs `lib`, which needs `base`. Gives the digest of `lib`."""
    sandbox.publish(registry.ref("base:2.0.0"))
    digest = sandbox.publish(registry.ref("lib:1.0.0"), FILES, packages=[registry.ref("base:2.0.0")])
    sandbox.manifest([registry.ref("lib:1.0.0")])
    return digest


def new_checkout(sandbox):
    return sandbox.write({name: sandbox.read(name) for name in ("stax.yaml", "stax.lock")}, sandbox.root / "clone")


def test_packages_are_links_to_read_only_files_in_the_store(sandbox, project):
    sandbox.stax("build", env={"LC_ALL": "C"})
    lib = sandbox.installed("lib")
    assert lib.is_symlink() and lib.resolve().is_relative_to(sandbox.store)
    for name, content in FILES.items():
        assert (lib / name).read_text() == content
        assert (lib / name).stat().st_mode & 0o222 == 0
    assert (lib / "include/lib.h").stat().st_mode & 0o111 == 0
    assert sandbox.run(lib / "bin/tool").stdout == "ran\n"


def test_git_sees_only_the_lock(sandbox, project):
    sandbox.run("git", "init")
    sandbox.stax("build")
    assert sandbox.run("git", "status", "--porcelain").stdout == "?? stax.lock\n?? stax.yaml\n"


def test_json(sandbox, registry, project):
    base, lib = sandbox.stax("build", "--json").json()["packages"]
    assert (base["name"], base["version"], base["dependencies"]) == ("base", "2.0.0", [])
    assert (Path(lib.pop("path")) / "include/lib.h").is_file()
    assert lib == {"name": "lib", "ref": registry.ref("lib:1.0.0"), "version": "1.0.0", "digest": project,
                   "dependencies": ["base"]}


def test_quiet_prints_nothing(sandbox, project):
    result = sandbox.stax("build", "--quiet")
    assert (result.stdout, result.stderr) == ("", "")


def test_install_is_build(sandbox, project):
    sandbox.stax("install")
    assert sandbox.installed("lib").is_dir()


def test_no_other_program_is_needed(sandbox, project):
    sandbox.stax("build", env={"PATH": sandbox.home})
    assert (sandbox.installed("lib") / "include/lib.h").is_file()


def test_dry_run_prints_the_tree_and_writes_nothing(sandbox, project):
    result = sandbox.stax("build", "--dry-run")
    assert re.search(r"lib.*\n.*base", result.stdout)
    assert list(snapshot(sandbox.project)) == ["stax.yaml"]


def test_dry_run_of_a_refresh_writes_nothing(sandbox, registry, project):
    sandbox.stax("build")
    sandbox.publish(registry.ref("lib:1.0.0"), flags=["--force"])
    before = snapshot(sandbox.project)
    sandbox.stax("build", "--dry-run", "--refresh-lock")
    assert snapshot(sandbox.project) == before


@pytest.mark.parametrize("flags, env", [(["--out", "deps"], {}), ([], {"STAX_INSTALL_DIR": "deps"}),
                                        (["--out", "deps"], {"STAX_INSTALL_DIR": "loses"})])
def test_out_replaces_the_stax_folder(sandbox, project, flags, env):
    sandbox.stax("build", *flags, env=env)
    assert (sandbox.project / "deps/packages/lib/include/lib.h").is_file()
    assert sorted(os.listdir(sandbox.project)) == ["deps", "stax.lock", "stax.yaml"]


def test_out_keeps_the_users_own_files(sandbox, project):
    own = {"notes.txt": "mine", ".gitignore": "*.o\n", "packages/own/file": "mine too"}
    sandbox.write(own, "deps")
    sandbox.stax("build", "--out", "deps")
    assert {name: sandbox.read(f"deps/{name}") for name in own} == own


def test_copies_outlive_the_store(sandbox, project):
    sandbox.stax("build", "--copy")
    sandbox.store.rename(sandbox.root / "gone")
    lib = sandbox.installed("lib")
    assert not lib.is_symlink()
    assert (lib / "include/lib.h").read_text() == FILES["include/lib.h"]
    assert sandbox.run(lib / "bin/tool").stdout == "ran\n"


def test_switching_between_links_and_copies(sandbox, project):
    for flags in ([], ["--copy"], ["--copy"], []):
        sandbox.stax("build", *flags)
        assert sandbox.installed("lib").is_symlink() == (not flags)
        assert (sandbox.installed("lib") / "include/lib.h").is_file()


@pytest.mark.parametrize("flags", [[], ["--copy"]])
def test_an_upgrade_leaves_no_old_file(sandbox, registry, project, flags):
    sandbox.stax("build", *flags)
    sandbox.publish(registry.ref("lib:2.0.0"), {"new": "new"})
    sandbox.manifest([registry.ref("lib:2.0.0")])
    sandbox.stax("build", *flags)
    assert snapshot(sandbox.installed("lib")) == {"new": b"new"}
    assert os.listdir(sandbox.installed("lib").parent) == ["lib"]


@pytest.mark.parametrize("variable, store", [("STAX_CACHE_DIR", "chosen"), ("XDG_CACHE_HOME", "chosen/stax"),
                                             ("HOME", "chosen/.cache/stax")])
def test_where_the_store_is(sandbox, project, variable, store):
    sandbox.stax("build", env={"XDG_CACHE_HOME": None, variable: sandbox.root / "chosen"})
    assert sandbox.installed("lib").resolve().is_relative_to(sandbox.root / store)


def test_a_deleted_store_is_filled_again(sandbox, project):
    sandbox.stax("build")
    sandbox.store.rename(sandbox.root / "gone")
    sandbox.stax("build")
    assert (sandbox.installed("lib") / "include/lib.h").is_file()


def test_deleted_links_come_back(sandbox, project):
    sandbox.stax("build")
    sandbox.installed("lib").unlink()
    sandbox.stax("build")
    assert sandbox.installed("lib").is_dir()
    shutil.rmtree(sandbox.project / ".stax")
    sandbox.stax("build")
    assert sandbox.installed("lib").is_dir()


@pytest.mark.parametrize("flags", [[], ["--frozen"], ["--offline"]])
def test_a_current_lock_and_a_full_store_need_no_request(sandbox, registry, project, flags):
    sandbox.stax("build")
    clone = new_checkout(sandbox)
    with registry.recording() as requests:
        sandbox.stax("build", *flags)
        sandbox.stax("build", *flags, cwd=clone)
    assert requests == []
    assert (clone / ".stax/packages/lib/include/lib.h").is_file()


def test_a_full_store_outlives_the_registry(sandbox):
    with Registry(sandbox.root / "registry") as server:
        reference = Namespace(server, "acme").ref("lib:1")
        sandbox.publish(reference)
        sandbox.manifest([reference])
        sandbox.stax("build")
    assert list(sandbox.build(cwd=new_checkout(sandbox))) == ["lib"]


@pytest.mark.parametrize("has_lock", [False, True])
def test_offline_names_what_is_not_cached(sandbox, registry, project, has_lock):
    if has_lock:
        sandbox.stax("build", env={"STAX_CACHE_DIR": sandbox.root / "other"})
    with registry.recording() as requests:
        sandbox.stax("build", "--offline", code=3).says(registry.ref("lib"), "--offline")
    assert requests == []


def test_several_builds_fill_one_store_at_once(sandbox, registry):
    files = {f"include/{number}.h": str(number) * 100 for number in range(300)}
    sandbox.publish(registry.ref("lib:1"), files)
    projects = [sandbox.manifest([registry.ref("lib:1")], under=f"project{number}") for number in range(4)]
    with ThreadPoolExecutor(len(projects)) as pool:
        list(pool.map(lambda folder: sandbox.stax("build", cwd=folder), projects))
    for folder in projects:
        assert {name: sandbox.read(folder / ".stax/packages/lib" / name) for name in files} == files


@pytest.mark.parametrize("arguments", [["frobnicate"], ["build", "--frobnicate"], ["build", "-j", "0"],
                                       ["build", "-j", "many"], ["build", "--frozen", "--no-frozen"], ["push"]])
def test_bad_usage(sandbox, arguments):
    sandbox.manifest()
    result = sandbox.stax(*arguments, code=1)
    assert result.stdout == "" and result.stderr != ""


def test_version_and_help(sandbox):
    assert re.search(r"\d+\.\d+\.\d+", sandbox.stax("--version").stdout)
    assert "--frozen" in sandbox.stax("build", "--help").stdout
