"""Which files `stax push` publishes, and where to."""

import pytest

from harness import closed_port, snapshot
from harness.git import Repository


@pytest.fixture(autouse=True)
def no_public_host(sandbox):
    """A push that fell back on Docker Hub would end at the proxy."""
    with closed_port() as dead_proxy:
        sandbox.env |= {"https_proxy": f"http://{dead_proxy}", "no_proxy": "127.0.0.1"}
        yield


@pytest.fixture
def checkout(sandbox):
    repository = Repository(sandbox, "lib")
    repository.commit({".gitignore": ".env\n.cache/\nlib/\n", ".clang-format": "", "include/lib.h": "12345"})
    return sandbox.write({".env": "TOKEN=secret", "include/.cache/index": "", "lib/liblib.a": "", "new.h": "",
                          "build/CMakeCache.txt": "", "build/lib.o": ""}, repository.folder)


KEPT = [".clang-format", ".gitignore", "include/lib.h", "lib/liblib.a", "new.h"]


def listed(sandbox, folder):
    return sandbox.stax("push", "--dry-run", "127.0.0.1:1/lib:1", folder)


def test_secrets_and_build_folders_stay_at_home(sandbox, registry, checkout):
    sandbox.stax("push", registry.ref("lib:1"), checkout).says(
        "left out: .env, build/, include/.cache/", "git ignores 1 file that the package holds: lib/liblib.a",
        "5 files, 23 B")
    sandbox.manifest([registry.ref("lib:1")])
    sandbox.build()
    assert sorted(snapshot(sandbox.installed("lib"))) == sorted([*KEPT, "include", "lib"])


def test_a_dry_run_lists_them_and_sends_nothing(sandbox, registry, checkout):
    assert sandbox.stax("push", "--dry-run", registry.ref("lib:1"), checkout).stdout.splitlines() == KEPT
    assert sandbox.stax("push", "--dry-run", "--json", cwd=checkout).json() == {"files": KEPT, "size": 23}
    assert registry.requests() == []


@pytest.mark.parametrize("rule, added", [
    ("!.env", [".env"]), ("!build/lib.o", ["build/lib.o"]), ("!build/", ["build/CMakeCache.txt", "build/lib.o"]),
])
def test_staxignore_takes_any_of_them_in(sandbox, checkout, rule, added):
    sandbox.write({".staxignore": f"{rule}\n!lib/\n"}, checkout)
    result = listed(sandbox, checkout)
    assert set(result.stdout.splitlines()) - {*KEPT, ".staxignore"} == set(added) and "warning" not in result.stderr


def test_build_output_that_is_pushed_by_itself_goes_in(sandbox, checkout):
    sandbox.write({"lib/.env": ""}, checkout)
    assert listed(sandbox, checkout / "lib").stdout == "liblib.a\n"


def test_the_users_own_ignore_file_counts(sandbox, checkout):
    sandbox.write({"ignore": ".netrc\n"}, sandbox.home / ".config/git")
    sandbox.write({".netrc": ""}, checkout)
    assert listed(sandbox, checkout).stdout.splitlines() == KEPT


def test_without_git_the_ignore_file_counts(sandbox, checkout):
    sandbox.env["PATH"] = str(sandbox.home)
    assert listed(sandbox, checkout).says("git is not on PATH").stdout.splitlines() == KEPT


@pytest.mark.newest_tools
def test_a_build_in_the_sources_loses_only_cmakes_own_files(sandbox):
    folder = sandbox.write({"CMakeLists.txt": "", "CMakeCache.txt": "", "CMakeFiles/a.o": "", "a.c": ""}, "lib")
    assert listed(sandbox, folder).stdout.splitlines() == ["CMakeLists.txt", "a.c"]


def test_a_bare_push_takes_the_manifests_name_and_version(sandbox, registry):
    sandbox.manifest(name="lib")
    sandbox.stax("push", code=1).says("no `version` and no `registry`")
    sandbox.manifest(name="lib", version="1.2.0", registry=registry.prefix)
    assert sandbox.stax("push").stdout.startswith(registry.ref("lib:1.2.0@sha256:"))


@pytest.mark.parametrize("cwd", [".", "member"])
def test_no_command_falls_back_on_docker_hub(sandbox, registry, cwd):
    sandbox.manifest(registry=registry.prefix, workspace=["member"])
    sandbox.manifest(under="member")
    plain = sandbox.write({"file": ""}, sandbox.root / "plain")
    assert sandbox.stax("push", "lib:1", plain, cwd=cwd).stdout.startswith(registry.ref("lib:1@"))
    assert registry.ref("lib") in sandbox.stax("inspect", "lib:1", cwd=cwd).stdout
    sandbox.stax("exec", "-p", "lib:1", "--", "true", cwd=cwd)
    sandbox.stax("add", "lib:1", cwd=cwd)
    sandbox.stax("yank", "lib:1", cwd=cwd).says(registry.ref("lib"))
    assert registry.ref("lib:1") in sandbox.lock()
