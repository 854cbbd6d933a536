"""The files that a package keeps in Git LFS arrive, or a warning names them."""

import hashlib
import json
import os
import shutil

import pytest

from harness import Executable
from harness.cmake import function_files, own_project, printing
from harness.compiling import compiled_in
from harness.git import Repository, hide_program
from harness.server import Reply

pytestmark = pytest.mark.skipif(not shutil.which("git-lfs"), reason="needs git-lfs")

FILES = {"data/one.bin": "first\n", "two and a half.bin": "second\n"}


def oid(content):
    return hashlib.sha256(content.encode()).hexdigest()


def lfs_repository(sandbox, name, files):
    repository = Repository(sandbox, name)
    repository.git("lfs", "install", "--local")
    repository.git("lfs", "track", "*.bin")
    repository.commit(files, "v1.0.0")
    return repository


def sized_library(sandbox):
    """Its function gives the size of a file in Git LFS."""
    return lfs_repository(sandbox, "lib", FILES | function_files("lib", "SIZE") | own_project(
        "lib", "file(SIZE ${PROJECT_SOURCE_DIR}/data/one.bin size)",
        "target_compile_definitions(lib PRIVATE SIZE=${size})"))


@pytest.fixture
def lib(sandbox):
    lib = sized_library(sandbox)
    sandbox.manifest([lib.entry(rev="v1.0.0")])
    return lib


def arrived(sandbox):
    return {path for path, content in FILES.items() if (sandbox.installed("lib") / path).read_text() == content}


def object_in(folder, content):
    return next(path for path in folder.rglob(oid(content)))


def test_a_configure_warns_until_the_files_arrive(sandbox, cmake, lib, build_mode):
    cmake.project(cmake.program(printing("lib.h", "lib()"), "lib::lib"))
    (lib.folder / ".git/lfs").rename(lib.folder / "away")
    for _ in range(2):
        assert "data/one.bin" in cmake.configure().stderr
    assert int(cmake.output()) > 100

    shutil.rmtree(lib.folder / ".git/lfs", ignore_errors=True)
    (lib.folder / "away").rename(lib.folder / ".git/lfs")
    assert "data/one.bin" not in cmake.configure().stderr
    assert cmake.output() == "6"


def test_a_translation_for_bazel_has_the_files(bazel):
    bazel.declare([sized_library(bazel.sandbox).entry(rev="v1.0.0")])
    bazel.call("lib")
    assert bazel.output() == "6"


def test_pointers_and_files_do_not_share_a_key(sandbox, lib):
    without = hide_program(sandbox, "git-lfs")
    for compiled in (["lib"], []):
        result = sandbox.stax("build", "--compile", env=without).says(*FILES, "install git-lfs")
        assert compiled_in(result) == compiled and not arrived(sandbox)
    sandbox.stax("build", "--offline").says(*FILES, "offline")

    assert compiled_in(sandbox.stax("build", "--compile").says("Git LFS files: new")) == ["lib"]
    assert arrived(sandbox) == set(FILES)
    assert "warning" not in sandbox.stax("build", "--compile", env=without).stderr


@pytest.mark.parametrize("damage", [os.remove, lambda path: path.write_text("FIRST\n")], ids=["missing", "wrong"])
def test_a_file_that_the_server_lacks_is_named_and_the_others_arrive(sandbox, lib, damage):
    stored = object_in(lib.folder / ".git/lfs", "first\n")
    stored.chmod(0o644)
    damage(stored)
    for _ in range(2):
        assert "half.bin" not in sandbox.stax("build").says("pointers in place of data/one.bin", lib.url).stderr
        assert arrived(sandbox) == {"two and a half.bin"}
        assert "removed 0 packages" in sandbox.stax("cache", "gc").stdout
    sandbox.stax("vendor", "vendor").says("pointers in place of data/one.bin")
    shutil.rmtree(sandbox.store)
    sandbox.stax("build", "--layout", "vendor").says("pointers in place of data/one.bin", "stax vendor")
    assert arrived(sandbox) == {"two and a half.bin"}


def test_they_come_from_the_store_or_a_layout(sandbox, lib):
    sandbox.stax("vendor", "vendor")
    sandbox.build()
    shutil.rmtree(lib.folder)
    sandbox.stax("cache", "gc")
    sandbox.stax("cache", "verify")
    sandbox.stax("vendor", "--offline", "second")
    assert "warning" not in sandbox.stax("build", "--offline").stderr and arrived(sandbox) == set(FILES)

    for layout in ("vendor", "second"):
        shutil.rmtree(sandbox.store)
        assert "warning" not in sandbox.stax("build", "--frozen", "--layout", layout, env={"PATH": ""}).stderr
        assert arrived(sandbox) == set(FILES)

    shutil.rmtree(sandbox.store)
    blob = object_in(sandbox.project / "vendor", "first\n")
    blob.chmod(0o644)
    blob.write_text("FIRST\n")
    sandbox.stax("build", "--layout", "vendor", code=6).says(oid("first\n"))


def test_lfsconfig_names_the_server(sandbox, lib, server):
    def batch(request):
        objects = [wanted | {"actions": {"download": {"href": f"http://{server.host}/{wanted['oid']}"}}}
                   for wanted in json.loads(request.body)["objects"]]
        return Reply(200, json.dumps({"objects": objects}).encode(), {"Content-Type": "application/vnd.git-lfs+json"})

    server.on("/lfs/objects/batch", batch)
    for content in FILES.values():
        server.on(f"/{oid(content)}", Reply(200, content.encode()))
    lib.commit({".lfsconfig": f"[lfs]\nurl = http://{server.host}/lfs\nfetchexclude = *\n"}, "v1.0.0")
    shutil.rmtree(lib.folder / ".git/lfs")

    sandbox.build()

    assert arrived(sandbox) == set(FILES)
    assert [request.method for request in server.requests] == ["POST", "GET", "GET"]


def test_a_submodule_has_files_of_its_own(sandbox, lib):
    part = lfs_repository(sandbox, "part", {"tool.bin": Executable("#!/bin/sh\necho third\n")})
    lib.add_submodule("part", part.url, part.git("rev-parse", "HEAD"))
    sandbox.manifest([lib.entry(submodules=True)])
    sandbox.stax("vendor", "vendor")

    for flags in ([], ["--layout", "vendor"]):
        shutil.rmtree(sandbox.store)
        sandbox.build(*flags)
        assert arrived(sandbox) == set(FILES)
        assert sandbox.run(sandbox.installed("lib") / "part/tool.bin").stdout == "third\n"


def test_a_pointer_that_is_not_in_git_lfs_is_an_ordinary_file(sandbox, lib):
    pointer = lib.git("show", "HEAD:data/one.bin") + "\n"
    lib.commit({"example.txt": pointer}, "v1.0.0")
    assert "warning" not in sandbox.stax("build").stderr
    assert (sandbox.installed("lib") / "example.txt").read_text() == pointer
